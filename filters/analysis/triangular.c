#include "analysis/triangular.h"

#include <math.h>
#include <string.h>

#include "roots/plain_complex.h"

void psm_triangular_add_product(double complex *restrict sum, const double complex *row, size_t length,
                                const double complex *matrix, size_t n)
{
    for (size_t k = 0; k < length; k++) {
        if (row[k] == 0)
            continue;
        for (size_t j = 0; j <= k; j++)
            sum[j] += psm_times(row[k], matrix[k * n + j]);
    }
}

/* Row i needs only the rows up to it, so this works upward in place. */
void psm_triangular_square(double complex *e, size_t n, double complex *row)
{
    for (size_t i = n; i-- > 0;) {
        for (size_t k = 0; k <= i; k++)
            row[k] = 2 * e[i * n + k];
        psm_triangular_add_product(row, e + i * n, i + 1, e, n);
        memcpy(e + i * n, row, (i + 1) * sizeof *row);
    }
}

/* Halves A until its norm is below 1/16, and says how often. */
static int shrink(double complex *a, size_t n)
{
    double norm = 0;
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        for (size_t k = 0; k <= i; k++)
            sum += cabs(a[i * n + k]);
        norm = fmax(norm, sum);
    }
    const int halvings = isfinite(norm) && norm >= 1.0 / 16 ? ilogb(norm) + 5 : 0;
    for (size_t i = 0; i < n * n; i++)
        a[i] *= ldexp(1, -halvings);
    return halvings;
}

/* e = exp(A) - I, by Horner's rule on the series. For a small A, the terms left out are below 2^-58 of it. */
static void sum_series(const double complex *a, double complex *e, size_t n, double complex *row)
{
    for (int term = 9; term > 0; term--) {
        for (size_t i = n; i-- > 0;) {
            memcpy(row, a + i * n, (i + 1) * sizeof *row);
            psm_triangular_add_product(row, a + i * n, i + 1, e, n);
            for (size_t k = 0; k <= i; k++)
                e[i * n + k] = row[k] / term;
        }
    }
}

int psm_triangular_exp_root(double complex *a, double complex *e, size_t n, double complex *row)
{
    const int halvings = shrink(a, n);
    sum_series(a, e, n, row);
    return halvings;
}
