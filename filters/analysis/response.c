#include <math.h>
#include <polesmith/response.h>

#include "design/survey_axis.h"

static double wrapped_deg(double phase_deg)
{
    const double wrapped = remainder(phase_deg, 360);
    return wrapped == -180 ? 180 : wrapped + 0.0;
}

psm_response_point psm_filter_response(const psm_filter *filter, double frequency_hz)
{
    const double t = psm_axis_t(frequency_hz, filter->rate_hz);
    const psm_axis_response at = psm_axis_respond(filter, fabs(t));
    return (psm_response_point){frequency_hz, at.gain_db, wrapped_deg(t < 0 ? -at.phase_deg : at.phase_deg),
                                1e3 * at.delay_s + 0.0};
}
