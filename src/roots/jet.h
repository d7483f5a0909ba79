/* A polynomial in balls, laid out so that it and its derivatives are quick to evaluate. */
#ifndef PSM_ROOTS_JET_H
#define PSM_ROOTS_JET_H

#include "poly/poly.h"

enum { PSM_JET_TERMS = 3 };

/* terms[k] holds the coefficients of the k-th derivative over k!, lowest power first. */
typedef struct {
    slong degree, room;
    acb_ptr terms[PSM_JET_TERMS];
    acb_ptr powers;
} psm_jet;

/* Holds a multiple of `poly` with integer parts, exactly. `poly` is not constant. */
void psm_jet_init(psm_jet *jet, const psm_poly *poly);
void psm_jet_clear(psm_jet *jet);

/* Brings the derivatives up to date after a change to terms[0] or to the degree. */
void psm_jet_derive(psm_jet *jet, slong precision);

/* Encloses the first `count` of f(z), f'(z) and f''(z)/2. */
void psm_jet_evaluate(acb_ptr values, slong count, psm_jet *jet, const acb_t z, slong precision);

#endif
