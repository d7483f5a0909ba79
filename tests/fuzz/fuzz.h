/* What the libFuzzer targets share. Each is also built with replay.c, to run its saved inputs as a test. */
#ifndef PSM_TESTS_FUZZ_H
#define PSM_TESTS_FUZZ_H

#include <polesmith/polesmith.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline bool keep_it_short(void *user, const char *task, double done)
{
    (void)task, (void)done;
    size_t *const reports = user;
    return ++*reports < 200;
}

/* A context that cancels long work. `reports` starts at 0. */
static inline psm_context *impatient_context(size_t *reports)
{
    psm_context *const context = psm_context_new();
    psm_context_on_progress(context, keep_it_short, reports);
    return context;
}

/* Besides not crashing, a failure must explain itself in one line. */
static inline bool succeeded(const psm_context *context, psm_status status)
{
    if (status != PSM_OK && (!*psm_context_message(context) || strchr(psm_context_message(context), '\n')))
        abort();
    return status == PSM_OK;
}

static inline psm_source source_of(const uint8_t *data, size_t size)
{
    return (psm_source){.size = sizeof(psm_source), .text = (const char *)data, .length = size};
}

#endif
