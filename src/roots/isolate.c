/* From an exact polynomial to proved roots: prepare, find, prove, and raise the precision until that works.
 */
#include "roots/isolate.h"

#include <stdlib.h>

#include "roots/prove.h"

enum { RISES_OF_OTHER_METHODS = 4 };

/* Of precision times degree: 32 MiB for the coefficients. */
static const slong most_bits = WORD(1) << 28;

/* A factor with simple roots, none of them 0. If it is not real, then neither is any of its roots. */
typedef struct {
    psm_poly poly;
    slong multiplicity;
    slong precision;    /* at which its roots were found */
    slong first, count; /* its balls. In a real factor, the upper root of a pair stands for both */
} factor;

typedef struct {
    psm_context *context;
    const psm_method *method;
    psm_explanation *explanation;
    slong factor_count, ball_count;
    factor *factors;
    acb_ptr balls;
} isolation;

static void add_factor(isolation *self, const psm_poly *poly, slong multiplicity)
{
    if (psm_poly_length(poly) <= 1)
        return;
    factor *const added = self->factors + self->factor_count++;
    psm_poly_init(&added->poly);
    psm_poly_set(&added->poly, poly);
    added->multiplicity = multiplicity;
}

/* A real root is a root of the real part and of the imaginary part, so their gcd holds them all. */
static void split_off_real_factor(isolation *self, const psm_poly *part, slong multiplicity)
{
    psm_poly real, others;
    psm_poly_init(&real);
    psm_poly_init(&others);
    fmpq_poly_gcd(real.re, part->re, part->im);
    add_factor(self, &real, multiplicity);
    if (psm_poly_length(&real) < psm_poly_length(part)) {
        psm_poly_set_divrem(&others, NULL, part, &real);
        add_factor(self, &others, multiplicity);
    }
    psm_poly_clear(&real);
    psm_poly_clear(&others);
}

static void prepare(isolation *self, const psm_poly *poly, slong zero_roots)
{
    psm_poly rest;
    psm_poly_init(&rest);
    psm_poly_set_raised(&rest, poly, -zero_roots);
    psm_squarefree split;
    psm_squarefree_init(&split, &rest);
    self->factors = flint_calloc(2 * (size_t)split.count + 1, sizeof(factor));
    for (slong i = 0; i < split.count; i++)
        split_off_real_factor(self, split.parts + i, split.multiplicities[i]);
    psm_squarefree_clear(&split);
    psm_poly_clear(&rest);
}

static psm_status enclose(const isolation *self, const factor *part, slong bits)
{
    return psm_enclose_roots(self->context, &part->poly, self->balls + part->first, part->count, bits,
                             part->precision);
}

static psm_status find_and_prove(isolation *self, factor *part, slong bits)
{
    acb_ptr balls = self->balls + part->first;
    psm_search search;
    psm_search_init(&search, self->context, &part->poly, part->precision);
    search.explanation = self->explanation;
    psm_status status = self->method->find(&search);
    part->count = search.count;
    _acb_vec_set(balls, search.roots, search.count);
    psm_search_clear(&search);

    /* Close roots need more bits than the caller does. */
    const slong tries[] = {bits, bits + part->precision};
    for (size_t i = 0; i < PSM_COUNT(tries) && status == PSM_OK; i++) {
        status = enclose(self, part, tries[i]);
        if (status == PSM_OK && psm_balls_are_apart(balls, part->count))
            return PSM_OK;
    }
    return status == PSM_OK ? PSM_UNFINISHED : status;
}

/* A shift and a Routh array lose up to about a bit each for every degree. */
static slong first_precision(slong degree)
{
    return (2 * degree + 80 + FLINT_BITS - 1) / FLINT_BITS * FLINT_BITS;
}

static psm_status solve_factor(isolation *self, factor *part, slong bits)
{
    const slong degree = psm_poly_length(&part->poly) - 1;
    part->first = self->ball_count;
    part->precision = first_precision(degree);
    for (slong rises = 0; part->precision <= most_bits / degree; rises++, part->precision *= 2) {
        const psm_status status = find_and_prove(self, part, bits);
        if (status != PSM_UNFINISHED) {
            self->ball_count += part->count;
            return status;
        }
        if (!self->method->always_converges && rises == RISES_OF_OTHER_METHODS)
            return PSM_FAIL(self->context, PSM_UNFINISHED,
                            "the method %s could not prove the roots, even with %ld bits; use huber",
                            self->method->name, (long)part->precision);
    }
    return PSM_FAIL(
        self->context, PSM_OVER_LIMIT,
        "the roots are too close for the limit of 32 MiB of working numbers; round the coefficients");
}

