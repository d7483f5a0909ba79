/* The exact preparation that every method shares: multiple roots and roots at 0 are taken out. */
#ifndef PSM_ROOTS_FACTORS_H
#define PSM_ROOTS_FACTORS_H

#include "poly/poly.h"

/* Its roots are simple, and none is 0. If the polynomial is not real, then neither is any of its roots. */
typedef struct {
    psm_poly poly;
    slong multiplicity;
} psm_factor;

/* No two factors share a root. */
typedef struct {
    slong degree, zero_roots; /* of the whole product */
    slong count;
    psm_factor *list;
} psm_factors;

/* Of the product of `count` polynomials, none of which is zero. */
void psm_factors_init(psm_factors *factors, const psm_poly *const *polys, size_t count);
void psm_factors_clear(psm_factors *factors);

#endif
