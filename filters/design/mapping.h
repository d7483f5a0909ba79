/* How an analog filter becomes a digital one. Here s is in radians a sample. */
#ifndef PSM_DESIGN_MAPPING_H
#define PSM_DESIGN_MAPPING_H

#include "design/job.h"

typedef enum { PSM_BILINEAR = 0, PSM_MATCHED_Z, PSM_IMPULSE, PSM_FITTED } psm_mapping;

/* From index 0, and then NULL. */
const char *psm_mapping_name(size_t index);

/* An analog filter takes none. */
psm_mapping psm_take_mapping(psm_job *job, psm_mapping absent);

/* A recipe for an analog filter, on whichever axis is asked for. */
typedef struct {
    psm_status (*make)(psm_context *context, const void *recipe, psm_warp warp, slong prec, psm_zpk *zpk);
    const void *recipe;
    double reference_hz; /* where the digital gain must be exact, or 0 to let the mapping choose */
    bool is_the_goal;    /* so the digital filter's deviation from it is always reported */
    bool is_improper;    /* it has more zeros than poles */
} psm_analog;

/* Maps it, unless the job's filter is analog, and appends the sections. */
void psm_realise(psm_job *job, psm_analog analog, psm_mapping mapping);

/* tracing.c */

/* The gain of an analog filter, up to what 20 kHz is to 44.1 kHz. A digital filter should follow the first
 * `count` points. The rest, up to `total`, are below the floor, where it need only stay below the floor too.
 */
typedef struct {
    size_t count, total;
    double *w, *db;
    double reference_w;
    double floor_db; /* PSM_TRACE_DEPTH_DB below the highest point */
} psm_trace;

enum { PSM_TRACE_DEPTH_DB = 60 };
#define PSM_TRACE_TOP (200.0 / 441)

/* With a `reference_w` of 0, it chooses one in the passband. */
void psm_trace_init(psm_trace *trace, const psm_zpk *analog, double reference_w, slong prec);
void psm_trace_clear(psm_trace *trace);

/* mapping_matched.c */

/* Takes each root to exp(root), and one at infinity to 0, as monic factors. Their leading coefficients are
 * multiplied into `leading`. With `drops_aliases`, a pair beyond Nyquist goes to 0 too. */
void psm_exponentiate(psm_factors *mapped, arb_t leading, const psm_factors *factors, bool drops_aliases,
                      slong prec);

/* Matched z, and with `is_fitted` the sections that correct its magnitude. */
void psm_map_matched(psm_zpk *zpk, bool is_fitted, double reference_w, slong prec);

/* mapping_fitted.c */

/* Multiplies `digital` by sections that make up `missing_db`, at each point of the trace. The last entry of
 * `missing_db` is for the reference, where the gain will be set afterwards. It overwrites them all. */
void psm_correct_magnitude(psm_zpk *digital, const psm_trace *trace, double *missing_db, slong prec);

/* mapping_impulse.c */

psm_status psm_map_impulse(psm_context *context, psm_zpk *zpk, slong prec);

#endif
