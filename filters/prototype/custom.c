/* The user's own K. */
#include "prototype/family.h"

static void characteristic(fmpq_poly_t k, const psm_shape *shape)
{
    fmpq_poly_set(k, shape->characteristic);
}

static psm_status crossing(psm_context *context, const psm_shape *shape, const arb_t excess, slong prec,
                           arb_t w)
{
    fmpq_poly_t difference;
    psm_zpk crossings;
    fmpq_poly_init(difference);
    psm_zpk_init(&crossings);
    arb_neg(w, excess);
    psm_loss_polynomial(difference, shape->characteristic, shape->ripple_db, w, prec);
    const psm_status status = psm_factors_add_roots_of(context, &crossings.zeros, difference, prec);
    arb_zero(w);
    for (slong i = 0; i < crossings.zeros.count && arb_is_zero(w); i++) /* rightmost first */
        if (crossings.zeros.each[i].degree == 1)
            arb_neg(w, crossings.zeros.each[i].c);
    fmpq_poly_clear(difference);
    psm_zpk_clear(&crossings);
    if (status == PSM_OK && !arb_is_positive(w))
        return PSM_FAIL(
            context, PSM_BAD_INPUT,
            "this --characteristic has more loss than the --corner everywhere; give a greater loss");
    arb_sqrt(w, w, prec);
    return status;
}

const psm_family psm_custom = {
    .summary = {"custom", "--characteristic [--ripple]", "w = 1",
                "your own K(x), in |H|^2 = 1/(1 + e^2 K(w^2))"},
    .title = "Custom",
    .needs = PSM_CHARACTERISTIC,
    .allows = PSM_RIPPLE,
    .edge = "w = 1",
    .corner = PSM_CORNER_EDGE,
    .characteristic = characteristic,
    .crossing = crossing,
};
