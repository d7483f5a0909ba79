/* Exact stability verdicts. */
#ifndef POLESMITH_STABILITY_H
#define POLESMITH_STABILITY_H

#include <polesmith/transfer.h>

PSM_BEGIN_DECLARATIONS

/* Marginal means no pole beyond the boundary, and only simple poles on it. */
typedef enum { PSM_STABLE = 0, PSM_MARGINAL, PSM_UNSTABLE } psm_verdict;

/* "stable", "marginal" or "unstable". The text is static. */
PSM_API const char *psm_verdict_text(psm_verdict verdict);

/* The counts include multiplicity. This struct will not grow. */
typedef struct {
    psm_verdict verdict;
    size_t stable_poles, boundary_poles, unstable_poles;
} psm_stability;

/* Routh's exact verdict on a denominator. */
PSM_API psm_status psm_poly_stability(psm_context *context, const psm_poly *denominator, psm_domain domain,
                                      psm_stability *stability);

/* The same for a cascade, in its own domain. */
PSM_API psm_status psm_transfer_stability(psm_context *context, const psm_transfer *transfer,
                                          psm_stability *stability);

/* Rounds every coefficient to nearest, as a storage would: "exact", "f64", "f32", "q31", "q15", or "qM.N"
 * where M includes the sign. q15 and q31 take the smallest common post-shift that fits, which goes to
 * `post_shift` unless that is NULL. Fixed point in z first divides by a0. Overflow gives PSM_UNFIT. */
PSM_API psm_status psm_transfer_round(psm_context *context, const psm_transfer *transfer, const char *numbers,
                                      psm_transfer **rounded, int *post_shift);

PSM_END_DECLARATIONS

#endif
