#include "roots/stride.h"

#include "routh/count.h"

slong psm_pack_powers(psm_poly *packed, const psm_poly *poly)
{
    fmpz_poly_t re, im;
    fmpz_poly_init(re);
    fmpz_poly_init(im);
    psm_poly_get_integers(re, im, poly);
    const slong stride = psm_stride_of(re, im);
    fmpz_poly_deflate(re, re, (ulong)stride);
    fmpz_poly_deflate(im, im, (ulong)stride);
    fmpq_poly_set_fmpz_poly(packed->re, re);
    fmpq_poly_set_fmpz_poly(packed->im, im);
    fmpz_poly_clear(re);
    fmpz_poly_clear(im);
    return stride;
}

slong psm_unpack_roots(acb_ptr roots, const psm_search *search, slong k)
{
    if (k == 1) {
        _acb_vec_set(roots, search->roots, search->count);
        return search->count;
    }
    const slong precision = search->precision;
    arb_t size, half_turns, angle;
    arb_init(size);
    arb_init(half_turns);
    arb_init(angle);
    acb_ptr next = roots;
    for (acb_srcptr power = search->roots; power < search->roots + search->count; power++) {
        acb_abs(size, power, precision);
        arb_root_ui(size, size, (ulong)k, precision);
        /* In half turns, the angle of a real number is exact, so the real roots come out exactly real. */
        const slong is_negative = arb_is_negative(acb_realref(power)) != 0;
        arb_set_si(half_turns, is_negative);
        if (!acb_is_real(power)) {
            acb_arg(half_turns, power, precision);
            arb_const_pi(angle, precision);
            arb_div(half_turns, half_turns, angle, precision);
        }
        const slong count = search->is_real && acb_is_real(power) ? (k - is_negative) / 2 + 1 : k;
        for (slong j = 0; j < count; j++, next++) {
            arb_add_si(angle, half_turns, 2 * j, precision);
            arb_div_si(angle, angle, k, precision);
            arb_sin_cos_pi(acb_imagref(next), acb_realref(next), angle, precision);
            acb_mul_arb(next, next, size, precision);
        }
    }
    arb_clear(size);
    arb_clear(half_turns);
    arb_clear(angle);
    return next - roots;
}
