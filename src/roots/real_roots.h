/* The real roots of an integer polynomial, by Descartes' rule of signs and bisection, exactly. */
#ifndef PSM_ROOTS_REAL_ROOTS_H
#define PSM_ROOTS_REAL_ROOTS_H

#include "base/context.h"
#include "base/flint.h"

/* `poly` has simple roots. Writes a point within 2^-bits |root| of each real one, the largest first. */
psm_status psm_real_roots(psm_context *context, const fmpz_poly_t poly, slong bits, arb_ptr roots,
                          slong *count);

/* Among the coefficients of f(x), or of f(-x) if `mirrored`. */
slong psm_sign_changes(const fmpz *coeffs, slong length, bool mirrored);

#endif
