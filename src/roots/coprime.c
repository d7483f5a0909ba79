#include "roots/coprime.h"

static void append(psm_coprime *factors, const psm_poly *poly, slong multiplicity)
{
    psm_simple_factor *const added = factors->list + factors->count++;
    psm_poly_init(&added->poly);
    psm_poly_set(&added->poly, poly);
    added->multiplicity = multiplicity;
}

/* Makes `divisor` a factor of its own, and gives that. */
static psm_simple_factor *split(psm_coprime *factors, psm_simple_factor *factor, const psm_poly *divisor)
{
    if (psm_poly_length(divisor) == psm_poly_length(&factor->poly)) {
        psm_poly_set(&factor->poly, divisor);
        return factor;
    }
    psm_poly_set_divrem(&factor->poly, NULL, &factor->poly, divisor);
    append(factors, divisor, factor->multiplicity);
    return factors->list + factors->count - 1;
}

/* `part` has simple roots, and loses those that the factors have already. */
static void merge(psm_coprime *factors, psm_poly *part, slong multiplicity, slong known)
{
    psm_poly common;
    psm_poly_init(&common);
    for (slong i = 0; i < known && psm_poly_length(part) > 1; i++) {
        psm_poly_set_gcd(&common, &factors->list[i].poly, part);
        if (psm_poly_length(&common) > 1) {
            split(factors, factors->list + i, &common)->multiplicity += multiplicity;
            psm_poly_set_divrem(part, NULL, part, &common);
        }
    }
    if (psm_poly_length(part) > 1)
        append(factors, part, multiplicity);
    psm_poly_clear(&common);
}

static void multiply(psm_coprime *factors, const psm_poly *poly)
{
    const slong zero_roots = psm_poly_valuation(poly);
    const bool is_first = factors->count == 0;
    factors->zero_roots += zero_roots;
    psm_poly rest;
    psm_poly_init(&rest);
    psm_poly_set_raised(&rest, poly, -zero_roots);
    psm_squarefree parts;
    psm_squarefree_init(&parts, &rest);
    for (slong i = 0; i < parts.count; i++)
        merge(factors, parts.parts + i, parts.multiplicities[i], is_first ? 0 : factors->count);
    psm_squarefree_clear(&parts);
    psm_poly_clear(&rest);
}

/* A real root is a root of the real part and of the imaginary part, so their gcd holds them all. */
static void split_off_real_roots(psm_coprime *factors)
{
    psm_poly real;
    psm_poly_init(&real);
    for (slong i = factors->count - 1; i >= 0; i--) {
        psm_simple_factor *const factor = factors->list + i;
        if (psm_poly_is_real(&factor->poly))
            continue;
        fmpq_poly_gcd(real.re, factor->poly.re, factor->poly.im);
        if (psm_poly_length(&real) > 1)
            split(factors, factor, &real);
    }
    psm_poly_clear(&real);
}

void psm_coprime_init(psm_coprime *factors, const psm_poly *const *polys, size_t count)
{
    *factors = (psm_coprime){0};
    for (size_t i = 0; i < count; i++)
        factors->degree += psm_poly_length(polys[i]) - 1;
    factors->list = flint_calloc((size_t)factors->degree + 1, sizeof *factors->list);
    for (size_t i = 0; i < count; i++)
        multiply(factors, polys[i]);
    split_off_real_roots(factors);
}

void psm_coprime_clear(psm_coprime *factors)
{
    for (slong i = 0; i < factors->count; i++)
        psm_poly_clear(&factors->list[i].poly);
    flint_free(factors->list);
}
