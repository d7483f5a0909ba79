/* The prototypes against published tables, and Huber's finder against the formulas. */
#include <math.h>

#include "prototype/family.h"
#include "support/check.h"

enum { PREC = 192 };

static const psm_corner at_edge = {PSM_CORNER_EDGE, NULL};

static void make(psm_zpk *zpk, const psm_family *family, psm_shape shape, psm_corner corner)
{
    psm_zpk_init(zpk);
    assert_int_equal(psm_prototype(NULL, family, &shape, corner, PREC, zpk), PSM_OK);
}

static double distance_to_nearest_pole(const psm_zpk *zpk, double re, double im)
{
    acb_ptr roots = _acb_vec_init(2);
    double nearest = INFINITY;
    for (slong i = 0; i < zpk->poles.count; i++) {
        psm_factor_roots(roots, &zpk->poles.each[i], PREC);
        nearest = fmin(nearest,
                       hypot(psm_midpoint(acb_realref(roots)) - re, psm_midpoint(acb_imagref(roots)) - im));
    }
    _acb_vec_clear(roots, 2);
    return nearest;
}

/* The Legendre rows are in C. Bond's tables (2004), and Halpern's K in L. Paarmann's. */
static void poles_and_characteristics_match_the_tables(void **state)
{
    (void)state;
    static const struct {
        const psm_family *family;
        slong order;
        const char *k; /* in FLINT's notation: the length, then from x^0 up */
        double poles[3][2];
    } rows[] = {
        {&psm_legendre, 3, "4  0 1 -3 3", {{-0.3451856190, 0.9008656355}, {-0.6203318171, 0}}},
        {&psm_legendre,
         6,
         "7  0 0 6 -40 105 -120 50",
         {{-0.1151926790, 0.9779222345}, {-0.3089608853, 0.6981674628}, {-0.4389015496, 0.2399813521}}},
        {&psm_halpern, 3, "4  0 3 -6 4", {{-0.3183759863, 0.9807780897}, {-0.4702390723, 0}}},
        {&psm_halpern,
         6,
         "7  0 0 27 -144 306 -288 100",
         {{-0.0996370764, 1.0196751932}, {-0.2498758348, 0.7287007323}, {-0.3308413921, 0.2260071891}}},
        {&psm_ultraspherical,
         3,
         "4  0 9/16 -21/8 49/16",
         {{-0.3303096366, 0.8694163540}, {-0.6606192732, 0}}},
    };
    fmpq_t one;
    fmpq_poly_t got, want;
    fmpq_init(one);
    fmpq_one(one);
    fmpq_poly_init(got);
    fmpq_poly_init(want);
    for (size_t i = 0; i < PSM_COUNT(rows); i++) {
        const psm_shape shape = {.order = rows[i].order, .alpha = one};
        rows[i].family->characteristic(got, &shape);
        assert_int_equal(fmpq_poly_set_str(want, rows[i].k), 0);
        assert_true(fmpq_poly_equal(got, want));
        psm_zpk zpk;
        make(&zpk, rows[i].family, shape, at_edge);
        assert_int_equal(psm_factors_degree(&zpk.poles), shape.order);
        for (slong k = 0; 2 * k < shape.order; k++)
            assert_near(distance_to_nearest_pole(&zpk, rows[i].poles[k][0], rows[i].poles[k][1]), 0, 1e-10);
        psm_zpk_clear(&zpk);
    }
    fmpq_clear(one);
    fmpq_poly_clear(got);
    fmpq_poly_clear(want);
}

/* The frequencies are scipy's test values. */
static void unit_delay_bessel_has_half_power_where_published(void **state)
{
    (void)state;
    static const struct {
        slong order;
        double w;
    } rows[] = {{2, 1.361654128716130520},
                {8, 3.179617237510651330},
                {25, 5.806227623775418541},
                {50, 8.268963160013226298}};
    for (size_t i = 0; i < PSM_COUNT(rows); i++) {
        psm_zpk by_delay, by_power;
        make(&by_delay, &psm_bessel, (psm_shape){.order = rows[i].order},
             (psm_corner){PSM_CORNER_DELAY, NULL});
        make(&by_power, &psm_bessel, (psm_shape){.order = rows[i].order},
             (psm_corner){PSM_CORNER_HALF_POWER, NULL});
        assert_near(psm_zpk_gain_db(&by_delay, rows[i].w, PREC), -10 * log10(2), 1e-13);
        assert_near(psm_zpk_gain_db(&by_power, 2, PREC), psm_zpk_gain_db(&by_delay, 2 * rows[i].w, PREC),
                    1e-12);
        psm_zpk_clear(&by_delay);
        psm_zpk_clear(&by_power);
    }
}

