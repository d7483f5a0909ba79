/* All the files of a filter at once, for --out-dir. */
#ifndef POLESMITH_BUNDLE_H
#define POLESMITH_BUNDLE_H

#include "command.h"

/* Makes the directory if it is missing, and lists what it wrote on standard error. A failure leaves no new
 * file, and every old one as it was. A filter that is not stable gets no impulse or step response. */
exit_code write_bundle(const invocation *call, const psm_filter *filter, const char *directory);

#endif
