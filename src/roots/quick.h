/* Huber's method and its proof in double precision, on vectors. It may fail; it is never wrong. */
#ifndef PSM_ROOTS_QUICK_H
#define PSM_ROOTS_QUICK_H

#include <polesmith/roots.h>

enum { PSM_MAX_QUICK_DEGREE = 128 };

/* coeffs: highest power first, finite, and neither end is 0. On success, writes `degree` simple roots that
 * keep the promises of psm_roots, in no order. */
typedef bool psm_quick_finder(const double *coeffs, size_t degree, psm_root *roots);

psm_quick_finder psm_quick_portable, psm_quick_avx2, psm_quick_avx512;

typedef struct {
    const char *name;
    psm_quick_finder *find;
} psm_quick_path;

/* The paths that this processor can run, the fastest at index 0, and then NULL. */
const psm_quick_path *psm_quick_path_at(size_t index);

/* The multiprecision finder, with its answer rounded to doubles. It takes what a quick finder does. */
psm_status psm_slow_roots(const double *coeffs, size_t degree, psm_root *roots, size_t *count);

#endif
