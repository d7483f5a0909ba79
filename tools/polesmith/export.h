/* A filter, written in the format that the options ask for. */
#ifndef POLESMITH_EXPORT_H
#define POLESMITH_EXPORT_H

#include "command.h"

extern const option export_options[]; /* --format, --as, --tolerance, --force, --name, --slots */

/* Writes to the -o file or to standard output, and says on standard error what rounding did. A filter that
 * fails its target's check gives EXIT_NOT_STABLE. Text, json, sos and frd only warn. */
exit_code export_filter(const invocation *call, const psm_filter *filter);

#endif
