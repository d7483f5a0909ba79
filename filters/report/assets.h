/* The files beside this one that are not C, as the build embeds them. */
#ifndef PSM_REPORT_ASSETS_H
#define PSM_REPORT_ASSETS_H

extern const char psm_plot_css[], psm_page_css[], psm_page_js[];

#endif
