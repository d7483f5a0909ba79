#include "stability/matrix.h"

void psm_matrix_init(psm_matrix *matrix, slong rows)
{
    fmpz_mat_init(matrix->re, rows, rows);
    fmpz_mat_init(matrix->im, rows, rows);
    fmpz_init_set_ui(matrix->denominator, 1);
}

void psm_matrix_clear(psm_matrix *matrix)
{
    fmpz_mat_clear(matrix->re);
    fmpz_mat_clear(matrix->im);
    fmpz_clear(matrix->denominator);
}

/* Of re + unit im, modulo the result's prime. */
static void set_image(nmod_poly_t result, const psm_matrix *matrix, ulong unit)
{
    const slong rows = fmpz_mat_nrows(matrix->re);
    const nmod_t mod = result->mod;
    nmod_mat_t image;
    nmod_mat_init(image, rows, rows, mod.n);
    for (slong i = 0; i < rows; i++) {
        for (slong j = 0; j < rows; j++) {
            const ulong re = fmpz_fdiv_ui(fmpz_mat_entry(matrix->re, i, j), mod.n);
            const ulong im = fmpz_fdiv_ui(fmpz_mat_entry(matrix->im, i, j), mod.n);
            nmod_mat_entry(image, i, j) = nmod_add(re, nmod_mul(im, unit, mod), mod);
        }
    }
    nmod_mat_charpoly(result, image);
    nmod_mat_clear(image);
}

/* Modulo a prime 4k + 1, either square root of -1 can stand for i. That gives re + unit im and re - unit im,
 * and so both parts. They are joined to what is known modulo `modulus`. */
static void add_prime(fmpz_poly_t re, fmpz_poly_t im, const fmpz_t modulus, const psm_matrix *matrix,
                      ulong prime)
{
    const ulong unit = n_sqrtmod(prime - 1, prime);
    nmod_poly_t sum, difference;
    nmod_poly_init(sum, prime);
    nmod_poly_init(difference, prime);
    set_image(sum, matrix, unit);
    set_image(difference, matrix, prime - unit);
    nmod_poly_add(sum, sum, difference);
    nmod_poly_scalar_mul_nmod(sum, sum, (prime + 1) / 2);
    nmod_poly_sub(difference, difference, sum);
    nmod_poly_scalar_mul_nmod(difference, difference, unit);
    fmpz_poly_CRT_ui(re, re, modulus, sum, 1);
    fmpz_poly_CRT_ui(im, im, modulus, difference, 1);
    nmod_poly_clear(sum);
    nmod_poly_clear(difference);
}

/* Entries below 2^bits have eigenvalues below 2^(bits + 1) n, so a coefficient is below (2^(bits + 2) n)^n.
 */
static void set_complex_characteristic(psm_poly *result, const psm_matrix *matrix)
{
    const slong rows = fmpz_mat_nrows(matrix->re);
    const slong re_bits = fmpz_mat_max_bits(matrix->re), im_bits = fmpz_mat_max_bits(matrix->im);
    const slong bits = FLINT_MAX(FLINT_ABS(re_bits), FLINT_ABS(im_bits));
    const slong bound_bits = rows * (bits + 2 + (slong)FLINT_BIT_COUNT((ulong)rows));
    fmpz_poly_t re, im;
    fmpz_t modulus;
    fmpz_poly_init(re);
    fmpz_poly_init(im);
    fmpz_init_set_ui(modulus, 1);
    for (ulong prime = (UWORD(1) << (FLINT_BITS - 5)) + 1; (slong)fmpz_bits(modulus) <= bound_bits + 1;
         prime += 4) {
        if (!n_is_prime(prime))
            continue;
        add_prime(re, im, modulus, matrix, prime);
        fmpz_mul_ui(modulus, modulus, prime);
    }
    fmpq_poly_set_fmpz_poly(result->re, re);
    fmpq_poly_set_fmpz_poly(result->im, im);
    fmpz_poly_clear(re);
    fmpz_poly_clear(im);
    fmpz_clear(modulus);
}

/* Multiplies the roots by `factor`, or with `divides` divides them by it, and makes the result monic. */
static void scale_roots(psm_poly *poly, const fmpz_t factor, bool divides)
{
    fmpq_t scale;
    fmpq_init(scale);
    fmpq_set_fmpz(scale, factor);
    if (!divides)
        fmpq_inv(scale, scale);
    fmpq_poly_rescale(poly->re, poly->re, scale);
    fmpq_poly_rescale(poly->im, poly->im, scale);
    psm_poly_set_monic(poly, poly);
    fmpq_clear(scale);
}

void psm_matrix_characteristic(psm_poly *result, const psm_matrix *matrix)
{
    psm_poly_set_integer(result, 0);
    if (fmpz_mat_is_zero(matrix->im)) {
        fmpz_poly_t poly;
        fmpz_poly_init(poly);
        fmpz_mat_charpoly(poly, matrix->re);
        fmpq_poly_set_fmpz_poly(result->re, poly);
        fmpz_poly_clear(poly);
    } else {
        set_complex_characteristic(result, matrix);
    }
    scale_roots(result, matrix->denominator, true);
}

