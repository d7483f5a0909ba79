/* Lists and expressions with the parameter K. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t reports = 0, count;
    psm_context *const context = impatient_context(&reports);
    psm_source source = source_of(data, size);
    source.domain = (psm_domain)(size % 3);
    psm_range *ranges = NULL;
    char *text = NULL;
    succeeded(context, psm_check_parameter(context, &source, "K", NULL, &ranges, &count, &text));
    free(text);
    free(ranges);
    psm_context_free(context);
    return 0;
}
