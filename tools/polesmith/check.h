/* The parts of `polesmith check`. */
#ifndef POLESMITH_CHECK_COMMAND_H
#define POLESMITH_CHECK_COMMAND_H

#include "command.h"

exit_code check_each_line(const invocation *call, const psm_check_request *request);

#endif
