/* All the files of a filter at once, for --out-dir. */
#ifndef POLESMITH_BUNDLE_H
#define POLESMITH_BUNDLE_H

#include "command.h"

/* export_filter, by way of deliver_with_folder. A response in time that cannot be had, as of an unstable
 * filter, is left out with a warning. */
exit_code export_with_bundle(const invocation *call, const psm_filter *filter);

#endif
