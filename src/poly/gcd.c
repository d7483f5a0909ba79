/* Greatest common divisors, and the split into square-free parts. */
#include "poly/poly.h"

/* A polynomial over the Gaussian integers. */
typedef struct {
    fmpz_poly_t re, im;
} gaussian_poly;

static void gaussian_init(gaussian_poly *poly)
{
    fmpz_poly_init(poly->re);
    fmpz_poly_init(poly->im);
}

static void gaussian_clear(gaussian_poly *poly)
{
    fmpz_poly_clear(poly->re);
    fmpz_poly_clear(poly->im);
}

/* Modulo a prime of the form 4k + 1, -1 has two square roots, and either can stand for i. */
static ulong next_split_prime(ulong prime)
{
    do
        prime = n_nextprime(prime, 1);
    while (prime % 4 != 1);
    return prime;
}

/* False if the leading coefficient vanishes. */
static bool reduce(nmod_poly_t image, const gaussian_poly *poly, ulong unit)
{
    nmod_poly_t im;
    nmod_poly_init_mod(im, image->mod);
    fmpz_poly_get_nmod_poly(image, poly->re);
    fmpz_poly_get_nmod_poly(im, poly->im);
    nmod_poly_scalar_mul_nmod(im, im, unit);
    nmod_poly_add(image, image, im);
    nmod_poly_clear(im);
    return image->length == FLINT_MAX(poly->re->length, poly->im->length);
}

/* The gcd of the images, given the leading coefficient of `a` so that it is the image of integers. */
static bool gcd_of_images(nmod_poly_t gcd, const gaussian_poly *a, const gaussian_poly *b, ulong unit)
{
    nmod_poly_t image;
    nmod_poly_init_mod(image, gcd->mod);
    const bool usable = reduce(image, a, unit) && reduce(gcd, b, unit);
    if (usable) {
        nmod_poly_gcd(gcd, image, gcd);
        nmod_poly_scalar_mul_nmod(gcd, gcd, image->coeffs[image->length - 1]);
    }
    nmod_poly_clear(image);
    return usable;
}

/* Sets both parts of the gcd modulo their prime, and gives its length, which is no less than the true
 * length. Gives 0 if the prime is of no use. */
static slong gcd_modulo(nmod_poly_t re, nmod_poly_t im, const gaussian_poly *a, const gaussian_poly *b)
{
    const ulong prime = re->mod.n, unit = n_sqrtmod(prime - 1, prime);
    if (!gcd_of_images(re, a, b, unit) || !gcd_of_images(im, a, b, prime - unit) || re->length != im->length)
        return 0;
    const slong length = re->length;
    nmod_poly_add(re, re, im);
    nmod_poly_scalar_mul_nmod(re, re, (prime + 1) / 2);
    nmod_poly_sub(im, im, re);
    nmod_poly_scalar_mul_nmod(im, im, unit);
    return length;
}

/* Joins `image` to `lifted` by the Chinese remainder theorem. True if that changed nothing. */
static bool lift(fmpz_poly_t lifted, const fmpz_t modulus, const nmod_poly_t image)
{
    fmpz_poly_t next;
    fmpz_poly_init(next);
    if (fmpz_is_one(modulus))
        fmpz_poly_set_nmod_poly(next, image);
    else
        fmpz_poly_CRT_ui(next, lifted, modulus, image, 1);
    const bool settled = fmpz_poly_equal(next, lifted);
    fmpz_poly_swap(lifted, next);
    fmpz_poly_clear(next);
    return settled;
}

static bool divides(const psm_poly *divisor, const psm_poly *poly)
{
    psm_poly quotient, remainder;
    psm_poly_init(&quotient);
    psm_poly_init(&remainder);
    psm_poly_set_divrem(&quotient, &remainder, poly, divisor);
    const bool exact = psm_poly_length(&remainder) == 0;
    psm_poly_clear(&quotient);
    psm_poly_clear(&remainder);
    return exact;
}

