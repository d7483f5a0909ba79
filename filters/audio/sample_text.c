#include "audio/sample_text.h"

#include <math.h>

void psm_add_samples(psm_text *out, psm_sample_text *table, const double *samples, size_t count)
{
    if (table->done == 0 && table->is_json)
        psm_text_printf(out, "{\"response\": \"%s\", \"rate\": %s, \"samples\": [",
                        table->is_step ? "step" : "impulse", psm_shortest(table->rate_hz).text);
    else if (table->done == 0)
        psm_text_add(out, "time_s,amplitude\n");
    for (size_t i = 0; i < count; i++, table->done++) {
        if (table->is_json)
            psm_text_printf(out, isfinite(samples[i]) ? "%s\n  %.17g" : "%s\n  null", table->done ? "," : "",
                            samples[i]);
        else
            psm_text_printf(out, "%.15g,%.17g\n", (double)table->done / table->rate_hz, samples[i]);
    }
    if (table->done == table->length && table->is_json)
        psm_text_add(out, "\n]}\n");
}
