/* What the command does, done through the public headers alone. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/check.h"

static psm_source source_of(const char *text, psm_domain domain)
{
    return (psm_source){.size = sizeof(psm_source), .text = text, .length = strlen(text), .domain = domain};
}

static psm_transfer *transfer_of(const char *text, psm_domain domain)
{
    const psm_source source = source_of(text, domain);
    psm_transfer *transfer = NULL;
    assert_int_equal(psm_read_transfer(NULL, &source, &transfer), PSM_OK);
    return transfer;
}

static psm_verdict verdict_of(const char *text, psm_domain domain)
{
    psm_transfer *const transfer = transfer_of(text, domain);
    psm_stability stability;
    assert_int_equal(psm_check(NULL, transfer, NULL, &stability, NULL), PSM_OK);
    psm_transfer_free(transfer);
    return stability.verdict;
}

static void sections_that_share_a_boundary_pole_are_unstable(void **state)
{
    (void)state;
    assert_int_equal(verdict_of("1 0 0 1 -1 0\n1 0 0 1 1 0", PSM_DOMAIN_Z), PSM_MARGINAL);
    assert_int_equal(verdict_of("1 0 0 1 -1 0\n1 0 0 1 0 -1", PSM_DOMAIN_Z), PSM_UNSTABLE);
}

/* The constant term of the denominator, as it is stored. */
static double stored(const char *text, const char *numbers, int expected_shift)
{
    psm_transfer *const transfer = transfer_of(text, PSM_DOMAIN_Z), *rounded = NULL;
    psm_poly *denominator = NULL;
    int post_shift = -1;
    double value = NAN;
    if (psm_transfer_round(NULL, transfer, numbers, &rounded, &post_shift) == PSM_OK) {
        assert_int_equal(post_shift, expected_shift);
        assert_int_equal(psm_transfer_denominator(NULL, rounded, &denominator), PSM_OK);
        psm_poly_coefficient(denominator, 0, &value, NULL);
    }
    psm_poly_free(denominator);
    psm_transfer_free(rounded);
    psm_transfer_free(transfer);
    return value;
}

static void storages_round_to_nearest_once(void **state)
{
    (void)state;
    assert_near(stored("1 0.1", "f32", 0), 0.1F, 0);
    assert_near(stored("1 0.1", "f64", 0), 0.1, 0);
    /* Just above a tie of floats. By way of a double it would round down. */
    assert_near(stored("z + 1 + 2^-24 + 2^-80", "f32", 0), 1 + 0x1p-23, 0);
    assert_near(stored("1 1e-45", "f32", 0), 0x1p-149, 0);
    assert_near(stored("1 0.1", "q15", 0), 3277 / 32768.0, 0);
    assert_near(stored("1 -1.5 0.1", "q15", 1), 1638 / 16384.0, 0);
    assert_near(stored("2 -3 0.2", "q31", 1), 107374182 * 0x1p-30, 0);
    assert_near(stored("1 0.375", "q2.2", 0), 0.5, 0);
    assert_near(stored("1 0.125", "q2.2", 0), 0, 0);
    assert_near(stored("1 -2", "q2.14", 0), -2, 0);
    assert_true(isnan(stored("1 2", "q2.14", 0)) && isnan(stored("1 1e39", "f32", 0)));
}

/* A value lies in a range just when the polynomial with that value is stable. */
static void ranges_agree_with_verdicts_at_many_values(void **state)
{
    (void)state;
    test_random random = seeded(46);
    size_t stable_values = 0;
    for (size_t round = 0; round < rounds(60); round++) {
        const psm_domain domain = round % 2 ? PSM_DOMAIN_Z : PSM_DOMAIN_S;
        char terms[64], text[256];
        snprintf(terms, sizeof terms, "(%ldx^%ld + %ld%s)", random_integer(&random, 1, 4),
                 random_integer(&random, 1, 3), random_integer(&random, -4, 4), round % 5 ? "" : "i");
        const char *const base = domain == PSM_DOMAIN_Z ? "(2x + 1)(3x^2 - x + 2)" : "(x + 1)(x^2 + x + 9)";
        const long power = random_integer(&random, 0, 2), weight = random_integer(&random, -2, 2);
        snprintf(text, sizeof text, "%s + K%s + %ldK^2x^%ld", base, terms, weight, power);
        const psm_source source = source_of(text, domain);
        psm_range *ranges = NULL;
        size_t count = 0;
        assert_int_equal(psm_check_parameter(NULL, &source, "K", NULL, &ranges, &count, NULL), PSM_OK);
        for (size_t trial = 0; trial < 40; trial++) {
            double value = random_uniform(&random, -8, 8);
            if (trial < 4 * count) /* just to each side of each end */
                value =
                    (trial % 2 ? ranges[trial / 4].low : ranges[trial / 4].high) + (trial & 2 ? 1e-9 : -1e-9);
            if (isinf(value))
                value = copysign(1e9, value);
            bool is_inside = false;
            for (size_t i = 0; i < count; i++)
                is_inside |= ranges[i].low < value && value < ranges[i].high;
            snprintf(text, sizeof text, "%s + (%.17g)%s + %ld(%.17g)^2x^%ld", base, value, terms, weight,
                     value, power);
            assert_int_equal(verdict_of(text, domain) == PSM_STABLE, is_inside);
            stable_values += is_inside;
        }
        free(ranges);
    }
    assert_true(stable_values > 200);
}

