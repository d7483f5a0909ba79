/* Corrects a magnitude with further sections.
 *
 * With x = sin^2(w / 2), a section's squared gain is (n0 + n1 x + n2 x^2) / (1 + d1 x + d2 x^2). Setting that
 * equal to the missing power R, and multiplying out, leaves a linear least-squares problem. */
#include "design/mapping.h"

enum { MOST_CORRECTIONS = 4, UNKNOWNS = 5, REWEIGHTINGS = 4 };

static const double close_enough_db = 0.04;
static const double worthwhile_share = 0.7; /* of the error, which a section must get below */

typedef struct {
    double top[3], bottom[3];
    double error_db; /* infinite if no stable section has this gain */
} correction;

static double at(const double c[3], double w)
{
    const double x = pow(sin(w / 2), 2);
    return c[0] + x * (c[1] + x * c[2]);
}

static double gain_db(const correction *section, double w)
{
    return 10 * log10(at(section->top, w) / at(section->bottom, w));
}

/* With t = tan(w / 2), x = t^2 / (1 + t^2). This is the quadratic times (1 + t^2)^2, in powers of t^2. */
static void in_t(const double c[3], double powers[3])
{
    powers[0] = c[0];
    powers[1] = 2 * c[0] + c[1];
    powers[2] = c[0] + c[1] + c[2];
}

/* The margins keep a root from coming within rounding of the unit circle. */
static bool is_positive(const double c[3])
{
    double powers[3];
    in_t(c, powers);
    return powers[0] > 0 && powers[2] > 1e-9 * powers[0] && powers[1] > -1.999 * sqrt(powers[0] * powers[2]);
}

static double worst_error_db(const correction *section, const psm_trace *trace, const double *missing_db)
{
    if (!is_positive(section->top) || !is_positive(section->bottom))
        return INFINITY;
    const double offset_db = missing_db[trace->count] - gain_db(section, trace->reference_w);
    double worst_db = 0;
    for (size_t i = 0; i < trace->count; i++)
        worst_db = fmax(worst_db, fabs(missing_db[i] - gain_db(section, trace->w[i]) - offset_db));
    return worst_db;
}

/* One row for each point. Dividing by the last denominator found turns the residual into a relative error. */
static void set_equations(arb_mat_t rows, const psm_trace *trace, const double *missing_db,
                          const correction *last)
{
    for (size_t i = 0; i < trace->count; i++) {
        const double x = pow(sin(trace->w[i] / 2), 2);
        const double inverse_r = pow(10, (missing_db[trace->count] - missing_db[i]) / 10);
        const double terms[UNKNOWNS + 1] = {inverse_r, x * inverse_r, x * x * inverse_r, -x, -x * x, 1};
        const double weight = 1 / fabs(at(last->bottom, trace->w[i]));
        for (slong k = 0; k <= UNKNOWNS && isfinite(inverse_r * weight); k++)
            arb_set_d(arb_mat_entry(rows, (slong)i, k), weight * terms[k]);
    }
}

/* The normal equations are ill conditioned, which the working precision absorbs. */
static correction least_squares(const psm_trace *trace, const double *missing_db, const correction *last,
                                slong unknowns, slong prec)
{
    const slong points = (slong)trace->count;
    arb_mat_t rows, columns, normal, right;
    arb_mat_init(rows, points, UNKNOWNS + 1);
    arb_mat_init(columns, UNKNOWNS + 1, points);
    arb_mat_init(normal, unknowns, unknowns);
    arb_mat_init(right, unknowns, 1);
    set_equations(rows, trace, missing_db, last);
    arb_mat_transpose(columns, rows);
    for (slong i = 0; i < unknowns; i++)
        for (slong k = 0; k <= unknowns; k++)
            arb_dot(k < unknowns ? arb_mat_entry(normal, i, k) : arb_mat_entry(right, i, 0), NULL, 0,
                    arb_mat_entry(columns, i, 0), 1, arb_mat_entry(columns, k < unknowns ? k : UNKNOWNS, 0),
                    1, points, prec);
    correction found = {.bottom = {1}};
    if (arb_mat_solve(right, normal, right, prec))
        for (slong k = 0; k < unknowns; k++)
            *(k < 3 ? &found.top[k] : &found.bottom[k - 2]) = psm_midpoint(arb_mat_entry(right, k, 0));
    found.error_db = worst_error_db(&found, trace, missing_db);
    arb_mat_clear(rows);
    arb_mat_clear(columns);
    arb_mat_clear(normal);
    arb_mat_clear(right);
    return found;
}

/* The best fit may have a root on the unit circle, so fits with fewer poles are tried too. */
static correction best_correction(const psm_trace *trace, const double *missing_db, correction best,
                                  slong prec)
{
    const correction flat = best;
    for (slong unknowns = UNKNOWNS; unknowns >= 2; unknowns--) {
        correction last = flat;
        for (int round = 0; round < (unknowns > 3 ? REWEIGHTINGS : 1); round++) {
            last = least_squares(trace, missing_db, &last, unknowns, prec);
            if (last.error_db < best.error_db)
                best = last;
        }
    }
    return best;
}

static void add_half(psm_factors *factors, const double c[3], slong prec)
{
    double powers[3];
    in_t(c, powers);
    psm_factor half;
    psm_factor_init(&half);
    half.degree = 2;
    for (slong k = 0; k < 3; k++)
        arb_set_d(half.c + k, powers[k]);
    psm_factor_take_stable_half(&half, prec);
    psm_factors_add_split(factors, &half, prec);
    psm_factor_clear(&half);
}

void psm_correct_magnitude(psm_zpk *digital, const psm_trace *trace, double *missing_db, slong prec)
{
    psm_zpk sections;
    psm_zpk_init(&sections);
    for (int count = 0; count < MOST_CORRECTIONS; count++) {
        correction flat = {{1}, {1}, 0};
        flat.error_db = worst_error_db(&flat, trace, missing_db);
        if (flat.error_db <= close_enough_db)
            break;
        const correction best = best_correction(trace, missing_db, flat, prec);
        if (best.error_db >= worthwhile_share * flat.error_db)
            break;
        add_half(&sections.zeros, best.top, prec);
        add_half(&sections.poles, best.bottom, prec);
        for (size_t i = 0; i <= trace->count; i++)
            missing_db[i] -= gain_db(&best, i < trace->count ? trace->w[i] : trace->reference_w);
    }
    psm_zpk_substitute(&sections, 1, -1, 1, 1, prec);
    psm_zpk_multiply(digital, &sections, prec);
    psm_zpk_clear(&sections);
}
