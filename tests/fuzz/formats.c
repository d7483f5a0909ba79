/* The filter file and other tools' formats: detected, and by each name. */
#include "fuzz.h"

static void read_as(const uint8_t *data, size_t size, const char *format)
{
    size_t reports = 0;
    psm_context *const context = impatient_context(&reports);
    psm_source source = source_of(data, size);
    source.format = format;
    source.rate_hz = size % 4 ? 48000 : 0;
    psm_filter *filter = NULL;
    char *text = NULL;
    const psm_write_request request = {.size = sizeof request, .format = "json"};
    if (succeeded(context, psm_read_filter(context, &source, &filter)))
        succeeded(context, psm_write_filter(context, filter, &request, &text));
    free(text);
    psm_filter_free(filter);
    psm_context_free(context);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_as(data, size, NULL);
    for (size_t i = 0; psm_readable_format(i); i++)
        read_as(data, size, psm_readable_format(i));
    return 0;
}
