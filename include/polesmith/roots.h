/* Proved roots of polynomials. */
#ifndef POLESMITH_ROOTS_H
#define POLESMITH_ROOTS_H

#include <polesmith/poly.h>

PSM_BEGIN_DECLARATIONS

/* The disc of `radius` about re + i im holds exactly `multiplicity` roots. This struct will not grow. */
typedef struct {
    double re, im, radius;
    size_t multiplicity;
} psm_root;

/* Finds every root by Huber's method, and proves it.
 *
 * coeffs: degree + 1 finite values, highest power first. Leading zeros are dropped.
 * roots:  room for `degree` entries, of which `count` are filled: rightmost first, then by falling im.
 *
 * The discs are disjoint, and a radius is at most 1e-15 |root|. A real root has im exactly 0. Roots that
 * doubles cannot tell apart share one disc. A root beyond the range of double gives PSM_OUT_OF_RANGE. */
PSM_API psm_status psm_roots(const double *coeffs, size_t degree, psm_root *roots, size_t *count);

PSM_END_DECLARATIONS

#endif