enum { ROWS = 5 };

/* Adds a multiple of one row to another, and does the inverse to the columns. */
static void shear(long matrix[ROWS][ROWS], test_random *random)
{
    const long from = random_integer(random, 0, ROWS - 1),
               to = (from + random_integer(random, 1, ROWS - 1)) % ROWS;
    const long multiple = random_integer(random, -2, 2);
    for (size_t k = 0; k < ROWS; k++)
        matrix[to][k] += multiple * matrix[from][k];
    for (size_t k = 0; k < ROWS; k++)
        matrix[k][from] -= multiple * matrix[k][to];
}

/* Two equal rotations, coupled or not, have +i and -i twice. Those are on the boundary in s and in z. */
static void jordan_blocks_decide_in_any_basis(void **state)
{
    (void)state;
    test_random random = seeded(47);
    for (size_t round = 0; round < rounds(40); round++) {
        const long coupling = (long)(round / 2 % 2);
        long matrix[ROWS][ROWS] = {{0, 2, coupling, 0, 0},
                                   {-2, 0, 0, coupling, 0},
                                   {0, 0, 0, 2, 0},
                                   {0, 0, -2, 0, 0},
                                   {0, 0, 0, 0, -1}};
        for (size_t i = 0; i < 10; i++)
            shear(matrix, &random);
        char text[1024] = "";
        for (size_t i = 0, used = 0; i < (size_t)ROWS * ROWS; i++)
            used += (size_t)snprintf(text + used, sizeof text - used, "%ld/2%c", matrix[i / ROWS][i % ROWS],
                                     i % ROWS == ROWS - 1 ? '\n' : ' ');
        const psm_source source = source_of(text, round % 2 ? PSM_DOMAIN_Z : PSM_DOMAIN_S);
        psm_stability stability;
        psm_definiteness definiteness;
        assert_int_equal(psm_check_matrix(NULL, &source, NULL, &stability, &definiteness, NULL), PSM_OK);
        assert_int_equal(stability.verdict, coupling ? PSM_UNSTABLE : PSM_MARGINAL);
        assert_true(stability.stable_poles == 1 && stability.boundary_poles == 4);
    }
}

static bool note_until_line_four(void *user, size_t line, psm_status status, const psm_stability *stability)
{
    char *const notes = user;
    const size_t used = strlen(notes);
    snprintf(notes + used, 64 - used, "%zu %s;", line,
             status == PSM_OK ? psm_verdict_text(stability->verdict) : "error");
    return line < 4;
}

static void a_batch_reports_each_line_until_it_is_stopped(void **state)
{
    (void)state;
    static const char lines[] = "1 2\n\n1 ?\n1 0\n1 -2\n";
    char path[] = "/tmp/polesmith-lines-XXXXXX", notes[64] = "";
    close(mkstemp(path));
    assert_int_equal(psm_file_write(NULL, path, lines, strlen(lines)), PSM_OK);
    const psm_source hints = {.size = sizeof hints, .domain = PSM_DOMAIN_S};
    const psm_status status = psm_check_lines(NULL, path, &hints, NULL, note_until_line_four, notes);
    unlink(path);
    assert_int_equal(status, PSM_OK);
    assert_string_equal(notes, "1 stable;3 error;4 marginal;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(sections_that_share_a_boundary_pole_are_unstable),
                                       cmocka_unit_test(storages_round_to_nearest_once),
                                       cmocka_unit_test(ranges_agree_with_verdicts_at_many_values),
                                       cmocka_unit_test(jordan_blocks_decide_in_any_basis),
                                       cmocka_unit_test(a_batch_reports_each_line_until_it_is_stopped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
