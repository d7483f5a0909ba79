/* A plot drawn with characters. */
#ifndef PSM_REPORT_TERMINAL_H
#define PSM_REPORT_TERMINAL_H

#include "report/plot.h"

/* The first curve, in under 80 columns. */
void psm_draw_with_characters(psm_text *out, const psm_plot *plot, psm_text_plot style);

#endif
