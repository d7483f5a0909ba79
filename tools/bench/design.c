/* Times psm_design in process, for design.py.
 *
 * Usage: bench_design ROUNDS KEY VALUE...  Prints the mean seconds for one design, and then its sos rows. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <polesmith/polesmith.h>

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static psm_status design(psm_context *context, int count, char *const *words, psm_filter **filter)
{
    psm_spec *const spec = psm_spec_new();
    psm_status status = spec ? PSM_OK : PSM_NO_MEMORY;
    for (int i = 0; status == PSM_OK && i + 1 < count; i += 2)
        status = psm_spec_set(context, spec, words[i], words[i + 1]);
    if (status == PSM_OK)
        status = psm_design(context, spec, filter);
    psm_spec_free(spec);
    return status;
}

int main(int argc, char **argv)
{
    const long rounds = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    if (rounds < 1) {
        fputs("usage: bench_design ROUNDS KEY VALUE...\n", stderr);
        return EXIT_FAILURE;
    }
    psm_context *const context = psm_context_new();
    psm_filter *filter = NULL;
    psm_status status = design(context, argc - 2, argv + 2, &filter); /* warms the caches, as Python's are */
    const double start_s = now_s();
    for (long round = 0; status == PSM_OK && round < rounds; round++) {
        psm_filter_free(filter);
        filter = NULL;
        status = design(context, argc - 2, argv + 2, &filter);
    }
    if (status == PSM_OK)
        printf("%.9f\n", (now_s() - start_s) / (double)rounds);
    else
        fprintf(stderr, "%s\n", psm_context_message(context));
    for (size_t i = 0; status == PSM_OK && i < psm_filter_section_count(filter); i++) {
        double row[6];
        psm_filter_section(filter, i, row);
        printf("%.17g %.17g %.17g %.17g %.17g %.17g\n", row[0], row[1], row[2], row[3], row[4], row[5]);
    }
    psm_filter_free(filter);
    psm_context_free(context);
    return status == PSM_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
