/* A filter as a target will store it. */
#ifndef PSM_ANALYSIS_QUANTISE_H
#define PSM_ANALYSIS_QUANTISE_H

#include "design/filter.h"

/* In fixed point, a word is a coefficient times 2^fraction_bits. */
typedef struct {
    psm_filter *filter; /* the stored numbers, exactly; the caller frees it */
    int fraction_bits;  /* of a fixed-point coefficient */
    int post_shift;     /* of q15 and q31 */
    bool is_rescaled;   /* gain was moved between the sections */
} psm_quantised;

/* `numbers` is a word of --as: f64, f32, q31, q15 or qM.N. Fixed point is for digital filters alone, and
 * moves gain between the sections where that is needed. An overflow gives PSM_UNFIT. */
psm_status psm_quantise(psm_context *context, const psm_filter *filter, const char *numbers,
                        psm_quantised *stored);

#endif
