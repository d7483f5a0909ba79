/* Exact polynomials, whose coefficients are complex numbers with rational parts. */
#ifndef POLESMITH_POLY_H
#define POLESMITH_POLY_H

#include <polesmith/context.h>

PSM_BEGIN_DECLARATIONS

enum { PSM_MAX_DEGREE = 1024 };

typedef struct psm_poly psm_poly;

/* Reads a list, highest power first ("1 5 10"), or an expression ("(s+1)^2"). Decimals are exact. */
PSM_API psm_status psm_poly_parse(psm_context *context, const char *text, psm_poly **poly);

/* Takes degree + 1 finite values, highest power first, as the exact numbers that they are. */
PSM_API psm_status psm_poly_from_doubles(psm_context *context, const double *coeffs, size_t degree,
                                         psm_poly **poly);

PSM_API void psm_poly_free(psm_poly *poly);

PSM_END_DECLARATIONS

#endif
