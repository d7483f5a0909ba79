#include "bundle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { COEFFICIENTS, RESPONSE, IMPULSE, STEP, REPORT } content;

typedef struct {
    const char *name;
    content content;
    const char *format;
} member;

static const member members[] = {{"filter.json", COEFFICIENTS, "json"},
                                 {"filter.txt", COEFFICIENTS, "text"},
                                 {"filter.sos", COEFFICIENTS, "sos"},
                                 {"response.csv", RESPONSE, "csv"},
                                 {"response.svg", RESPONSE, "svg"},
                                 {"impulse.wav", IMPULSE, "wav"},
                                 {"step.wav", STEP, "wav"},
                                 {"report.html", REPORT, NULL}};

static psm_status text_of(const invocation *call, const psm_filter *filter, const member *file, char **text)
{
    if (file->content == COEFFICIENTS) {
        const psm_write_request request = {
            .size = sizeof request, .format = file->format, .command = call->command_line};
        return psm_write_filter(call->context, filter, &request, text);
    }
    if (file->content == REPORT) {
        const psm_report_request request = {.size = sizeof request, .command = call->command_line};
        return psm_write_report(call->context, &filter, 1, &request, text);
    }
    const psm_response_request request = {.size = sizeof request, .format = file->format};
    return psm_write_response(call->context, filter, &request, text);
}

/* The lowest usual rate at which an analog filter hardly aliases, having gone quiet by Nyquist; or else the
 * highest. */
static double rate_for_analog(const psm_filter *filter)
{
    const double quiet_db = -100, highest_hz = 768000;
    double rate_hz = 48000;
    while (rate_hz < highest_hz && psm_filter_response(filter, rate_hz / 2).magnitude_db > quiet_db)
        rate_hz *= 2;
    return rate_hz;
}

static psm_status write_samples(const invocation *call, const psm_filter *filter, const member *file,
                                const char *path)
{
    const psm_impulse_request request = {.size = sizeof request,
                                         .format = file->format,
                                         .rate_hz =
                                             psm_filter_rate_hz(filter) > 0 ? 0 : rate_for_analog(filter),
                                         .step = file->content == STEP};
    const psm_status status = psm_write_impulse(call->context, filter, &request, path, NULL);
    if (status == PSM_OK || status == PSM_IO_ERROR || status == PSM_CANCELLED || status == PSM_NO_MEMORY)
        return status;
    clear_progress();
    fprintf(stderr, "polesmith: warning: %s is left out. polesmith impulse would say: %s\n", file->name,
            psm_context_message(call->context));
    return PSM_OK;
}

static psm_status write_member(const invocation *call, const void *filter, size_t index, const char *path)
{
    const member *const file = &members[index];
    if (file->content == IMPULSE || file->content == STEP)
        return write_samples(call, filter, file, path);
    char *text = NULL;
    psm_status status = text_of(call, filter, file, &text);
    if (status == PSM_OK)
        status = psm_file_write(call->context, path, text, strlen(text));
    free(text);
    return status;
}

exit_code write_bundle(const invocation *call, const psm_filter *filter, const char *directory)
{
    const char *names[COUNT(members)];
    for (size_t i = 0; i < COUNT(members); i++)
        names[i] = members[i].name;
    return write_folder(call, directory, names, COUNT(members), write_member, filter);
}
