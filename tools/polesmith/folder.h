/* Several files that appear together or not at all. */
#ifndef POLESMITH_FOLDER_H
#define POLESMITH_FOLDER_H

#include "command.h"

/* Writes file `index` of a folder to `path`. It may succeed without writing, to leave that file out. */
typedef psm_status (*file_writer)(const invocation *call, const void *user, size_t index, const char *path);

/* Makes the directory if it is missing, and lists what it wrote on standard error. A failure leaves no new
 * file, and every old one as it was. */
exit_code write_folder(const invocation *call, const char *directory, const char *const *names, size_t count,
                       file_writer writer, const void *user);

#endif
