/* Whole files, read within the limit on text and written without risk to what was there. */
#ifndef POLESMITH_FILES_H
#define POLESMITH_FILES_H

#include <polesmith/context.h>
#include <stdio.h>

PSM_BEGIN_DECLARATIONS

enum { PSM_MAX_TEXT_BYTES = 16 << 20 };

/* Reads up to PSM_MAX_TEXT_BYTES; the path "-" is standard input. A zero byte follows the `length` bytes. */
PSM_API psm_status psm_file_read(psm_context *context, const char *path, char **bytes, size_t *length);

/* Writes a temporary file beside `path`, then renames it. A failure leaves the old file as it was. */
PSM_API psm_status psm_file_write(psm_context *context, const char *path, const char *bytes, size_t length);

/* The same for a file of any length, which `produce` writes piece by piece, without closing the stream. */
PSM_API psm_status psm_file_produce(psm_context *context, const char *path,
                                    psm_status (*produce)(void *user, FILE *stream), void *user);

PSM_END_DECLARATIONS

#endif
