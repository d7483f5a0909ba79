/* A denominator with a parameter, made real and carried to the half plane. */
#ifndef PSM_STABILITY_FAMILY_H
#define PSM_STABILITY_FAMILY_H

#include "poly/varied.h"
#include "routh/count.h"

/* A real polynomial in s, whose coefficients are polynomials in the parameter. */
typedef struct {
    slong degree;
    fmpz_poly_struct coeffs[PSM_MAX_VARIED_DEGREE + 1];
} psm_family;

/* Clear the family even after a failure. */
psm_status psm_family_init(psm_context *context, psm_family *family, const psm_poly *denominator,
                           psm_domain domain);
void psm_family_clear(psm_family *family);

/* The leading coefficient, times the constant term, times Hurwitz's determinant of order n - 1. */
void psm_family_critical(fmpz_poly_t critical, const psm_family *family);

/* The coefficients from `low` to `high` at one value of the parameter. `member` starts as zero. */
void psm_family_member(psm_poly *member, const psm_family *family, const arf_t value, slong low, slong high);

#endif
