/* A real filter before it is rounded: its zeros, poles and gain, in balls. */
#ifndef PSM_PROTOTYPE_ZPK_H
#define PSM_PROTOTYPE_ZPK_H

#include "poly/poly.h"

/* c[0] + c[1] x + c[2] x^2. The degree, 1 or 2, counts roots at infinity, which make the leading c zero.
 * Those roots then need no special case when a change of variable brings them in. */
typedef struct {
    slong degree;
    arb_struct c[3];
} psm_factor;

/* Starts as 1, of degree 0. */
void psm_factor_init(psm_factor *factor);
void psm_factor_clear(psm_factor *factor);

/* The degrees add up to 2 at most. */
void psm_factor_multiply(psm_factor *product, const psm_factor *other, slong prec);

/* How many of its roots are not at infinity. */
slong psm_factor_finite_roots(const psm_factor *factor);

/* Gives `degree` roots, the upper or the rightmost first. A root at infinity is not finite. */
void psm_factor_roots(acb_ptr roots, const psm_factor *factor, slong prec);

/* Replaces a factor in x = w^2 by the stable one in s whose squared size it is at s = jw. Where the factor is
 * not positive for all real w, the result is not finite. */
void psm_factor_take_stable_half(psm_factor *factor, slong prec);

typedef struct {
    slong count;
    psm_factor *each;
} psm_factors;

/* Appends a factor whose coefficients are zero. It lasts until the next is appended. */
psm_factor *psm_factors_add(psm_factors *factors, slong degree);

/* Appends a root, and its conjugate unless its imaginary part is exactly zero. */
void psm_factors_add_root(psm_factors *factors, const acb_t root, slong prec);

/* Appends a copy: as two linear factors, if it has two roots that are proved real. */
void psm_factors_add_split(psm_factors *factors, const psm_factor *factor, slong prec);

/* Appends the proved roots of a real polynomial that is not zero, as monic factors: from right to left, and
 * then those at 0. */
psm_status psm_factors_add_roots_of(psm_context *context, psm_factors *factors, const fmpq_poly_t poly,
                                    slong prec);

slong psm_factors_degree(const psm_factors *factors);

/* gain * zeros / poles. */
typedef struct {
    psm_factors zeros, poles;
    arb_t gain;
} psm_zpk;

/* Starts as 1. */
void psm_zpk_init(psm_zpk *zpk);
void psm_zpk_clear(psm_zpk *zpk);
void psm_zpk_swap(psm_zpk *a, psm_zpk *b);

/* Multiplies by another, keeping its factors as they are. */
void psm_zpk_multiply(psm_zpk *zpk, const psm_zpk *other, slong prec);

/* Adds roots at infinity until there are as many zeros as poles. Each change of variable needs that. */
void psm_zpk_balance(psm_zpk *zpk);

/* The factors of an exact ratio of real polynomials, neither of which is zero. */
psm_status psm_zpk_set_ratio(psm_context *context, psm_zpk *zpk, const fmpq_poly_t numerator,
                             const fmpq_poly_t denominator, slong prec);

/* Replaces x by (a x + b) / (c x + d). */
void psm_zpk_substitute(psm_zpk *zpk, slong a, slong b, slong c, slong d, slong prec);

/* Initialises a copy of a filter in z, in the variable that is j tan(w / 2) on the unit circle. */
void psm_zpk_init_on_axis(psm_zpk *on_axis, const psm_zpk *digital, slong prec);

/* Replaces x by x / scale, which moves every root outward by that factor. */
void psm_zpk_stretch(psm_zpk *zpk, const arb_t scale, slong prec);

/* The squared gain at x = jw. */
void psm_zpk_power(arb_t power, const psm_zpk *zpk, const arb_t w, slong prec);

/* The same in dB, to about the precision of a double. NaN where a root is too near to tell. */
double psm_zpk_gain_db(const psm_zpk *zpk, double w, slong prec);

static inline double psm_midpoint(const arb_t ball)
{
    return arf_get_d(arb_midref(ball), ARF_RND_NEAR);
}

#endif
