/* What float and fixed point do to each filter. */
#include <math.h>

#include "analysis/deviation.h"
#include "analysis/quantise.h"
#include "report/page.h"

static const double magnitude_range_db = 60;

typedef struct {
    const char *numbers, *name;
    bool is_fixed;
} storage;

static const storage storages[] = {{"f32", "float", false}, {"q31", "q31", true}, {"q15", "q15", true}};

static psm_status add_deviation(psm_context *context, psm_text *out, const psm_filter *design,
                                const psm_filter *stored)
{
    psm_deviation worst, miss;
    psm_status status = psm_worst_deviation(context, design, stored, &worst);
    if (status == PSM_OK)
        status = psm_worst_mask_miss(context, design, stored, &miss);
    if (status != PSM_OK)
        return status;
    if (isinf(worst.db))
        psm_text_add(out, "<td class=\"words unstable\">without bound");
    else if (worst.db < 1e-4)
        psm_text_add(out, "<td class=\"words\">under 0.0001 dB");
    else
        psm_text_printf(out, "<td class=\"words%s\">%.3g dB at %.5g Hz", worst.db > 0.5 ? " unstable" : "",
                        worst.db, worst.hz);
    if (miss.db >= 0.001 && isfinite(miss.db))
        psm_text_printf(out, "<small>outside the mask by %.3g dB</small>", miss.db);
    return PSM_OK;
}

/* Adds a row to `table`, and a curve to the plot if the coefficients fit. */
static psm_status try_storage(psm_context *context, const psm_filter *design, size_t index, psm_text *table,
                              psm_plot *plot)
{
    psm_quantised stored = {0};
    psm_text_add(table, "<tr><td>");
    psm_add_key(table, index + 1, storages[index].name);
    psm_status status = psm_quantise(context, design, storages[index].numbers, &stored);
    if (status == PSM_UNFIT) {
        psm_text_add(table, "<td><b class=\"unstable\">does not fit</b><td>\n");
        status = PSM_OK;
    } else if (status == PSM_OK) {
        psm_text_add(table, "<td>");
        psm_add_verdict_word(table, stored.stability.verdict);
        status = add_deviation(context, table, design, stored.filter);
        psm_sweep sweep = {0};
        if (status == PSM_OK)
            status = psm_trace_filter(context, stored.filter, (psm_span){plot->x.low, plot->x.high}, &sweep);
        psm_plot_add_sweep(plot, storages[index].name, index + 1, &sweep, PSM_MAGNITUDE);
        psm_sweep_clear(&sweep);
        psm_text_add(table, "\n");
    }
    psm_filter_free(stored.filter);
    return status;
}

static psm_status add_filter(psm_context *context, psm_page *page, const psm_entry *entry)
{
    const psm_filter *const design = entry->filter;
    const psm_span span = psm_filter_span(design);
    psm_plot plot = psm_frequency_plot(span);
    psm_sweep sweep = {0};
    psm_status status = psm_trace_filter(context, design, span, &sweep);
    psm_plot_add_sweep(&plot, "double", 0, &sweep, PSM_MAGNITUDE);
    psm_sweep_clear(&sweep);
    /* The design sets the scale, with room above it for what rounding may add. */
    psm_plot_fit_magnitude(&plot, magnitude_range_db, true);
    plot.y.high += (plot.y.high - plot.y.low) / 10;

    psm_text table = {0};
    psm_text_add(&table, "<tr><td>");
    psm_add_key(&table, 0, "double");
    psm_text_add(&table, "<td>");
    psm_add_verdict_word(&table, entry->stability.verdict);
    psm_text_add(&table, "<td>\n");
    for (size_t i = 0; status == PSM_OK && i < PSM_COUNT(storages); i++)
        if (!storages[i].is_fixed || design->domain == PSM_DOMAIN_Z)
            status = try_storage(context, design, i, &table, &plot);

    psm_open_figure(page, "wide", "Float and fixed point",
                    page->count > 1 ? entry->name : "the coefficients, rounded");
    psm_text_add(&page->out, "<div class=\"beside\">\n");
    psm_svg_inline(&page->out, &plot, "Magnitude after rounding");
    psm_text_printf(
        &page->out,
        "<div><table>\n<tr><th>Stored as<th>Verdict<th class=\"words\">Worst change\n%s</table>\n"
        "<p class=\"note\">The change is measured wherever the gain is within %d dB of its peak.</p>"
        "</div>\n</div>\n</figure>\n",
        psm_text_view(&table), PSM_COMPARED_RANGE_DB);
    page->out.failed |= table.failed;
    psm_text_clear(&table);
    psm_plot_clear(&plot);
    return status;
}

psm_status psm_add_rounding_panel(psm_context *context, psm_page *page)
{
    psm_status status = PSM_OK;
    for (size_t i = 0; status == PSM_OK && i < page->count; i++)
        status = add_filter(context, page, &page->entries[i]);
    return status;
}
