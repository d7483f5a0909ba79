/* All the files of a filter at once, for --out-dir. */
#ifndef POLESMITH_BUNDLE_H
#define POLESMITH_BUNDLE_H

#include "folder.h"

/* As write_folder. A response in time that cannot be had, as of an unstable filter, is left out with a
 * warning. */
exit_code write_bundle(const invocation *call, const psm_filter *filter, const char *directory);

#endif
