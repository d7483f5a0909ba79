#include "design/mapping.h"

#include "design/cascade.h"
#include "design/survey.h"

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

static void note_worst_point(psm_job *job, const psm_trace *trace, psm_mapping mapping)
{
    const double rate_hz = job->filter->rate_hz;
    double worst_db = 0, worst_hz = 0;
    for (size_t i = 0; i < trace->total; i++) {
        const double hz = trace->w[i] * rate_hz / (2 * M_PI);
        const double db = psm_filter_gain_db(job->filter, hz);
        const double error_db = i < trace->count ? fabs(db - trace->db[i]) : db - trace->floor_db;
        if (error_db > worst_db) {
            worst_db = error_db;
            worst_hz = hz;
        }
    }
    psm_note(job,
             "Mapping %s: the worst deviation from the analog curve is %.3f dB, at %s (up to %s, and down to "
             "%d dB below the peak).",
             psm_mapping_name(mapping), worst_db, psm_hz_text(worst_hz, 4).text,
             psm_hz_text(PSM_TRACE_TOP * rate_hz, 4).text, PSM_TRACE_DEPTH_DB);
}

static void note_deviation(psm_job *job, psm_analog analog, psm_mapping mapping)
{
    const slong prec = 2 * (slong)PSM_FIRST_PRECISION;
    psm_zpk curve;
    psm_zpk_init(&curve);
    job->status =
        analog.make(job->context, analog.recipe, (psm_warp){job->filter->rate_hz, false}, prec, &curve);
    if (job->status == PSM_OK) {
        psm_trace trace;
        psm_trace_init(&trace, &curve, 0, prec);
        if (trace.count > 0)
            note_worst_point(job, &trace, mapping);
        psm_trace_clear(&trace);
    }
    psm_zpk_clear(&curve);
}

void psm_realise(psm_job *job, psm_analog analog, psm_mapping mapping)
{
    if (job->status != PSM_OK)
        return;
    const mapped_recipe recipe = {analog, mapping, job->filter->rate_hz};
    double drift_db = 0;
    job->status = psm_append_cascade(job->context, make_mapped, &recipe, job->filter, &drift_db);
    job->drift_db = fmax(job->drift_db, drift_db);
    if (job->status == PSM_OK && recipe.rate_hz > 0 &&
        (analog.is_the_goal || psm_given(job, PSM_KEY_MAPPING)))
        note_deviation(job, analog, mapping);
}
