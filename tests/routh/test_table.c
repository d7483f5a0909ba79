/* The arrays here were worked out from the recurrence, or are Huber's. */
#include <stdlib.h>

#include "routh/table.h"
#include "support/check.h"

static psm_routh_table table_of(const char *text, psm_domain domain)
{
    psm_poly *poly = NULL;
    psm_routh_table table;
    assert_int_equal(psm_poly_parse(NULL, text, &poly), PSM_OK);
    assert_int_equal(psm_routh_table_init(NULL, poly, domain, &table), PSM_OK);
    psm_poly_free(poly);
    return table;
}

static void assert_first_column(const psm_routh_table *table, const char *expected)
{
    psm_text column = {0};
    for (size_t i = 0; i < table->row_count; i++)
        psm_text_printf(&column, "%s%s", i ? " " : "", table->rows[i].cells[0].text);
    assert_string_equal(psm_text_view(&column), expected);
    psm_text_clear(&column);
}

static void hubers_first_example_has_his_continued_fraction(void **state)
{
    (void)state;
    static const char *const quotients[] = {"1/5", "5/8", "16/15", "15/8"};
    psm_routh_table table = table_of("1 5 10 10 4", PSM_DOMAIN_S);
    assert_first_column(&table, "1 5 8 15/2 4");
    assert_int_equal(table.fraction_length, 4);
    for (size_t i = 0; i < 4; i++)
        assert_string_equal(table.rows[i + 1].quotient.text, quotients[i]);
    psm_routh_table_clear(&table);
}

static void a_zero_row_takes_the_auxiliary_polynomial(void **state)
{
    (void)state;
    psm_routh_table table = table_of("(s+7)(s^2+2)(s^2+4)", PSM_DOMAIN_S);
    assert_string_equal(table.rows[2].auxiliary, "7s^4 + 42s^2 + 56");
    assert_first_column(&table, "1 7 28 21 28/3 56");
    assert_int_equal(table.fraction_length, 1);
    assert_contains(table.conclusion, "On the boundary there are 4");
    psm_routh_table_clear(&table);
}

static void a_zero_pivot_becomes_epsilon(void **state)
{
    (void)state;
    psm_routh_table table = table_of("1 1 2 2 3", PSM_DOMAIN_S);
    assert_first_column(&table, "1 1 ε -3/ε 3");
    assert_true(table.rows[2].had_zero_pivot && table.rows[3].changes_sign && table.rows[4].changes_sign);
    assert_int_equal(table.sign_changes, 2);
    psm_routh_table_clear(&table);
}

/* (1 + s)^2 - (1 - s)^2 / 4, after the root at -1 has become a factor of 2. */
static void the_substitution_in_z_is_named(void **state)
{
    (void)state;
    psm_routh_table table = table_of("(z+1)(z^2 - 1/4)", PSM_DOMAIN_Z);
    assert_contains(table.preface, "z = (1 + s)/(1 - s)");
    assert_contains(table.preface, "falls by 1");
    assert_string_equal(table.polynomial, "(3/2)s^2 + 5s + 3/2");
    psm_routh_table_clear(&table);
}

static void sign_changes_count_the_roots_or_the_table_says_otherwise(void **state)
{
    (void)state;
    test_random random = seeded(41);
    size_t misled = 0;
    for (size_t round = 0; round < rounds(3000); round++) {
        double coeffs[10] = {1};
        const size_t degree = (size_t)random_integer(&random, 1, 9);
        for (size_t k = 1; k <= degree; k++)
            coeffs[k] = (double)random_integer(&random, -1, 2);
        psm_poly *poly = NULL;
        psm_routh_table table;
        psm_root_counts counts;
        assert_int_equal(psm_poly_from_doubles(NULL, coeffs, degree, &poly), PSM_OK);
        assert_int_equal(psm_routh_table_init(NULL, poly, PSM_DOMAIN_S, &table), PSM_OK);
        assert_int_equal(psm_count_roots(NULL, poly, PSM_DOMAIN_S, &counts), PSM_OK);
        if (table.sign_changes != counts.beyond) {
            size_t zero_pivots = 0;
            for (size_t i = 0; i < table.row_count; i++)
                zero_pivots += table.rows[i].had_zero_pivot;
            assert_true(zero_pivots > 1 || (zero_pivots == 1 && counts.boundary > 0));
            assert_contains(table.conclusion, "misleads");
            misled++;
        }
        psm_routh_table_clear(&table);
        psm_poly_free(poly);
    }
    assert_true(misled > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hubers_first_example_has_his_continued_fraction),
        cmocka_unit_test(a_zero_row_takes_the_auxiliary_polynomial),
        cmocka_unit_test(a_zero_pivot_becomes_epsilon), cmocka_unit_test(the_substitution_in_z_is_named),
        cmocka_unit_test(sign_changes_count_the_roots_or_the_table_says_otherwise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
