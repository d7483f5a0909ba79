/* From an exact polynomial to proved roots: prepare, find, prove, and raise the precision until that works.
 */
#include "roots/isolate.h"

#include <stdlib.h>

#include "roots/coprime.h"
#include "roots/explain.h"
#include "roots/prove.h"
#include "roots/stride.h"

enum { RISES_OF_OTHER_METHODS = 4 };

/* Of precision times degree: 32 MiB for the coefficients. */
static const slong most_bits = WORD(1) << 28;

typedef struct {
    const psm_simple_factor *factor;
    slong precision;    /* at which its roots were found */
    slong first, count; /* its balls. In a real factor, the upper root of a pair stands for both */
} solved_factor;

typedef struct {
    psm_context *context;
    const psm_method *method;
    psm_explanation *explanation;
    slong part_count, ball_count;
    solved_factor *parts;
    acb_ptr balls;
} isolation;

static psm_status too_close(psm_context *context)
{
    return PSM_FAIL(
        context, PSM_OVER_LIMIT,
        "the roots are too close for the limit of 32 MiB of working numbers; round the coefficients");
}

static psm_status enclose(const isolation *self, const solved_factor *part, slong bits)
{
    return psm_enclose_roots(self->context, &part->factor->poly, self->balls + part->first, part->count, bits,
                             part->precision);
}

static psm_status find(const isolation *self, solved_factor *part)
{
    /* An explanation shows the method at work on the polynomial that the reader gave. */
    psm_poly packed;
    psm_poly_init(&packed);
    const slong stride = self->explanation ? 1 : psm_pack_powers(&packed, &part->factor->poly);
    psm_search search;
    psm_search_init(&search, self->context, stride > 1 ? &packed : &part->factor->poly, part->precision);
    search.explanation = self->explanation;
    const psm_status status = self->method->find(&search);
    part->count = search.count;
    if (stride > 1)
        part->count = psm_unpack_roots(self->balls + part->first, &search, stride);
    else
        _acb_vec_set(self->balls + part->first, search.roots, search.count);
    psm_search_clear(&search);
    psm_poly_clear(&packed);
    return status;
}

static psm_status find_and_prove(const isolation *self, solved_factor *part, slong bits)
{
    psm_status status = find(self, part);
    /* Close roots need more bits than the caller does. */
    const slong tries[] = {bits, bits + part->precision};
    for (size_t i = 0; i < PSM_COUNT(tries) && status == PSM_OK; i++) {
        status = enclose(self, part, tries[i]);
        if (status == PSM_OK && psm_balls_are_apart(self->balls + part->first, part->count))
            return PSM_OK;
    }
    return status == PSM_OK ? PSM_UNFINISHED : status;
}

/* Measured: with a bit and a half for each degree, few polynomials need a second attempt. */
static slong first_precision(slong degree)
{
    return (3 * degree / 2 + 96 + FLINT_BITS - 1) / FLINT_BITS * FLINT_BITS;
}

/* An attempt that failed leaves only a line in the explanation. */
static void tell_attempt(const isolation *self, const solved_factor *part, size_t told, slong rises)
{
    psm_explanation *const explanation = self->explanation;
    if (!explanation)
        return;
    psm_text_truncate(&explanation->text, told);
    explanation->precision = part->precision;
    explanation->steps = 0;
    psm_tell(explanation, "\nMethod %s, at %ld bits", self->method->name, (long)part->precision);
    if (rises > 0)
        psm_tell(explanation, " (%ld were too few)", (long)part->precision / 2);
    if (self->part_count > 1 || part->factor->multiplicity > 1) {
        psm_tell_exact(explanation, ", on the exact factor ", &part->factor->poly, "z");
        psm_tell(explanation, " of multiplicity %ld", (long)part->factor->multiplicity);
    }
    psm_tell(explanation, "\n");
}

static psm_status solve_factor(isolation *self, solved_factor *part, slong bits)
{
    const slong degree = psm_poly_length(&part->factor->poly) - 1;
    part->first = self->ball_count;
    part->precision = first_precision(degree);
    const size_t told = self->explanation ? self->explanation->text.length : 0;
    for (slong rises = 0; part->precision <= most_bits / degree; rises++, part->precision *= 2) {
        tell_attempt(self, part, told, rises);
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
    return too_close(self->context);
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
    for (const solved_factor *part = self->parts; part < self->parts + self->part_count; part++) {
        for (slong i = part->first; i < part->first + part->count; i++) {
            end = append(end, self->balls + i, part->factor->multiplicity);
            if (psm_poly_is_real(&part->factor->poly) && !acb_is_real(self->balls + i)) {
                acb_conj(&end[-1].ball, &end[-1].ball);
                end = append(end, self->balls + i, part->factor->multiplicity);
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

/* The factors are coprime, so their balls come apart in the end. */
static psm_status list_roots_apart(const isolation *self, slong zero_roots, slong bits, psm_isolated *roots)
{
    psm_status status = PSM_OK;
    while (status == PSM_OK) {
        list_roots(self, zero_roots, roots);
        if (self->part_count < 2 || psm_balls_are_apart(roots->balls, roots->count))
            return PSM_OK;
        psm_isolated_clear(roots);
        bits *= 2;
        for (slong i = 0; i < self->part_count && status == PSM_OK; i++)
            status =
                bits <= most_bits / self->ball_count ? enclose(self, self->parts + i, bits) : PSM_UNFINISHED;
    }
    return status == PSM_UNFINISHED ? too_close(self->context) : status;
}

psm_status psm_isolate_product(psm_context *context, const psm_isolate_request *request, psm_isolated *roots)
{
    *roots = (psm_isolated){0};
    const slong bits = FLINT_MAX(request->bits, MAG_BITS);
    psm_coprime factors;
    psm_coprime_init(&factors, request->polys, request->count);
    isolation self = {.context = context,
                      .method = request->method,
                      .explanation = request->explanation,
                      .part_count = factors.count,
                      .parts = flint_calloc((size_t)factors.count + 1, sizeof(solved_factor)),
                      .balls = _acb_vec_init(factors.degree + 1)};
    if (factors.zero_roots > 0)
        psm_tell(self.explanation, "  The factor z^%ld comes out first.\n", (long)factors.zero_roots);
    psm_status status = PSM_OK;
    for (slong i = 0; i < factors.count && status == PSM_OK; i++) {
        self.parts[i].factor = factors.list + i;
        status = solve_factor(&self, self.parts + i, bits);
    }
    if (status == PSM_OK)
        status = list_roots_apart(&self, factors.zero_roots, bits, roots);

    flint_free(self.parts);
    _acb_vec_clear(self.balls, factors.degree + 1);
    psm_coprime_clear(&factors);
    return status;
}

psm_status psm_isolate(psm_context *context, const psm_poly *poly, slong bits, psm_isolated *roots)
{
    const psm_isolate_request request = {.polys = &poly, .count = 1, .bits = bits, .method = &psm_huber};
    return psm_isolate_product(context, &request, roots);
}

void psm_isolated_clear(psm_isolated *roots)
{
    if (roots->balls)
        _acb_vec_clear(roots->balls, roots->count + 1);
    flint_free(roots->multiplicities);
    *roots = (psm_isolated){0};
}
