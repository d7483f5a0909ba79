#include "spec.h"

#include <stdlib.h>
#include <string.h>

static psm_status read_file(psm_context *context, const char *path, psm_spec **spec)
{
    char *bytes = NULL;
    size_t length;
    psm_status status = psm_file_read(context, path, &bytes, &length);
    if (status == PSM_OK)
        status = psm_spec_read(context, bytes, length, strcmp(path, "-") == 0 ? NULL : path, spec);
    free(bytes);
    return status;
}

exit_code load_spec(const invocation *call, const option *keys, psm_spec **spec)
{
    const char *const path = operand_at(call, 0);
    *spec = path ? NULL : psm_spec_new();
    psm_status status = path ? read_file(call->context, path, spec) : *spec ? PSM_OK : PSM_NO_MEMORY;
    for (const option *key = keys; status == PSM_OK && key->name; key++)
        if (has_option(call, key->name))
            status = psm_spec_set(call->context, *spec, key->name,
                                  key->value ? option_value(call, key->name) : "yes");
    if (status == PSM_OK && has_option(call, "force"))
        psm_spec_force(*spec);
    return conclude(call, status);
}
