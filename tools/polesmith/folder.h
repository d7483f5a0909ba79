/* Several files that appear together or not at all. */
#ifndef POLESMITH_FOLDER_H
#define POLESMITH_FOLDER_H

#include "command.h"

typedef struct {
    const char *const *names;
    size_t count;
    /* Writes file `index` to `path`. It may succeed without writing, to leave that file out. */
    psm_status (*write_file)(const invocation *call, void *user, size_t index, const char *path);
    /* Gives the command's own result, on standard output or in the -o file. */
    exit_code (*give_result)(const invocation *call, void *user);
    void *user;
} folder;

/* Gives the result, and with --out-dir the files too: it makes that directory if it is missing, and lists
 * what it wrote on standard error. A failure of either leaves no new file, and every old one as it was. */
exit_code deliver_with_folder(const invocation *call, const folder *files);

#endif