/* The factors are coprime, so their balls come apart in the end. */
static psm_status separate_factors(const isolation *self, slong bits)
{
    psm_status status = PSM_OK;
    while (status == PSM_OK && self->factor_count > 1 &&
           !psm_balls_are_apart(self->balls, self->ball_count)) {
        bits *= 2;
        for (slong i = 0; i < self->factor_count && status == PSM_OK; i++) {
            factor *const part = self->factors + i;
            status = enclose(self, part, bits);
        }
    }
    return status;
}

typedef struct {
    acb_struct ball;
    slong multiplicity;
} listed_root;

static int by_falling_real_part(const void *a, const void *b)
{
    return arf_cmp(arb_midref(acb_realref(&((const listed_root *)b)->ball)),
                   arb_midref(acb_realref(&((const listed_root *)a)->ball)));
}

static int by_falling_imaginary_part(const void *a, const void *b)
{
    return arf_cmp(arb_midref(acb_imagref(&((const listed_root *)b)->ball)),
                   arb_midref(acb_imagref(&((const listed_root *)a)->ball)));
}

/* Real parts that the balls cannot tell apart count as equal. */
static void sort(listed_root *list, size_t count)
{
    qsort(list, count, sizeof *list, by_falling_real_part);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && arb_overlaps(acb_realref(&list[end - 1].ball), acb_realref(&list[end].ball)))
            end++;
        qsort(list + first, end - first, sizeof *list, by_falling_imaginary_part);
    }
}

static listed_root *append(listed_root *end, const acb_t ball, slong multiplicity)
{
    acb_init(&end->ball);
    if (ball)
        acb_set(&end->ball, ball);
    end->multiplicity = multiplicity;
    return end + 1;
}

static void list_roots(const isolation *self, slong zero_roots, psm_isolated *roots)
{
    listed_root *const list = flint_malloc((2 * (size_t)self->ball_count + 1) * sizeof *list);
    listed_root *end = zero_roots > 0 ? append(list, NULL, zero_roots) : list;
    for (const factor *part = self->factors; part < self->factors + self->factor_count; part++) {
        for (slong i = part->first; i < part->first + part->count; i++) {
            end = append(end, self->balls + i, part->multiplicity);
            if (psm_poly_is_real(&part->poly) && !acb_is_real(self->balls + i)) {
                acb_conj(&end[-1].ball, &end[-1].ball);
                end = append(end, self->balls + i, part->multiplicity);
            }
        }
    }
    const slong count = end - list;
    sort(list, (size_t)count);
    *roots = (psm_isolated){count, _acb_vec_init(count + 1), flint_calloc((size_t)count + 1, sizeof(slong))};
    for (slong i = 0; i < count; i++) {
        acb_swap(roots->balls + i, &list[i].ball);
        acb_clear(&list[i].ball);
        roots->multiplicities[i] = list[i].multiplicity;
    }
    flint_free(list);
}

psm_status psm_isolate_by(psm_context *context, const psm_method *method, psm_explanation *explanation,
                          const psm_poly *poly, slong bits, psm_isolated *roots)
{
    *roots = (psm_isolated){0};
    bits = FLINT_MAX(bits, MAG_BITS);
    const slong length = psm_poly_length(poly), zero_roots = psm_poly_valuation(poly);
    isolation self = {
        .context = context, .method = method, .explanation = explanation, .balls = _acb_vec_init(length)};
    prepare(&self, poly, zero_roots);
    psm_status status = PSM_OK;
    for (slong i = 0; i < self.factor_count && status == PSM_OK; i++)
        status = solve_factor(&self, self.factors + i, bits);
    if (status == PSM_OK)
        status = separate_factors(&self, bits);
    if (status == PSM_OK)
        list_roots(&self, zero_roots, roots);

    for (slong i = 0; i < self.factor_count; i++)
        psm_poly_clear(&self.factors[i].poly);
    flint_free(self.factors);
    _acb_vec_clear(self.balls, length);
    return status;
}

psm_status psm_isolate(psm_context *context, const psm_poly *poly, slong bits, psm_isolated *roots)
{
    return psm_isolate_by(context, &psm_huber, NULL, poly, bits, roots);
}

void psm_isolated_clear(psm_isolated *roots)
{
    if (roots->balls)
        _acb_vec_clear(roots->balls, roots->count + 1);
    flint_free(roots->multiplicities);
    *roots = (psm_isolated){0};
}
