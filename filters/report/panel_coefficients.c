/* The sections, as rows that can be copied. */
#include <string.h>

#include "report/page.h"

static void add_rows(psm_text *out, const psm_filter *filter)
{
    size_t widths[6] = {0};
    double row[6];
    for (size_t i = 0; i < filter->count; i++) {
        psm_filter_section(filter, i, row);
        for (size_t k = 0; k < 6; k++) {
            const size_t width = strlen(psm_shortest(row[k]).text);
            widths[k] = width > widths[k] ? width : widths[k];
        }
    }
    for (size_t i = 0; i < filter->count; i++) {
        psm_filter_section(filter, i, row);
        for (size_t k = 0; k < 6; k++)
            psm_text_printf(out, "%*s%s", (int)widths[k], psm_shortest(row[k]).text, k < 5 ? "  " : "\n");
    }
}

psm_status psm_add_coefficients_panel(psm_context *context, psm_page *page)
{
    (void)context;
    psm_text *const out = &page->out;
    psm_open_figure(page, "wide long", "Coefficients", "one section a row: b0 b1 b2 a0 a1 a2");
    for (size_t i = 0; i < page->count; i++) {
        const psm_filter *const filter = page->entries[i].filter;
        psm_text_add(out, "<div class=\"code\"><p>");
        if (page->count > 1)
            psm_add_key(out, i, page->entries[i].name);
        psm_text_printf(out, "<span class=\"note\">%s</span><button hidden>Copy</button></p>\n<pre>",
                        filter->domain == PSM_DOMAIN_Z
                            ? "y[n] = b0 x[n] + b1 x[n−1] + b2 x[n−2] − a1 y[n−1] − a2 y[n−2]"
                            : "(b0 s² + b1 s + b2) / (a0 s² + a1 s + a2), with s in rad/s");
        add_rows(out, filter);
        psm_text_add(out, "</pre></div>\n");
    }
    psm_text_add(out, "</figure>\n");
    return PSM_OK;
}
