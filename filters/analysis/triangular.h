/* The exponential of a complex lower triangular matrix, stored in n rows of n.
 *
 * Powers of it are kept less the identity, which would take the digits of a slow pole. */
#ifndef PSM_ANALYSIS_TRIANGULAR_H
#define PSM_ANALYSIS_TRIANGULAR_H

#include <complex.h>
#include <stddef.h>

/* sum += row matrix, where only the first `length` of the row are not zero. */
void psm_triangular_add_product(double complex *restrict sum, const double complex *row, size_t length,
                                const double complex *matrix, size_t n);

/* Sets e, which starts as zero, to exp(a / 2^k) - I, and gives k. It spoils `a`, and works in n numbers at
 * `row`. */
int psm_triangular_exp_root(double complex *a, double complex *e, size_t n, double complex *row);

/* e = (e + I)^2 - I. */
void psm_triangular_square(double complex *e, size_t n, double complex *row);

#endif
