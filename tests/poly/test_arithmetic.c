/* The public arithmetic, through the public headers alone. */
#include <stdio.h>
#include <stdlib.h>

#include "support/check.h"

static psm_poly *parsed(const char *text)
{
    psm_poly *poly = NULL;
    assert_int_equal(psm_poly_parse(NULL, text, &poly), PSM_OK);
    return poly;
}

/* Frees the polynomial. */
static void assert_is(psm_poly *poly, const char *expected)
{
    char *text = NULL;
    assert_int_equal(psm_poly_text(NULL, poly, "x", &text), PSM_OK);
    assert_string_equal(text, expected);
    free(text);
    psm_poly_free(poly);
}

typedef psm_status (*operation)(psm_context *, const psm_poly *, const psm_poly *, psm_poly **);

/* Frees both operands. */
static psm_poly *apply(operation function, psm_poly *a, psm_poly *b)
{
    psm_poly *result = NULL;
    assert_int_equal(function(NULL, a, b, &result), PSM_OK);
    psm_poly_free(a);
    psm_poly_free(b);
    return result;
}

static void each_operation_is_exact(void **state)
{
    (void)state;
    assert_is(apply(psm_poly_add, parsed("0.1 1"), parsed("0.2 -1")), "0.3x");
    assert_is(apply(psm_poly_subtract, parsed("1 2"), parsed("x + 2")), "0");
    assert_is(apply(psm_poly_multiply, parsed("1 i"), parsed("1 -i")), "x^2 + 1");
    assert_is(apply(psm_poly_gcd, parsed("(x-1)^2(x+2)"), parsed("3(x-1)(x+5)")), "x - 1");
    assert_is(apply(psm_poly_gcd, parsed("x^2 + 4"), parsed("(x - 2i)(x + 1)")), "x + (-2i)");
    assert_is(apply(psm_poly_shift, parsed("1 4 5 6"), parsed("-1/2")), "x^3 + (5/2)x^2 + (7/4)x + 35/8");
    assert_is(apply(psm_poly_evaluate, parsed("1 4 5 6"), parsed("-3")), "0");
    assert_is(apply(psm_poly_evaluate, parsed("1 0 0"), parsed("1+2i")), "-3+4i");
    psm_poly *const cubic = parsed("1 4 5 6"), *slope = NULL;
    assert_int_equal(psm_poly_derivative(NULL, cubic, &slope), PSM_OK);
    double re = 0, im = 1;
    psm_poly_coefficient(slope, 1, &re, &im);
    assert_true(psm_poly_degree(slope) == 2 && re == 8 && im == 0);
    assert_is(slope, "3x^2 + 8x + 5");
    psm_poly_free(cubic);
}

static void the_notes_long_division(void **state)
{
    (void)state;
    psm_poly *const a = parsed("-2 4 -5 7"), *const b = parsed("3 -5 -6"), *quotient = NULL,
                    *remainder = NULL;
    assert_int_equal(psm_poly_divide(NULL, a, b, &quotient, &remainder), PSM_OK);
    assert_is(quotient, "-(2/3)x + 2/9");
    assert_is(remainder, "-(71/9)x + 25/3");
    psm_poly_free(a);
    psm_poly_free(b);
}

static psm_poly *random_poly(test_random *random, long degree)
{
    char text[256] = "1+1i";
    for (int used = 4; degree-- > 0;)
        used += snprintf(text + used, sizeof text - (size_t)used, " %ld/7%+ldi",
                         random_integer(random, -99, 99), random_integer(random, -2, 2));
    return parsed(text);
}

static void division_and_printing_can_be_undone(void **state)
{
    (void)state;
    test_random random = seeded(45);
    for (size_t round = 0; round < rounds(200); round++) {
        psm_poly *const a = random_poly(&random, random_integer(&random, 0, 9));
        psm_poly *const b = random_poly(&random, random_integer(&random, 0, 5));
        psm_poly *quotient = NULL, *remainder = NULL;
        char *text = NULL;
        assert_int_equal(psm_poly_divide(NULL, a, b, &quotient, &remainder), PSM_OK);
        assert_true(psm_poly_degree(remainder) < psm_poly_degree(b));
        assert_int_equal(psm_poly_text(NULL, a, "s", &text), PSM_OK);
        psm_poly *const whole = apply(psm_poly_add, apply(psm_poly_multiply, quotient, b), remainder);
        assert_is(apply(psm_poly_subtract, whole, parsed(text)), "0");
        free(text);
        psm_poly_free(a);
    }
}

static void bad_operands_are_refused(void **state)
{
    (void)state;
    psm_poly *const zero = parsed("0"), *const long_one = parsed("x^600 + 1"),
                    *const huge = parsed("1e99999");
    psm_poly *result = NULL, *other = NULL;
    assert_int_equal(psm_poly_divide(NULL, long_one, zero, &result, &other), PSM_BAD_INPUT);
    assert_int_equal(psm_poly_evaluate(NULL, long_one, long_one, &result), PSM_BAD_INPUT);
    assert_int_equal(psm_poly_multiply(NULL, long_one, long_one, &result), PSM_OVER_LIMIT);
    assert_int_equal(psm_poly_shift(NULL, long_one, huge, &result), PSM_OVER_LIMIT);
    assert_int_equal(psm_poly_parse(NULL, "1/(s+1)", &result), PSM_BAD_INPUT);
    assert_null(result);
    psm_poly_free(zero);
    psm_poly_free(long_one);
    psm_poly_free(huge);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_operation_is_exact), cmocka_unit_test(the_notes_long_division),
        cmocka_unit_test(division_and_printing_can_be_undone), cmocka_unit_test(bad_operands_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
