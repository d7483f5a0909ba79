/* The library gives the same text in Turkish, which has a decimal comma, and no i as the small form of I. */
#include <locale.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "base/text.h"
#include "formats/format.h"
#include "support/check.h"

extern char **environ;

static bool run(const char *const *words)
{
    pid_t child;
    int outcome;
    return posix_spawnp(&child, words[0], NULL, NULL, (char *const *)words, environ) == 0 &&
           waitpid(child, &outcome, 0) == child && outcome == 0;
}

/* False if this system cannot build the locale. */
static bool enter_turkish(void)
{
    char folder[] = "/tmp/polesmith-locale-XXXXXX", path[64];
    assert_non_null(mkdtemp(folder));
    psm_format(path, sizeof path, "%s/tr_TR", folder);
    setenv("LOCPATH", folder, 1);
    const bool is_built = run((const char *[]){"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", path, NULL});
    setlocale(LC_ALL, "tr_TR");
    unsetenv("LOCPATH");
    assert_true(run((const char *[]){"rm", "-r", folder, NULL}));
    return is_built;
}

/* `text` is where the call that gave `status` left its result. */
static void keep(psm_text *all, psm_status status, char **text)
{
    assert_int_equal(status, PSM_OK);
    psm_text_add(all, *text);
    free(*text);
}

static void write_every_way(psm_text *all, const psm_filter *filter)
{
    char *text = NULL;
    const char *name;
    for (size_t i = 0; (name = psm_writable_format(i)); i++) {
        const psm_write_request request = {.size = sizeof request, .format = name, .force = true};
        const psm_domain domain = psm_file_format_named(name)->domain;
        if (!domain || domain == filter->domain)
            keep(all, psm_write_filter(NULL, filter, &request, &text), &text);
    }
    for (size_t i = 0; (name = psm_response_format(i)); i++) {
        const psm_response_request request = {.size = sizeof request, .format = name, .points = 5};
        keep(all, psm_write_response(NULL, filter, &request, &text), &text);
    }
    keep(all, psm_write_report(NULL, &filter, 1, NULL, &text), &text);
}

static void read_and_write(psm_text *all, const char *input)
{
    const psm_source source = {
        .size = sizeof source, .text = input, .length = strlen(input), .rate_hz = 7350.5};
    psm_transfer *transfer = NULL;
    psm_filter *filter = NULL;
    psm_stability stability;
    char *text = NULL;
    assert_int_equal(psm_read_transfer(NULL, &source, &transfer), PSM_OK);
    for (int json = 0; json < 2; json++) {
        const psm_check_request request = {.size = sizeof request, .table = true, .json = json};
        keep(all, psm_check(NULL, transfer, &request, &stability, &text), &text);
    }
    assert_int_equal(psm_read_filter(NULL, &source, &filter), PSM_OK);
    write_every_way(all, filter);
    psm_transfer_free(transfer);
    psm_filter_free(filter);
}

static void design_and_write(psm_text *all)
{
    static const char file[] =
        "family = ELLIPTIC\npass = 1.5k\nstop = 2.5k\nripple = 0.5\natten = 40.5\nrate = 44.1k\n";
    psm_spec *spec = NULL;
    psm_filter *filter = NULL;
    assert_int_equal(psm_spec_read(NULL, file, strlen(file), NULL, &spec), PSM_OK);
    assert_int_equal(psm_design(NULL, spec, &filter), PSM_OK);
    write_every_way(all, filter);
    psm_spec_free(spec);
    psm_filter_free(filter);
}

static void write_everything(psm_text *all)
{
    static const char filter_file[] = "{\"format\": \"polesmith-filter\", \"version\": 1, \"rate\": "
                                      "7350.5, \"sos\": [[0.5, 0, 0, 1, 0.25, 0]]}";
    static const char *const inputs[] = {"(s + 0.5)/(s^3 + 2.5s^2 + 2.25s + 1.5e-1)",
                                         "GAIN = 0.5\nb = 0.25 0.5\na = 1 -0.5 0.125",
                                         "b;a\n0,25;1\n0,5;-0,5\n",
                                         "sos = [0.25 0.5 0.25 1 -0.5 0.125]",
                                         "Preamp: -1.5 dB\nFILTER 1: ON PK Fc 850.5 Hz GAIN -2,5 dB Q 1.4",
                                         "BIQUAD1, b0=0.25, b1=0.5, b2=0.25, a1=0.5, a2=-0.125",
                                         "biquad 0.25 0.5 0.25 1 -0.5 0.125",
                                         filter_file};
    for (size_t i = 0; i < PSM_COUNT(inputs); i++)
        read_and_write(all, inputs[i]);
    design_and_write(all);
}

static void the_locale_changes_nothing(void **state)
{
    (void)state;
    if (!enter_turkish()) {
        assert_null(getenv("CI"));
        skip();
    }
    assert_string_equal(localeconv()->decimal_point, ",");
    psm_text turkish = {0}, plain = {0};
    write_everything(&turkish);
    setlocale(LC_ALL, "C");
    write_everything(&plain);
    const char *const got = psm_text_view(&turkish), *const want = psm_text_view(&plain);
    size_t same = 0;
    while (got[same] && got[same] == want[same])
        same++;
    if (got[same] != want[same])
        fail_msg("'%.80s' in place of '%.80s'", got + same, want + same);
    psm_text_clear(&turkish);
    psm_text_clear(&plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_locale_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
