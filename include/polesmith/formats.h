/* Reading and writing filters, in Polesmith's formats and in those of other tools. */
#ifndef POLESMITH_FORMATS_H
#define POLESMITH_FORMATS_H

#include <polesmith/filter.h>

PSM_BEGIN_DECLARATIONS

/* Reads anything that the command takes as INPUT, exactly. */
PSM_API psm_status psm_read_transfer(psm_context *context, const psm_source *source, psm_transfer **transfer);

/* The same, as sections. A long polynomial is split with its proved roots. */
PSM_API psm_status psm_read_filter(psm_context *context, const psm_source *source, psm_filter **filter);

typedef struct {
    size_t size;
    const char *format;  /* "text" by default */
    const char *command; /* what made the filter, for formats that have comments */
} psm_write_request;

PSM_API psm_status psm_write_filter(psm_context *context, const psm_filter *filter,
                                    const psm_write_request *request, char **text);

PSM_END_DECLARATIONS

#endif
