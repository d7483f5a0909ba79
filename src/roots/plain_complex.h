/* Complex arithmetic by the plain formulas. C's own takes care of infinities, at several times the cost. */
#ifndef PSM_ROOTS_PLAIN_COMPLEX_H
#define PSM_ROOTS_PLAIN_COMPLEX_H

#include <complex.h>
#include <math.h>

/* glibc defines it for gcc alone. */
#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

static inline double psm_norm1(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

static inline double complex psm_times(double complex a, double complex b)
{
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double complex psm_over(double complex a, double complex b)
{
    const double square = creal(b) * creal(b) + cimag(b) * cimag(b);
    return square > 0x1p-900 && square < 0x1p900 ? psm_times(a, conj(b) * (1 / square)) : a / b;
}

#endif
