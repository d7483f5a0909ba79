/* An approximate gcd of u and v, in double precision.
 *
 * The zeros of u are the eigenvalues of the tridiagonal matrix of the rows' recurrence. The smaller the first
 * component of an eigenvector, the nearer v is to sharing that zero. The recurrence is also well conditioned
 * near the line, however bad the coefficients are, so Newton's method on it turns such a zero into a root. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "roots/common_zeros.h"

/* These steer the search. No answer rests on them. */
enum { MOST_NEWTON_STEPS = 40, MOST_MISSES = 2, MOST_SWEEPS = 40 };

/* In units of 2^scale: f(sigma + iy) is a multiple of P[0](y) - i damping P[1](y). */
typedef struct {
    size_t degree;
    slong scale;
    double damping;
    double *offsets, *couplings;
} recurrence;

typedef struct {
    double y, first_component;
} axis_zero;

static double scaled(const arb_t x, slong scale)
{
    const slong size = arf_abs_bound_lt_2exp_si(arb_midref(x)) - scale;
    if (arb_is_zero(x) || size < -1000)
        return 0;
    arf_t unit;
    arf_init(unit);
    arf_mul_2exp_si(unit, arb_midref(x), -scale);
    const double value = arf_get_d(unit, ARF_RND_DOWN);
    arf_clear(unit);
    return value;
}

static void round_fraction(recurrence *rows, const psm_fraction *fraction)
{
    const slong degree = fraction->degree;
    arb_ptr couplings = _arb_vec_init(degree);
    rows->scale = arf_abs_bound_lt_2exp_si(arb_midref(fraction->pivots + 1));
    for (slong k = 0; k < degree; k++) {
        if (k < degree - 1)
            arf_div(arb_midref(couplings + k), arb_midref(fraction->pivots + k + 2),
                    arb_midref(fraction->pivots + k), FLINT_BITS, ARF_RND_DOWN);
        rows->scale = FLINT_MAX(rows->scale, arf_abs_bound_lt_2exp_si(arb_midref(couplings + k)) / 2);
        rows->scale = FLINT_MAX(rows->scale, arf_abs_bound_lt_2exp_si(arb_midref(fraction->offsets + k)));
    }
    rows->damping = scaled(fraction->pivots + 1, rows->scale);
    for (slong k = 0; k < degree; k++) {
        rows->offsets[k] = scaled(fraction->offsets + k, rows->scale);
        rows->couplings[k] = scaled(couplings + k, 2 * rows->scale);
    }
    _arb_vec_clear(couplings, degree);
}

/* One QR step with Wilkinson's shift on rows `top` to `last`. `side[k]` joins rows k and k + 1. */
static void sweep(axis_zero *zeros, double *side, size_t top, size_t last)
{
    const double half_gap = (zeros[last - 1].y - zeros[last].y) / 2, corner = side[last - 1];
    const double shift =
        zeros[last].y - corner * corner / (half_gap + copysign(hypot(half_gap, corner), half_gap));
    double along = zeros[top].y - shift, bulge = side[top];
    for (size_t k = top; k < last; k++) {
        const double length = sqrt(along * along + bulge * bulge);
        const double c = length > 0 ? along / length : 1, s = length > 0 ? bulge / length : 0;
        if (k > top)
            side[k - 1] = length;
        const axis_zero a = zeros[k], b = zeros[k + 1];
        const double moved = s * (b.y - a.y) + 2 * c * side[k];
        zeros[k] = (axis_zero){a.y + s * moved, c * a.first_component + s * b.first_component};
        zeros[k + 1] = (axis_zero){b.y - s * moved, c * b.first_component - s * a.first_component};
        along = side[k] = c * moved - side[k];
        if (k + 1 < last) {
            bulge = s * side[k + 1];
            side[k + 1] *= c;
        }
    }
}

static int by_first_component(const void *a, const void *b)
{
    const double x = fabs(((const axis_zero *)a)->first_component);
    const double y = fabs(((const axis_zero *)b)->first_component);
    return (x > y) - (x < y);
}

/* The zeros of u, the most nearly shared first. They are only starting points, so half a double will do. */
static void find_axis_zeros(axis_zero *zeros, const recurrence *rows)
{
    double *const side = flint_malloc(rows->degree * sizeof *side);
    for (size_t k = 0; k < rows->degree; k++) {
        zeros[k] = (axis_zero){rows->offsets[k], k == 0};
        side[k] = sqrt(rows->couplings[k]);
    }
    for (size_t last = rows->degree - 1; last > 0; last--) {
        for (int sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
            size_t top = last;
            while (top > 0 && fabs(side[top - 1]) > 0x1p-24 * (fabs(zeros[top - 1].y) + fabs(zeros[top].y)))
                top--;
            if (top == last)
                break;
            sweep(zeros, side, top, last);
        }
    }
    flint_free(side);
    qsort(zeros, rows->degree, sizeof *zeros, by_first_component);
}

