#include "prototype/family.h"

static const psm_family *const families[] = {
    &psm_butterworth,    &psm_chebyshev1, &psm_chebyshev2, &psm_elliptic,       &psm_bessel,
    &psm_legendre,       &psm_halpern,    &psm_gaussian,   &psm_critical,       &psm_transitional,
    &psm_ultraspherical, &psm_matched,    &psm_custom,     &psm_linkwitz_riley, NULL};

const psm_family *psm_family_at(size_t index)
{
    size_t at = 0;
    while (at < index && families[at])
        at++;
    return families[at];
}

const psm_family_summary *psm_family_summary_at(size_t index)
{
    const psm_family *const family = psm_family_at(index);
    return family ? &family->summary : NULL;
}
