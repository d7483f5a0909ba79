/* The inside of psm_poly, and exact arithmetic in place. A result may be one of the operands. */
#ifndef PSM_POLY_POLY_H
#define PSM_POLY_POLY_H

#include <polesmith/poly.h>

#include "base/flint.h"
#include "base/text.h"

/* The limits on what is expanded: one number, and a whole polynomial. */
enum { PSM_MAX_NUMBER_BITS = 1 << 21, PSM_MAX_POLY_BITS = 1 << 26 };

/* re + i im. As in FLINT, coefficient k belongs to the power k. */
struct psm_poly {
    fmpq_poly_t re, im;
};

static inline void psm_poly_init(psm_poly *poly)
{
    fmpq_poly_init(poly->re);
    fmpq_poly_init(poly->im);
}

static inline void psm_poly_clear(psm_poly *poly)
{
    fmpq_poly_clear(poly->re);
    fmpq_poly_clear(poly->im);
}

/* The degree plus one, and 0 for the zero polynomial. */
static inline slong psm_poly_length(const psm_poly *poly)
{
    return FLINT_MAX(fmpq_poly_length(poly->re), fmpq_poly_length(poly->im));
}

static inline bool psm_poly_is_real(const psm_poly *poly)
{
    return fmpq_poly_is_zero(poly->im);
}

static inline bool psm_poly_has_term(const psm_poly *poly, slong power)
{
    return (power < poly->re->length && !fmpz_is_zero(poly->re->coeffs + power)) ||
           (power < poly->im->length && !fmpz_is_zero(poly->im->coeffs + power));
}

/* Of its longest numerator or denominator. */
slong psm_poly_bits(const psm_poly *poly);

/* Fails if `length` numbers of `bits` each are over those limits. */
psm_status psm_bound_size(psm_context *context, double length, double bits);

/* The zero polynomial, to be freed with psm_poly_free. NULL if there is no memory. */
psm_poly *psm_poly_new(void);

void psm_poly_swap(psm_poly *a, psm_poly *b);
void psm_poly_negate(psm_poly *poly);
void psm_poly_set(psm_poly *result, const psm_poly *poly);
void psm_poly_set_integer(psm_poly *result, slong value);
void psm_poly_set_sum(psm_poly *result, const psm_poly *a, const psm_poly *b);
void psm_poly_set_difference(psm_poly *result, const psm_poly *a, const psm_poly *b);
void psm_poly_set_product(psm_poly *result, const psm_poly *a, const psm_poly *b);
void psm_poly_set_conjugate(psm_poly *result, const psm_poly *poly);
void psm_poly_set_derivative(psm_poly *result, const psm_poly *poly);
void psm_poly_set_monic(psm_poly *result, const psm_poly *poly);

/* poly(inner), by Horner's rule. */
void psm_poly_set_composition(psm_poly *result, const psm_poly *poly, const psm_poly *inner);

/* The coefficient of one power, as a constant. */
void psm_poly_set_coefficient(psm_poly *result, const psm_poly *poly, slong power);

/* Multiplies by a power of the variable. A negative power drops the lowest terms. */
void psm_poly_set_raised(psm_poly *result, const psm_poly *poly, slong power);

/* The multiplicity of the root at 0. `poly` is not zero. */
slong psm_poly_valuation(const psm_poly *poly);

/* `b` is not zero. `remainder` may be NULL. */
void psm_poly_set_divrem(psm_poly *quotient, psm_poly *remainder, const psm_poly *a, const psm_poly *b);

/* Monic, unless both are zero. */
void psm_poly_set_gcd(psm_poly *result, const psm_poly *a, const psm_poly *b);

/* Takes degree + 1 finite values, highest power first, exactly. */
void psm_poly_set_doubles(psm_poly *result, const double *coeffs, size_t degree);

/* Takes `count` values, highest power first. `im` may be NULL. */
void psm_poly_set_rationals(psm_poly *result, const fmpq *re, const fmpq *im, slong count);

/* re + i im becomes a positive multiple of `poly` with no common integer factor. */
void psm_poly_get_integers(fmpz_poly_t re, fmpz_poly_t im, const psm_poly *poly);

/* Appends it exactly, as a person would write it: "y^2 - 7/4". */
void psm_poly_append(psm_text *text, const psm_poly *poly, const char *variable);

/* Coprime parts with simple roots. The polynomial is a constant times the product of part^multiplicity. */
typedef struct {
    slong count;
    psm_poly *parts;
    slong *multiplicities;
} psm_squarefree;

/* `poly` is not zero. A constant has no parts. */
void psm_squarefree_init(psm_squarefree *split, const psm_poly *poly);
void psm_squarefree_clear(psm_squarefree *split);

#endif
