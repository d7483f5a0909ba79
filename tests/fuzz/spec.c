/* Specification files. Their values are read by the designer. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t reports = 0;
    psm_context *const context = impatient_context(&reports);
    psm_spec *spec = NULL;
    psm_filter *filter = NULL;
    if (succeeded(context, psm_spec_read(context, (const char *)data, size, "spec.ini", &spec)))
        succeeded(context, psm_design(context, spec, &filter));
    psm_filter_free(filter);
    psm_spec_free(spec);
    psm_context_free(context);
    return 0;
}
