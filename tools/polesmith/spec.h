/* A specification, from SPEC.ini and from the options that override it. */
#ifndef POLESMITH_SPEC_H
#define POLESMITH_SPEC_H

#include "command.h"

/* Each option in `keys` is a key of the specification. Free `spec` whatever the result. */
exit_code load_spec(const invocation *call, const option *keys, psm_spec **spec);

#endif
