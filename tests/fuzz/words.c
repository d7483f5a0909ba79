/* The values of options: frequencies, number formats, mistyped words, and --num with --den. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t reports = 0;
    psm_context *const context = impatient_context(&reports);
    char *const word = strndup((const char *)data, size);
    double hz;
    succeeded(context, psm_parse_hz(context, "--freq", word, &hz));
    psm_nearest_word(word, (const char *[]){"lowpass", "q", "linkwitz-transform"}, 3);

    psm_source source = {
        .size = sizeof source, .numerator = word, .denominator = "1 -1.5 0.7", .rate_hz = 48000};
    psm_transfer *transfer = NULL, *rounded = NULL;
    if (!succeeded(context, psm_read_transfer(context, &source, &transfer))) {
        source.numerator = NULL;
        psm_read_transfer(context, &source, &transfer);
    }
    succeeded(context, psm_transfer_round(context, transfer, word, &rounded, NULL));
    psm_transfer_free(rounded);
    psm_transfer_free(transfer);
    free(word);
    psm_context_free(context);
    return 0;
}
