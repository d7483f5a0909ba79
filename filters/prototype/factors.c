/* Real factors of the first and second degree. */
#include "prototype/zpk.h"

void psm_factor_init(psm_factor *factor)
{
    factor->degree = 0;
    for (slong k = 0; k < 3; k++)
        arb_init(factor->c + k);
    arb_one(factor->c);
}

void psm_factor_clear(psm_factor *factor)
{
    for (slong k = 0; k < 3; k++)
        arb_clear(factor->c + k);
}

void psm_factor_multiply(psm_factor *product, const psm_factor *other, slong prec)
{
    product->degree += other->degree;
    for (slong k = product->degree; k >= 0; k--) {
        arb_mul(product->c + k, product->c + k, other->c, prec);
        for (slong i = 0; i < k; i++)
            arb_addmul(product->c + k, product->c + i, other->c + k - i, prec);
    }
}

slong psm_factor_finite_roots(const psm_factor *factor)
{
    slong count = factor->degree;
    while (count > 0 && arb_is_zero(factor->c + count))
        count--;
    return count;
}

static void set_linear_root(acb_t root, const arb_t constant, const arb_t slope, slong prec)
{
    arb_div(acb_realref(root), constant, slope, prec);
    arb_neg(acb_realref(root), acb_realref(root));
    arb_zero(acb_imagref(root));
}

void psm_factor_roots(acb_ptr roots, const psm_factor *factor, slong prec)
{
    arb_srcptr c = factor->c;
    if (factor->degree == 1 || arb_is_zero(c + 2)) {
        set_linear_root(roots, c, c + 1, prec);
        if (factor->degree == 2)
            acb_indeterminate(roots + 1);
        return;
    }
    acb_t centre, offset;
    acb_init(centre);
    acb_init(offset);
    set_linear_root(centre, c + 1, c + 2, prec);
    acb_mul_2exp_si(centre, centre, -1);
    set_linear_root(offset, c, c + 2, prec);
    acb_addmul(offset, centre, centre, prec);
    acb_sqrt(offset, offset, prec);
    acb_add(roots, centre, offset, prec);
    acb_sub(roots + 1, centre, offset, prec);
    acb_clear(centre);
    acb_clear(offset);
}

/* |c0 + c1 s + c2 s^2|^2 = c0^2 + (c1^2 - 2 c0 c2) x + c2^2 x^2 */
void psm_factor_take_stable_half(psm_factor *factor, slong prec)
{
    arb_ptr c = factor->c;
    arb_sqrt(c, c, prec);
    arb_sqrt(c + 2, c + 2, prec);
    arb_addmul(c + 1, c, c + 2, prec);
    arb_addmul(c + 1, c, c + 2, prec);
    arb_sqrt(c + 1, c + 1, prec);
}

psm_factor *psm_factors_add(psm_factors *factors, slong degree)
{
    factors->each = flint_realloc(factors->each, (size_t)(factors->count + 1) * sizeof *factors->each);
    psm_factor *const factor = &factors->each[factors->count++];
    psm_factor_init(factor);
    arb_zero(factor->c);
    factor->degree = degree;
    return factor;
}

void psm_factors_add_root(psm_factors *factors, const acb_t root, slong prec)
{
    psm_factor *const factor = psm_factors_add(factors, acb_is_real(root) ? 1 : 2);
    arb_one(factor->c + factor->degree);
    arb_mul_si(factor->c + factor->degree - 1, acb_realref(root), -factor->degree, prec);
    if (factor->degree == 2) {
        arb_sqr(factor->c, acb_realref(root), prec);
        arb_addmul(factor->c, acb_imagref(root), acb_imagref(root), prec);
    }
}

void psm_factors_add_split(psm_factors *factors, const psm_factor *factor, slong prec)
{
    if (factor->degree == 2 && arb_is_zero(factor->c + 2)) {
        _arb_vec_set(psm_factors_add(factors, 1)->c, factor->c, 2);
        arb_one(psm_factors_add(factors, 1)->c);
        return;
    }
    acb_ptr roots = _acb_vec_init(2);
    psm_factor_roots(roots, factor, prec);
    if (factor->degree == 2 && acb_is_real(roots)) {
        psm_factors_add_root(factors, roots, prec);
        psm_factors_add_root(factors, roots + 1, prec);
        arb_ptr last = factors->each[factors->count - 1].c;
        _arb_vec_scalar_mul(last, last, 2, factor->c + 2, prec);
    } else {
        _arb_vec_set(psm_factors_add(factors, factor->degree)->c, factor->c, 3);
    }
    _acb_vec_clear(roots, 2);
}

slong psm_factors_degree(const psm_factors *factors)
{
    slong degree = 0;
    for (slong i = 0; i < factors->count; i++)
        degree += factors->each[i].degree;
    return degree;
}