/* Brown's modular algorithm. One prime settles the usual case, in which there is no common factor. */
static void set_complex_gcd(psm_poly *gcd, const psm_poly *a, const psm_poly *b)
{
    gaussian_poly whole_a, whole_b, lifted;
    gaussian_init(&whole_a);
    gaussian_init(&whole_b);
    gaussian_init(&lifted);
    psm_poly_get_integers(whole_a.re, whole_a.im, a);
    psm_poly_get_integers(whole_b.re, whole_b.im, b);
    fmpz_t modulus;
    fmpz_init(modulus);

    psm_poly_set_integer(gcd, 1);
    ulong prime = UWORD(1) << (FLINT_BITS - 2);
    bool found = false;
    for (slong shortest = WORD_MAX; !found && shortest > 1;) {
        prime = next_split_prime(prime);
        nmod_poly_t re, im;
        nmod_poly_init(re, prime);
        nmod_poly_init(im, prime);
        const slong length = gcd_modulo(re, im, &whole_a, &whole_b);
        if (length > 0 && length < shortest) {
            shortest = length;
            fmpz_one(modulus);
        }
        if (length == shortest && length > 1) {
            const bool re_settled = lift(lifted.re, modulus, re), im_settled = lift(lifted.im, modulus, im);
            fmpz_mul_ui(modulus, modulus, prime);
            if (re_settled && im_settled) {
                fmpq_poly_set_fmpz_poly(gcd->re, lifted.re);
                fmpq_poly_set_fmpz_poly(gcd->im, lifted.im);
                psm_poly_set_monic(gcd, gcd);
                found = divides(gcd, a) && divides(gcd, b);
            }
        }
        nmod_poly_clear(re);
        nmod_poly_clear(im);
    }
    if (!found)
        psm_poly_set_integer(gcd, 1);
    fmpz_clear(modulus);
    gaussian_clear(&whole_a);
    gaussian_clear(&whole_b);
    gaussian_clear(&lifted);
}

void psm_poly_set_gcd(psm_poly *result, const psm_poly *a, const psm_poly *b)
{
    psm_poly gcd;
    psm_poly_init(&gcd);
    if (psm_poly_is_real(a) && psm_poly_is_real(b))
        fmpq_poly_gcd(gcd.re, a->re, b->re);
    else if (psm_poly_length(a) == 0 || psm_poly_length(b) == 0)
        psm_poly_set_monic(&gcd, psm_poly_length(a) == 0 ? b : a);
    else
        set_complex_gcd(&gcd, a, b);
    psm_poly_swap(result, &gcd);
    psm_poly_clear(&gcd);
}

static void add_part(psm_squarefree *split, const psm_poly *part, slong multiplicity)
{
    psm_poly_init(split->parts + split->count);
    psm_poly_set(split->parts + split->count, part);
    split->multiplicities[split->count++] = multiplicity;
}

/* Yun's algorithm. `rest` holds each root of at least the present multiplicity once. */
void psm_squarefree_init(psm_squarefree *split, const psm_poly *poly)
{
    /* Parts of k different multiplicities need a degree of k (k + 1) / 2. */
    const size_t room = n_sqrt(2 * (ulong)psm_poly_length(poly)) + 1;
    *split = (psm_squarefree){0, flint_malloc(room * sizeof(psm_poly)), flint_malloc(room * sizeof(slong))};
    if (psm_poly_length(poly) <= 1)
        return;

    psm_poly rest, weighted, common, slope;
    psm_poly_init(&rest);
    psm_poly_init(&weighted);
    psm_poly_init(&common);
    psm_poly_init(&slope);
    psm_poly_set_derivative(&weighted, poly);
    psm_poly_set_gcd(&common, poly, &weighted);
    if (psm_poly_length(&common) == 1)
        add_part(split, poly, 1);
    else
        psm_poly_set_divrem(&rest, NULL, poly, &common);
    for (slong multiplicity = 1; psm_poly_length(&rest) > 1; multiplicity++) {
        psm_poly_set_divrem(&weighted, NULL, &weighted, &common);
        psm_poly_set_derivative(&slope, &rest);
        psm_poly_set_difference(&weighted, &weighted, &slope);
        psm_poly_set_gcd(&common, &rest, &weighted);
        psm_poly_set_divrem(&rest, NULL, &rest, &common);
        if (psm_poly_length(&common) > 1)
            add_part(split, &common, multiplicity);
    }
    psm_poly_clear(&rest);
    psm_poly_clear(&weighted);
    psm_poly_clear(&common);
    psm_poly_clear(&slope);
}

void psm_squarefree_clear(psm_squarefree *split)
{
    for (slong i = 0; i < split->count; i++)
        psm_poly_clear(split->parts + i);
    flint_free(split->parts);
    flint_free(split->multiplicities);
}
