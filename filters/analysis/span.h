/* Where on the frequency axis a filter does its work. */
#ifndef PSM_ANALYSIS_SPAN_H
#define PSM_ANALYSIS_SPAN_H

#include "analysis/response.h"

/* It is empty if low is above high. */
typedef struct {
    double low_hz, high_hz;
} psm_span;

psm_span psm_span_union(psm_span a, psm_span b);

/* Adds `share` of its own width in octaves on each side, within `whole`. An empty span becomes `whole`. */
psm_span psm_widened(psm_span span, double share, psm_span whole);

/* Under an octave, and clear of both ends of `whole`. */
bool psm_is_narrow(psm_span span, psm_span whole);

/* From just before the first point at or above the level to just after the last; or with `is_below`, below
 * it. */
psm_span psm_sweep_extent(const psm_sweep *sweep, double level_db, bool is_below);

/* From a round frequency below the lowest root, to just short of Nyquist or in s past the highest root. */
psm_span psm_filter_span(const psm_filter *filter);

/* The same for any signal at this rate. */
psm_span psm_audio_span(double rate_hz);

/* The largest Q of any pole. It may be infinite. */
double psm_highest_q(const psm_filter *filter);

/* Adds enough frequencies within the span to draw the filter, with each peak and notch to its tip. */
void psm_sweep_follow(psm_sweep *sweep, const psm_filter *filter, psm_span span);

typedef enum { PSM_HALF_POWER, PSM_PEAK, PSM_DIP } psm_landmark_kind;

typedef struct {
    double frequency_hz;
    psm_landmark_kind kind;
} psm_landmark;

enum { PSM_MAX_LANDMARKS = 6 };

/* The peak and the deepest dip, if they stand out inside the span, and where the gain crosses half the peak's
 * power, if it does so only a few times. */
psm_status psm_find_landmarks(psm_context *context, const psm_filter *filter, psm_span span,
                              psm_landmark landmarks[PSM_MAX_LANDMARKS], size_t *count);

#endif
