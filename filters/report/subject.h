/* What `response` looks at, a filter or an impulse response, and the frequencies at which it looks. */
#ifndef PSM_REPORT_SUBJECT_H
#define PSM_REPORT_SUBJECT_H

#include "report/plot.h"

typedef struct {
    const psm_filter *filter; /* or else */
    psm_audio *audio;
    double rate_hz; /* 0 if it is analog */
    psm_response_request asked;
    psm_span span;
} psm_subject;

/* Checks the frequencies that were asked for, and sets the span. */
psm_status psm_subject_settle(psm_context *context, psm_subject *subject);

/* Whether the request names the frequencies, or how many there are. */
bool psm_subject_has_grid(const psm_subject *subject);

/* Adds the frequencies that were asked for, or a logarithmic grid. */
void psm_subject_add_grid(const psm_subject *subject, psm_sweep *sweep);

psm_status psm_subject_respond(psm_context *context, const psm_subject *subject, psm_sweep *sweep);

/* The magnitude, reaching `range_db` below its peak. Clear the plot afterwards, even if this fails. */
psm_status psm_subject_plot(psm_context *context, const psm_subject *subject, double range_db,
                            psm_plot *plot);

/* One printable line on what this is, without a newline. */
void psm_subject_add_heading(psm_text *out, const psm_subject *subject);

/* The filter's title, or else its order and rate. */
void psm_add_filter_heading(psm_text *out, const psm_filter *filter);

#endif
