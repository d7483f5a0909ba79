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

/* -1 for the zero polynomial. */
PSM_API long psm_poly_degree(const psm_poly *poly);

/* The doubles nearest to the parts of one coefficient. `im` may be NULL. */
PSM_API void psm_poly_coefficient(const psm_poly *poly, size_t power, double *re, double *im);

/* The exact polynomial as an expression in `variable`, such as "s^2 - 7/4". The caller frees `text`. */
PSM_API psm_status psm_poly_text(psm_context *context, const psm_poly *poly, const char *variable,
                                 char **text);

/* Exact arithmetic. Each result is a new polynomial, which the caller frees. A number is given, and given
 * back, as a polynomial of degree 0. A result over the limits on degree and size is refused. */
PSM_API psm_status psm_poly_add(psm_context *context, const psm_poly *a, const psm_poly *b, psm_poly **sum);
PSM_API psm_status psm_poly_subtract(psm_context *context, const psm_poly *a, const psm_poly *b,
                                     psm_poly **difference);
PSM_API psm_status psm_poly_multiply(psm_context *context, const psm_poly *a, const psm_poly *b,
                                     psm_poly **product);
PSM_API psm_status psm_poly_divide(psm_context *context, const psm_poly *a, const psm_poly *b,
                                   psm_poly **quotient, psm_poly **remainder);
PSM_API psm_status psm_poly_derivative(psm_context *context, const psm_poly *poly, psm_poly **derivative);

/* The result is monic, unless both are zero. */
PSM_API psm_status psm_poly_gcd(psm_context *context, const psm_poly *a, const psm_poly *b, psm_poly **gcd);

/* poly(x + offset), whose roots are those of `poly` less `offset`. */
PSM_API psm_status psm_poly_shift(psm_context *context, const psm_poly *poly, const psm_poly *offset,
                                  psm_poly **shifted);

/* poly(point), by Horner's rule. */
PSM_API psm_status psm_poly_evaluate(psm_context *context, const psm_poly *poly, const psm_poly *point,
                                     psm_poly **value);

PSM_END_DECLARATIONS

#endif
