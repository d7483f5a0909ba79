/* How many roots lie on each side of the boundary of stability, exactly. */
#ifndef PSM_ROUTH_COUNT_H
#define PSM_ROUTH_COUNT_H

#include "poly/transfer.h"

/* Inside is the left half plane in s, and the unit disc in z. The counts include multiplicity. */
typedef struct {
    slong inside, boundary, beyond;
    bool repeats_on_boundary;
} psm_root_counts;

/* `poly` is not zero, and the domain is s or z. */
psm_status psm_count_roots(psm_context *context, const psm_poly *poly, psm_domain domain,
                           psm_root_counts *counts);

/* The same by the remainder sequence alone, for a polynomial with simple roots. It always gives an answer. */
psm_status psm_count_by_routh(psm_context *context, const psm_poly *poly, psm_domain domain,
                              psm_root_counts *counts);

/* (1 - s)^degree poly((1 + s) / (1 - s)), which takes the unit disc to the left half plane. `degree` is no
 * less than that of `poly`. Each root at z = -1 lowers the result's degree by one. */
void psm_disc_to_half_plane(fmpz_poly_t result, const fmpz_poly_t poly, slong degree);

/* The largest k for which re + i im has only powers of z^k, as a comb filter does. */
slong psm_stride_of(const fmpz_poly_t re, const fmpz_poly_t im);

#endif
