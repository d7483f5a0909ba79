/* INPUT as a transfer function or as a filter. */
#include <stdlib.h>

#include "command.h"

exit_code load_transfer(const invocation *call, const char *operand, psm_transfer **transfer)
{
    psm_source source;
    char *storage;
    exit_code code = load_source(call, operand, &source, &storage);
    if (code == EXIT_DONE)
        code = conclude(call, psm_read_transfer(call->context, &source, transfer));
    free(storage);
    return code;
}

exit_code load_filter(const invocation *call, const char *operand, psm_filter **filter)
{
    psm_source source;
    char *storage;
    exit_code code = load_source(call, operand, &source, &storage);
    if (code == EXIT_DONE)
        code = conclude(call, psm_read_filter(call->context, &source, filter));
    free(storage);
    return code;
}