/* The numerator, or if it is complex [re -im; im re], which has its Jordan blocks and their conjugates. */
static void init_real_form(fmpz_mat_t real, const psm_matrix *matrix)
{
    const slong rows = fmpz_mat_nrows(matrix->re), size = fmpz_mat_is_zero(matrix->im) ? rows : 2 * rows;
    fmpz_mat_init(real, size, size);
    for (slong i = 0; i < size; i++) {
        for (slong j = 0; j < size; j++) {
            const fmpz_mat_struct *const part = i / rows == j / rows ? matrix->re : matrix->im;
            fmpz_mul_si(fmpz_mat_entry(real, i, j), fmpz_mat_entry(part, i % rows, j % rows),
                        i < rows && j >= rows ? -1 : 1);
        }
    }
}

/* The dimension of the null space of factor(A), where A = real / denominator. */
static slong nullity_of(const fmpz_mat_t real, const fmpz_t denominator, const psm_poly *factor)
{
    const slong size = fmpz_mat_nrows(real);
    psm_poly scaled;
    fmpz_mat_t value, product;
    psm_poly_init(&scaled);
    fmpz_mat_init(value, size, size);
    fmpz_mat_init(product, size, size);
    psm_poly_set(&scaled, factor);
    scale_roots(&scaled, denominator, false);
    for (slong k = scaled.re->length - 1; k >= 0; k--) {
        fmpz_mat_mul(product, value, real);
        fmpz_mat_swap(product, value);
        for (slong i = 0; i < size; i++)
            fmpz_add(fmpz_mat_entry(value, i, i), fmpz_mat_entry(value, i, i), scaled.re->coeffs + k);
    }
    const slong nullity = size - fmpz_mat_rank(value);
    psm_poly_clear(&scaled);
    fmpz_mat_clear(value);
    fmpz_mat_clear(product);
    return nullity;
}

/* An irreducible factor q of multiplicity m divides the minimal polynomial just once if the null space of
 * q(A) has the full dimension, m deg q. All the roots of q then behave alike. */
psm_status psm_matrix_is_defective(psm_context *context, const psm_matrix *matrix,
                                   const psm_poly *characteristic, psm_domain domain, bool *is_defective)
{
    fmpz_mat_t real;
    psm_poly factor;
    fmpz_poly_t whole;
    fmpz_poly_factor_t factors;
    init_real_form(real, matrix);
    psm_poly_init(&factor);
    fmpz_poly_init(whole);
    fmpz_poly_factor_init(factors);
    psm_poly_set_conjugate(&factor, characteristic);
    if (!fmpz_mat_is_zero(matrix->im))
        psm_poly_set_product(&factor, &factor, characteristic);
    fmpq_poly_get_numerator(whole, factor.re);
    fmpz_poly_factor(factors, whole);

    *is_defective = false;
    psm_status status = PSM_OK;
    for (slong i = 0; i < factors->num && status == PSM_OK && !*is_defective; i++) {
        psm_root_counts counts = {0};
        fmpq_poly_set_fmpz_poly(factor.re, factors->p + i);
        if (factors->exp[i] > 1)
            status = psm_count_roots(context, &factor, domain, &counts);
        if (counts.boundary > 0)
            *is_defective = nullity_of(real, matrix->denominator, &factor) <
                            factors->exp[i] * fmpz_poly_degree(factors->p + i);
    }
    fmpz_mat_clear(real);
    psm_poly_clear(&factor);
    fmpz_poly_clear(whole);
    fmpz_poly_factor_clear(factors);
    return status;
}

static bool is_hermitian(const psm_matrix *matrix)
{
    const slong rows = fmpz_mat_nrows(matrix->re);
    fmpz_mat_t mirrored;
    fmpz_mat_init(mirrored, rows, rows);
    fmpz_mat_transpose(mirrored, matrix->re);
    const bool is_symmetric = fmpz_mat_equal(mirrored, matrix->re);
    fmpz_mat_transpose(mirrored, matrix->im);
    fmpz_mat_neg(mirrored, mirrored);
    const bool is_skew = fmpz_mat_equal(mirrored, matrix->im);
    fmpz_mat_clear(mirrored);
    return is_symmetric && is_skew;
}

/* The eigenvalues are real, so Routh's counts in s are their signs (Eberly). */
psm_status psm_matrix_definiteness(psm_context *context, const psm_matrix *matrix,
                                   const psm_poly *characteristic, psm_definiteness *definiteness)
{
    *definiteness = PSM_NOT_SYMMETRIC;
    if (!is_hermitian(matrix))
        return PSM_OK;
    psm_root_counts signs = {0};
    const psm_status status = psm_count_roots(context, characteristic, PSM_DOMAIN_S, &signs);
    if (signs.inside > 0 && signs.beyond > 0)
        *definiteness = PSM_INDEFINITE;
    else if (signs.beyond > 0)
        *definiteness = signs.boundary > 0 ? PSM_POSITIVE_SEMIDEFINITE : PSM_POSITIVE_DEFINITE;
    else if (signs.inside > 0)
        *definiteness = signs.boundary > 0 ? PSM_NEGATIVE_SEMIDEFINITE : PSM_NEGATIVE_DEFINITE;
    else
        *definiteness = PSM_ZERO_MATRIX;
    return status;
}
