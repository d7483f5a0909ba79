/* The proof that every method shares. A disc of radius n |f/f'| holds a root of f, so n such discs that are
 * disjoint hold one each. */
#ifndef PSM_ROOTS_PROVE_H
#define PSM_ROOTS_PROVE_H

#include "roots/search.h"

/* Moves each of `count` points nearer to a root of `poly`, and makes it a ball around such a disc, with a
 * radius of at most 2^-bits |root|. For a real polynomial a real point stays real, and any other ends in the
 * upper half plane and stands for a pair. `precision` is a first guess at what evaluation needs.
 * PSM_UNFINISHED, with no message, if a point does not converge or the discs do not number n. */
psm_status psm_enclose_roots(psm_context *context, const psm_poly *poly, acb_ptr balls, slong count,
                             slong bits, slong precision);

/* The room that a ball needs to be printed with a rounded centre. */
enum { PSM_BALL_MARGIN = 16 };

/* True if, widened by that margin, no two balls meet, and only those on the real axis meet it. */
bool psm_balls_are_apart(acb_srcptr balls, slong count);

#endif
