#include "design/mapping.h"

#include <stdlib.h>

#include "design/cascade.h"
#include "design/survey.h"

enum { CURVE_PRECISION = 2 * PSM_FIRST_PRECISION };

const char *psm_mapping_name(size_t index)
{
    static const char *const names[] = {"bilinear", "matched-z", "impulse", "fitted"};
    return index < PSM_COUNT(names) ? names[index] : NULL;
}

psm_mapping psm_take_mapping(psm_job *job, psm_mapping absent)
{
    if (job->filter->domain == PSM_DOMAIN_S && psm_given(job, PSM_KEY_MAPPING))
        psm_refuse(job, PSM_KEY_MAPPING,
                   "--mapping does not apply to an analog filter; leave it out, or give --rate");
    return (psm_mapping)psm_take_choice(job, PSM_KEY_MAPPING, psm_mapping_name, absent);
}

typedef struct {
    psm_analog analog;
    psm_mapping mapping;
    double rate_hz;
} mapped_recipe;

static psm_status make_mapped(psm_context *context, const void *recipe, slong prec, psm_zpk *zpk)
{
    const mapped_recipe *const mapped = recipe;
    const psm_warp warp = {mapped->rate_hz, mapped->mapping == PSM_BILINEAR};
    const psm_status status = mapped->analog.make(context, mapped->analog.recipe, warp, prec, zpk);
    if (status != PSM_OK || mapped->rate_hz == 0)
        return status;
    if (mapped->mapping == PSM_IMPULSE)
        return psm_map_impulse(context, zpk, prec);
    if (mapped->mapping == PSM_BILINEAR)
        psm_map_bilinear(zpk, prec);
    else
        psm_map_matched(zpk, mapped->mapping == PSM_FITTED,
                        2 * M_PI * mapped->analog.reference_hz / mapped->rate_hz, prec);
    return PSM_OK;
}

typedef struct {
    double w, error_db;
} departure;

/* Where the analog curve is below the floor, the filter need only be below the floor too. */
static departure worse_of(departure worst, const psm_filter *filter, double floor_db, double w,
                          double analog_db)
{
    const double db = psm_filter_gain_db(filter, w * filter->rate_hz / (2 * M_PI));
    const double error_db = analog_db >= floor_db ? fabs(db - analog_db) : db - floor_db;
    return error_db > worst.error_db && !isnan(analog_db) ? (departure){w, error_db} : worst;
}

/* The next point of the trace above `w`, or `total` if there is none. */
static size_t next_point(const psm_trace *trace, double w)
{
    size_t next = trace->total;
    for (size_t i = 0; i < trace->total; i++)
        if (trace->w[i] > w && (next == trace->total || trace->w[i] < trace->w[next]))
            next = i;
    return next;
}

/* The error tends to grow all the way down a flank, so the search closes in on each crossing of the floor. */
static departure worst_departure(const psm_filter *filter, const psm_zpk *curve, const psm_trace *trace)
{
    enum { HALVINGS = 12 };
    departure worst = {0, 0};
    for (size_t i = 0; i < trace->total; i++) {
        worst = worse_of(worst, filter, trace->floor_db, trace->w[i], trace->db[i]);
        const size_t next = next_point(trace, trace->w[i]);
        const bool is_above = i < trace->count;
        if (next == trace->total || is_above == (next < trace->count))
            continue;
        double ends[2] = {trace->w[i], trace->w[next]};
        for (int step = 0; step < HALVINGS; step++) {
            const double w = (ends[0] + ends[1]) / 2, db = psm_zpk_gain_db(curve, w, CURVE_PRECISION);
            worst = worse_of(worst, filter, trace->floor_db, w, db);
            ends[is_above != (db >= trace->floor_db)] = w;
        }
    }
    return worst;
}

/* The trace is too coarse beside a sharp resonance or a notch. The filter's own grid is not. */
static psm_status search_near_roots(const psm_job *job, const psm_zpk *curve, double floor_db,
                                    departure *worst)
{
    enum { MOST_WORK = 100000 }; /* points times sections */
    double *hz;
    size_t count;
    const psm_status status = psm_filter_grid(job->context, job->filter, &hz, &count);
    if (status != PSM_OK)
        return status;
    const double rate_hz = job->filter->rate_hz;
    const size_t stride = 1 + count * job->filter->count / MOST_WORK;
    for (size_t i = 0; i < count && hz[i] <= PSM_TRACE_TOP * rate_hz; i += stride) {
        const double w = 2 * M_PI * hz[i] / rate_hz;
        *worst = worse_of(*worst, job->filter, floor_db, w, psm_zpk_gain_db(curve, w, CURVE_PRECISION));
    }
    free(hz);
    return PSM_OK;
}

static void note_worst_point(psm_job *job, const psm_zpk *curve, const psm_trace *trace, psm_mapping mapping)
{
    const double rate_hz = job->filter->rate_hz;
    departure worst = worst_departure(job->filter, curve, trace);
    job->status = search_near_roots(job, curve, trace->floor_db, &worst);
    psm_note(job,
             "Mapping %s: the worst deviation from the analog curve is %.3f dB, at %s (up to %s, and down to "
             "%d dB below the peak).",
             psm_mapping_name(mapping), worst.error_db, psm_hz_text(worst.w * rate_hz / (2 * M_PI), 4).text,
             psm_hz_text(PSM_TRACE_TOP * rate_hz, 4).text, PSM_TRACE_DEPTH_DB);
}

static void note_deviation(psm_job *job, psm_analog analog, psm_mapping mapping)
{
    const slong prec = CURVE_PRECISION;
    psm_zpk curve;
    psm_zpk_init(&curve);
    job->status =
        analog.make(job->context, analog.recipe, (psm_warp){job->filter->rate_hz, false}, prec, &curve);
    if (job->status == PSM_OK) {
        psm_trace trace;
        psm_trace_init(&trace, &curve, 0, prec);
        if (trace.count > 0)
            note_worst_point(job, &curve, &trace, mapping);
        psm_trace_clear(&trace);
    }
    psm_zpk_clear(&curve);
}

void psm_realise(psm_job *job, psm_analog analog, psm_mapping mapping)
{
    if (job->status != PSM_OK)
        return;
    const mapped_recipe recipe = {analog, mapping, job->filter->rate_hz};
    if (analog.is_improper && mapping == PSM_BILINEAR && recipe.rate_hz > 0)
        job->flaw = "this gain rises without bound, so the bilinear transform puts a pole at Nyquist; use "
                    "--mapping fitted";
    double drift_db = 0;
    job->status = psm_append_cascade(job->context, make_mapped, &recipe, job->filter, &drift_db);
    job->drift_db = fmax(job->drift_db, drift_db);
    if (job->status == PSM_OK && recipe.rate_hz > 0 &&
        (analog.is_the_goal || psm_given(job, PSM_KEY_MAPPING)))
        note_deviation(job, analog, mapping);
}
