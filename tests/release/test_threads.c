/* Several threads use the whole library at once, and share one filter. CI runs this under ThreadSanitizer. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/check.h"

enum { THREADS = 4, TEXTS = 6 };

typedef struct {
    const psm_filter *shared;
    psm_status status;
    psm_root roots[4];
    char *texts[TEXTS];
} job;

static psm_status design(psm_context *context, const char *text, psm_filter **filter)
{
    psm_spec *spec = NULL;
    psm_status status = psm_spec_read(context, text, strlen(text), NULL, &spec);
    if (status == PSM_OK)
        status = psm_design(context, spec, filter);
    psm_spec_free(spec);
    return status;
}

static psm_status solve_and_check(psm_context *context, job *work)
{
    static const char text[] = "(s+1)/((s^2+0.1s+1)^2 (s^7+3s+1))";
    const psm_source source = {.size = sizeof source, .text = text, .length = strlen(text)};
    const psm_solve_request request = {.size = sizeof request, .digits = 50, .explain = true};
    psm_transfer *transfer = NULL;
    psm_solution *solution = NULL;
    psm_stability stability;
    size_t count;
    psm_status status = psm_roots((const double[]){1, 8, 42, 80, 125}, 4, work->roots, &count);
    if (status == PSM_OK)
        status = psm_read_transfer(context, &source, &transfer);
    if (status == PSM_OK)
        status = psm_check(context, transfer, NULL, &stability, work->texts);
    if (status == PSM_OK)
        status = psm_solve_poles(context, transfer, &request, &solution);
    if (status == PSM_OK)
        work->texts[1] = strdup(psm_solution_explanation(solution));
    psm_solution_free(solution);
    psm_transfer_free(transfer);
    return status;
}

static psm_status measure(psm_context *context, job *work)
{
    char path[] = "/tmp/polesmith-threads-XXXXXX";
    close(mkstemp(path));
    psm_audio *audio = NULL;
    psm_status status = psm_write_impulse(context, work->shared, NULL, path, NULL);
    if (status == PSM_OK)
        status = psm_audio_open(context, path, &audio);
    if (status == PSM_OK)
        status = psm_write_audio_response(context, audio, NULL, work->texts + 2);
    psm_audio_free(audio);
    remove(path);
    return status;
}

static psm_status design_and_export(psm_context *context, job *work)
{
    const psm_write_request json = {.size = sizeof json, .format = "json"};
    const psm_write_request fixed = {.size = sizeof fixed, .format = "cmsis-q31"};
    psm_filter *own = NULL;
    psm_status status = design(context, "family = legendre\norder = 9\nfreq = 3k\nrate = 48000\n", &own);
    if (status == PSM_OK)
        status = psm_write_filter(context, own, &fixed, work->texts + 3);
    if (status == PSM_OK)
        status = psm_write_filter(context, work->shared, &json, work->texts + 4);
    if (status == PSM_OK)
        status = psm_write_report(context, &work->shared, 1, NULL, work->texts + 5);
    psm_filter_free(own);
    return status;
}

static void *run(void *user)
{
    job *const work = user;
    psm_context *const context = psm_context_new();
    work->status = solve_and_check(context, work);
    if (work->status == PSM_OK)
        work->status = measure(context, work);
    if (work->status == PSM_OK)
        work->status = design_and_export(context, work);
    psm_context_free(context);
    psm_release_thread();
    return NULL;
}

static void threads_get_what_one_thread_gets(void **state)
{
    (void)state;
    psm_filter *shared = NULL;
    assert_int_equal(design(NULL,
                            "family = elliptic\npass = 2k\nstop = 3k\nripple = 1\natten = 50\nrate = 48000\n",
                            &shared),
                     PSM_OK);
    job jobs[THREADS + 1];
    pthread_t threads[THREADS];
    for (size_t i = 0; i <= THREADS; i++)
        jobs[i] = (job){.shared = shared};
    for (size_t i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(threads + i, NULL, run, jobs + i), 0);
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);

    const job *const alone = jobs + THREADS;
    run(jobs + THREADS);
    for (job *work = jobs; work <= alone; work++) {
        assert_int_equal(work->status, PSM_OK);
        assert_memory_equal(work->roots, alone->roots, sizeof work->roots);
        for (size_t k = 0; k < TEXTS; k++) {
            assert_string_equal(work->texts[k], alone->texts[k]);
            free(work->texts[k]);
        }
    }
    psm_filter_free(shared);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_get_what_one_thread_gets)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
