/* The analog originals of the biquads in Robert Bristow-Johnson's Audio EQ Cookbook. */
#ifndef PSM_DESIGN_COOKBOOK_H
#define PSM_DESIGN_COOKBOOK_H

#include "design/filter.h"
#include "prototype/zpk.h"

/* Sets a fresh `zpk` to the stage, with its frequency at w = 1. */
void psm_cookbook_prototype(psm_zpk *zpk, const psm_cookbook *stage, slong prec);

/* 10^(db / divisor): a divisor of 20 gives the gain. */
void psm_level_from_db(arb_t level, double db, slong divisor, slong prec);

#endif
