/* Plots and the HTML report. */
#ifndef POLESMITH_REPORT_H
#define POLESMITH_REPORT_H

#include <polesmith/filter.h>

PSM_BEGIN_DECLARATIONS

PSM_END_DECLARATIONS

#endif
