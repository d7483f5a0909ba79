/* The public arithmetic: each result is new, and its size is bounded before the work starts. */
#include <math.h>

#include "poly/poly.h"

psm_status psm_poly_from_doubles(psm_context *context, const double *coeffs, size_t degree, psm_poly **poly)
{
    *poly = NULL;
    if (degree > PSM_MAX_DEGREE)
        return PSM_FAIL(context, PSM_OVER_LIMIT, "degree %zu is over the limit of 1,024", degree);
    for (size_t i = 0; i <= degree; i++)
        if (!isfinite(coeffs[i]))
            return PSM_FAIL(context, PSM_BAD_INPUT, "coefficient %zu is not finite; give a number", i);
    *poly = psm_poly_new();
    if (!*poly)
        return psm_no_memory(context);
    psm_poly_set_doubles(*poly, coeffs, degree);
    return PSM_OK;
}