static double norm1(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

/* C's own product and quotient take care of infinities, at several times the cost. */
static double complex times(double complex a, double complex b)
{
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

static double complex inverse(double complex z)
{
    const double size = 1 / norm1(z), re = creal(z) * size, im = cimag(z) * size;
    return CMPLX(re, -im) * (size / (re * re + im * im));
}

/* Newton's step for f(sigma + iy), with the `count` roots in `known` divided out. */
static double complex newton_step(const recurrence *rows, double complex y, const double complex *known,
                                  size_t count)
{
    double complex row = 1, below = 0, slope = 0, slope_below = 0;
    for (size_t k = rows->degree; k-- > 0;) {
        const double complex factor = y - CMPLX(rows->offsets[k], k == 0 ? rows->damping : 0);
        const double complex next = times(factor, row) - rows->couplings[k] * below;
        const double complex next_slope = times(factor, slope) - rows->couplings[k] * slope_below + row;
        below = row, slope_below = slope, row = next, slope = next_slope;
        const double size = norm1(slope) + norm1(below);
        if (size < 0x1p-100 || size > 0x1p100) {
            const double rescale = 1 / size;
            row *= rescale, below *= rescale, slope *= rescale, slope_below *= rescale;
        }
    }
    double complex pull = 0;
    for (size_t i = 0; i < count; i++)
        pull += inverse(y - known[i]);
    return times(row, inverse(slope - times(row, pull)));
}

/* False if the steps do not shrink fast, which is also how the noise far from the line shows. */
static bool converge(const recurrence *rows, double complex *y, const double complex *known, size_t count,
                     double *last_step)
{
    *last_step = 0;
    for (int i = 0; i < MOST_NEWTON_STEPS; i++) {
        const double complex step = newton_step(rows, *y, known, count);
        const double size = norm1(step), before = *last_step;
        if (!isfinite(size))
            return false;
        *y -= step;
        *last_step = size;
        if ((size < 1e-3 * before && size < 1e-3 * norm1(*y)) || size <= 0x1p-48 * norm1(*y))
            return true;
    }
    return false;
}

/* In y, a root's distance from the line is its imaginary part, and its conjugate is its mirror image. */
static size_t collect(double complex *roots, const recurrence *rows, const axis_zero *zeros, bool is_real)
{
    size_t count = 0;
    double complex first_miss = 0;
    int misses = 0;
    for (size_t i = 0; i < rows->degree && count < rows->degree && misses < MOST_MISSES; i++) {
        if (is_real && zeros[i].y < -0x1p-30)
            continue;
        double complex y = zeros[i].y;
        double error;
        if (!converge(rows, &y, roots, count, &error)) {
            first_miss = misses++ == 0 ? y : first_miss;
            continue;
        }
        const bool is_pair = is_real && fabs(creal(y)) > error && count + 2 <= rows->degree;
        roots[count++] = is_real && !is_pair ? CMPLX(0, cimag(y)) : y;
        if (is_pair)
            roots[count++] = -conj(y);
    }
    /* Newton's method is slow to enter a cluster, but comes near enough for the polish. */
    if (count == 0)
        roots[count++] = is_real ? CMPLX(fabs(creal(first_miss)), cimag(first_miss)) : first_miss;
    return count;
}

static int by_distance_from_line(const void *a, const void *b)
{
    const double x = cimag(*(const double complex *)a), y = cimag(*(const double complex *)b);
    return (x > y) - (x < y);
}

slong psm_estimate_near_roots(acb_ptr estimates, const psm_fraction *fraction, bool is_real)
{
    const size_t degree = (size_t)fraction->degree;
    recurrence rows = {.degree = degree,
                       .offsets = flint_malloc(degree * sizeof(double)),
                       .couplings = flint_malloc(degree * sizeof(double))};
    axis_zero *const zeros = flint_malloc(degree * sizeof *zeros);
    double complex *const roots = flint_malloc(degree * sizeof *roots);
    round_fraction(&rows, fraction);
    find_axis_zeros(zeros, &rows);
    const size_t found = collect(roots, &rows, zeros, is_real);
    qsort(roots, found, sizeof *roots, by_distance_from_line);

    slong count = 0;
    for (size_t i = 0; i < found; i++) {
        if (is_real && creal(roots[i]) < 0)
            continue;
        acb_ptr z = estimates + count++;
        acb_set_d_d(z, -cimag(roots[i]), creal(roots[i]));
        acb_mul_2exp_si(z, z, rows.scale);
        acb_add_arb(z, z, fraction->sigma, arb_bits(fraction->sigma) + 2 * FLINT_BITS);
    }
    flint_free(rows.offsets);
    flint_free(rows.couplings);
    flint_free(zeros);
    flint_free(roots);
    return count;
}
