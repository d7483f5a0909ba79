/* Matrices. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t reports = 0;
    psm_context *const context = impatient_context(&reports);
    psm_source source = source_of(data, size);
    source.domain = size % 2 ? PSM_DOMAIN_S : PSM_DOMAIN_Z;
    psm_stability stability;
    psm_definiteness definiteness;
    char *text = NULL;
    succeeded(context, psm_check_matrix(context, &source, NULL, &stability, &definiteness, &text));
    free(text);
    psm_context_free(context);
    return 0;
}
