/* The Cauchy index, by the signed remainder sequence: Routh's recurrence with no special case. */
#ifndef PSM_ROUTH_CAUCHY_H
#define PSM_ROUTH_CAUCHY_H

#include "base/context.h"
#include "base/flint.h"

/* How often v/u jumps from -infinity to +infinity along the real line, less how often it jumps back.
 * u and v have no common root, and v has the lower degree. */
psm_status psm_cauchy_index(psm_context *context, const fmpz_poly_t u, const fmpz_poly_t v, slong *index);

#endif