static bool is_same_factor(const psm_factor *a, const psm_factor *b)
{
    arb_t difference;
    arb_init(difference);
    bool is_same = a->degree == b->degree;
    for (slong k = 0; k < 3 && is_same; k++) {
        arb_sub(difference, a->c + k, b->c + k, PREC);
        arb_get_abs_ubound_arf(arb_midref(difference), difference, PREC);
        is_same = arf_cmpabs_2exp_si(arb_midref(difference), -PREC / 2) < 0;
    }
    arb_clear(difference);
    return is_same;
}

static slong times_found(const psm_factors *factors, const psm_factor *wanted)
{
    slong count = 0;
    for (slong i = 0; i < factors->count; i++)
        count += is_same_factor(&factors->each[i], wanted);
    return count;
}

static void compare_finder_with_formula(const psm_family *family, psm_shape shape)
{
    psm_zpk formula, found;
    psm_zpk_init(&formula);
    psm_zpk_init(&found);
    assert_int_equal(family->roots(NULL, &shape, PREC, &formula), PSM_OK);
    assert_int_equal(psm_roots_by_finder(NULL, family, &shape, PREC, &found), PSM_OK);
    assert_int_equal(psm_factors_degree(&found.poles), shape.order);
    assert_int_equal(found.poles.count, formula.poles.count);
    for (slong i = 0; i < formula.poles.count; i++)
        assert_int_equal(times_found(&found.poles, &formula.poles.each[i]),
                         times_found(&formula.poles, &formula.poles.each[i]));
    assert_near(psm_midpoint(found.gain), psm_midpoint(formula.gain), 1e-15);
    psm_zpk_clear(&formula);
    psm_zpk_clear(&found);
}

/* For Bessel this sets the roots of theta(s) against those of the separate polynomial |theta(jw)|^2. */
static void the_finder_agrees_with_the_formulas(void **state)
{
    (void)state;
    static const slong orders[] = {1, 2, 3, 4, 7, 12, 25, 64};
    test_random random = seeded(1);
    fmpq_t ripple_db;
    fmpq_init(ripple_db);
    for (size_t i = 0; i < PSM_COUNT(orders); i++) {
        fmpq_set_si(ripple_db, random_integer(&random, 1, 600), 100);
        compare_finder_with_formula(&psm_butterworth, (psm_shape){.order = orders[i]});
        compare_finder_with_formula(&psm_butterworth,
                                    (psm_shape){.order = orders[i], .ripple_db = ripple_db});
        compare_finder_with_formula(&psm_chebyshev1, (psm_shape){.order = orders[i], .ripple_db = ripple_db});
        compare_finder_with_formula(&psm_critical, (psm_shape){.order = orders[i]});
        compare_finder_with_formula(&psm_linkwitz_riley, (psm_shape){.order = 2 * orders[i]});
        compare_finder_with_formula(&psm_bessel, (psm_shape){.order = orders[i]});
    }
    fmpq_clear(ripple_db);
}

/* K'(1), and K's leading coefficient, have known greatest values among characteristics that never fall. */
static void legendre_and_halpern_reach_their_bounds(void **state)
{
    (void)state;
    fmpq_poly_t k;
    fmpq_t value, one;
    fmpz_t binomial;
    fmpq_poly_init(k);
    fmpq_init(value);
    fmpq_init(one);
    fmpz_init(binomial);
    fmpq_one(one);
    for (slong n = 1; n <= PSM_MAX_ORDER; n++) {
        psm_legendre.characteristic(k, &(psm_shape){.order = n});
        fmpq_poly_derivative(k, k);
        fmpq_poly_evaluate_fmpq(value, k, one);
        assert_true(fmpq_equal_si(value, (n + 1) * (n + 1) / 4));

        psm_halpern.characteristic(k, &(psm_shape){.order = n});
        fmpq_poly_get_coeff_fmpq(value, k, n);
        fmpz_bin_uiui(binomial, (ulong)n - 1, (ulong)(n - 1) / 2);
        fmpz_mul(binomial, binomial, binomial);
        assert_true(fmpz_is_one(fmpq_denref(value)) && fmpz_equal(fmpq_numref(value), binomial));
    }
    fmpq_poly_clear(k);
    fmpq_clear(value);
    fmpq_clear(one);
    fmpz_clear(binomial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(poles_and_characteristics_match_the_tables),
                                       cmocka_unit_test(unit_delay_bessel_has_half_power_where_published),
                                       cmocka_unit_test(the_finder_agrees_with_the_formulas),
                                       cmocka_unit_test(legendre_and_halpern_reach_their_bounds)};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    flint_cleanup();
    return failures;
}
