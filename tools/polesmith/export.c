#include "export.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_SLOTS = 1024 };

const option export_options[] = {
    {"format", "NAME", "the format to write, if the extension of -o does not say", psm_writable_format},
    {"as", "NUMBERS",
     "what the target stores, where it has a choice: f32 or f64; for sigmadsp, q5.23 or q8.24", NULL},
    {"tolerance", "DB", "how far rounding may move the gain (default 0.5)", NULL},
    {"force", NULL, "write the filter even if it fails its check", NULL},
    {"name", "WORD", "the filter's name in code (default: from -o, or else filter)", NULL},
    {"slots", "N", "fill a miniDSP block up to N biquads, with ones that do nothing", NULL},
    {0}};

exit_code export_filter(const invocation *call, const psm_filter *filter)
{
    char *text = NULL, *findings = NULL;
    psm_write_request request = {.size = sizeof request,
                                 .format = option_value(call, "format"),
                                 .command = call->command_line,
                                 .path = option_value(call, "output"),
                                 .name = option_value(call, "name"),
                                 .numbers = option_value(call, "as"),
                                 .force = has_option(call, "force"),
                                 .findings = &findings};
    if (!option_number(call, "tolerance", &request.tolerance_db) ||
        !option_count(call, "slots", 1, MOST_SLOTS, &request.slots))
        return EXIT_ERROR;
    /* To the library, zero means the default. */
    if (has_option(call, "tolerance") && request.tolerance_db == 0)
        request.tolerance_db = DBL_MIN;

    exit_code code = conclude(call, psm_write_filter(call->context, filter, &request, &text));
    if (code == EXIT_DONE)
        code = deliver(call, text);
    if (code == EXIT_DONE && findings)
        fputs(findings, stderr);
    free(findings);
    return code;
}
