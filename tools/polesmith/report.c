/* polesmith report: one HTML page on one filter or several. */
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "command.h"

static const option report_options[] = {
    {"title", "TEXT", "the heading of the page", NULL},
    {"sum", NULL, "draw the sum of the filters (default: if they look like a crossover)", NULL},
    {0}};

/* A file goes by the last part of its path, unless another has the same. */
static const char *name_of(const invocation *call, size_t index)
{
    const char *const operand = operand_at(call, index);
    if (!operand || strcmp(operand, "-") == 0)
        return NULL;
    const char *const slash = strrchr(operand, '/');
    if (!slash || access(operand, F_OK) != 0)
        return operand;
    for (size_t i = 0; i < call->operand_count; i++) {
        const char *const other = call->operands[i], *const other_slash = strrchr(other, '/');
        if (i != index && strcmp(other_slash ? other_slash + 1 : other, slash + 1) == 0)
            return operand;
    }
    return slash + 1;
}

static exit_code run(const invocation *call)
{
    const size_t count = call->operand_count > 0 ? call->operand_count : 1;
    if (count > PSM_MAX_REPORT_FILTERS)
        return complain("a report has a limit of %d filters, and this is %zu; make two",
                        PSM_MAX_REPORT_FILTERS, count);
    if (output_is_terminal(call))
        return complain("the report is a web page; give it a file, such as -o report.html");
    psm_filter *filters[PSM_MAX_REPORT_FILTERS] = {NULL};
    const char *names[PSM_MAX_REPORT_FILTERS] = {NULL};
    exit_code code = EXIT_DONE;
    for (size_t i = 0; code == EXIT_DONE && i < count; i++) {
        names[i] = name_of(call, i);
        code = load_filter(call, operand_at(call, i), &filters[i]);
    }
    const psm_report_request request = {.size = sizeof request,
                                        .names = names,
                                        .title = option_value(call, "title"),
                                        .command = call->command_line,
                                        .sum = has_option(call, "sum")};
    char *html = NULL;
    if (code == EXIT_DONE)
        code = conclude(call, psm_write_report(call->context, (const psm_filter *const *)filters, count,
                                               &request, &html));
    for (size_t i = 0; i < count; i++)
        psm_filter_free(filters[i]);
    return code == EXIT_DONE ? deliver(call, html) : code;
}

const command report_command = {
    .name = "report",
    .operands = "INPUT...",
    .most_operands = SIZE_MAX,
    .summary = "Write one HTML page with a filter's verdict, plots and coefficients",
    .details = "The page needs no other file and no network. Several inputs are drawn over one another.",
    .examples = "polesmith design --family bessel --order 6 --freq 1k --rate 48000 -o bessel.json\n"
                "polesmith report bessel.json -o report.html\n"
                "polesmith design --family legendre --order 6 --freq 1k --rate 48000 -o legendre.json\n"
                "polesmith report bessel.json legendre.json --title 'Two low-pass filters' -o both.html\n",
    .option_tables = {report_options, input_options, output_options},
    .run = run};
