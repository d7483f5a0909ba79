/* A filter's response in frequency. */
#ifndef POLESMITH_RESPONSE_H
#define POLESMITH_RESPONSE_H

#include <polesmith/filter.h>

PSM_BEGIN_DECLARATIONS

/* This struct will not grow. */
typedef struct {
    double frequency_hz;
    double magnitude_db; /* -INFINITY at an exact zero */
    double phase_deg;    /* wrapped to (-180, 180] */
    double group_delay_ms;
} psm_response_point;

/* From the sections, one at a time, so that no order is too high and no gain too small. At a pole or zero on
 * the axis, phase and delay are their limits. */
PSM_API psm_response_point psm_filter_response(const psm_filter *filter, double frequency_hz);

PSM_END_DECLARATIONS

#endif
