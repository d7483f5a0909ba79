/* Exact transfer functions: a cascade of ratios of polynomials, in s or z. */
#ifndef POLESMITH_TRANSFER_H
#define POLESMITH_TRANSFER_H

#include <polesmith/poly.h>

PSM_BEGIN_DECLARATIONS

typedef enum { PSM_DOMAIN_UNKNOWN = 0, PSM_DOMAIN_S, PSM_DOMAIN_Z } psm_domain;

typedef struct psm_transfer psm_transfer;

/* What a transfer function or a filter is read from: `text`, or else `numerator` and `denominator`. */
typedef struct {
    size_t size;
    const char *text; /* `length` bytes, in any encoding that the manual lists */
    size_t length;
    const char *numerator;   /* a list or an expression; NULL is 1 */
    const char *denominator; /* the same. In z a list holds the coefficients of z^0, z^-1 and so on */
    const char *name;        /* of the file, for messages */
    const char *format;      /* NULL to detect it */
    psm_domain domain;       /* must agree with the text, if that says */
    double rate_hz;          /* the same. Failing all else, a rate means z */
} psm_source;

PSM_API void psm_transfer_free(psm_transfer *transfer);

PSM_API psm_domain psm_transfer_domain(const psm_transfer *transfer);

/* True if the source was one polynomial, which then stands as the denominator. */
PSM_API bool psm_transfer_is_lone_polynomial(const psm_transfer *transfer);

/* The exact product of the cascade's numerators, or its denominators, in positive powers of the variable. */
PSM_API psm_status psm_transfer_numerator(psm_context *context, const psm_transfer *transfer,
                                          psm_poly **poly);
PSM_API psm_status psm_transfer_denominator(psm_context *context, const psm_transfer *transfer,
                                            psm_poly **poly);

PSM_END_DECLARATIONS

#endif
