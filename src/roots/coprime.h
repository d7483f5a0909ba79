/* The exact preparation that every method shares: multiple roots and roots at 0 are taken out. */
#ifndef PSM_ROOTS_COPRIME_H
#define PSM_ROOTS_COPRIME_H

#include "poly/poly.h"

/* Its roots are simple, and none is 0. If the polynomial is not real, then neither is any of its roots. */
typedef struct {
    psm_poly poly;
    slong multiplicity;
} psm_simple_factor;

/* No two factors share a root. */
typedef struct {
    slong degree, zero_roots; /* of the whole product */
    slong count;
    psm_simple_factor *list;
} psm_coprime;

/* Of the product of `count` polynomials, none of which is zero. */
void psm_coprime_init(psm_coprime *factors, const psm_poly *const *polys, size_t count);
void psm_coprime_clear(psm_coprime *factors);

#endif
