/* A polynomial in z^k, such as a comb filter's, is solved for z^k. */
#ifndef PSM_ROOTS_STRIDE_H
#define PSM_ROOTS_STRIDE_H

#include "roots/search.h"

/* Sets `packed` to the g for which poly(z) = g(z^k), with k as large as can be, and gives k. */
slong psm_pack_powers(psm_poly *packed, const psm_poly *poly);

/* Writes the k-th roots of the roots that the search found, and gives their number. For a real polynomial
 * that is one of each conjugate pair. */
slong psm_unpack_roots(acb_ptr roots, const psm_search *search, slong k);

#endif
