/* Encodings, lists, expressions and saved arrays. */
#include "fuzz.h"

/* A polynomial that was read must be read again from its own text, unchanged. */
static void check_round_trip(psm_context *context, const psm_poly *poly)
{
    char *text = NULL;
    psm_poly *again = NULL, *difference = NULL;
    if (psm_poly_text(context, poly, "x", &text) == PSM_OK) {
        const psm_status status = psm_poly_parse(context, text, &again);
        if (status != PSM_OK && status != PSM_OVER_LIMIT)
            abort();
    }
    if (again && psm_poly_subtract(context, poly, again, &difference) == PSM_OK &&
        psm_poly_degree(difference) >= 0)
        abort();
    psm_poly_free(difference);
    psm_poly_free(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t reports = 0;
    psm_context *const context = impatient_context(&reports);
    psm_source source = source_of(data, size);
    source.domain = (psm_domain)(size % 3);
    psm_transfer *transfer = NULL;
    psm_poly *poly = NULL;
    if (succeeded(context, psm_read_transfer(context, &source, &transfer)) &&
        succeeded(context, psm_transfer_denominator(context, transfer, &poly)))
        check_round_trip(context, poly);
    psm_poly_free(poly);
    psm_transfer_free(transfer);
    psm_context_free(context);
    return 0;
}
