/* The files are written in a hidden folder, and moved out of it only when all of them are whole. */
#include "bundle.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATH_BYTES = 4096, LONGEST_DIRECTORY = PATH_BYTES - 64, ANALOG_RATE_HZ = 192000 };

typedef enum { COEFFICIENTS, RESPONSE, IMPULSE, STEP, REPORT } content;

typedef struct {
    const char *name;
    content content;
    const char *format;
} member;

static const member members[] = {{"filter.json", COEFFICIENTS, "json"},
                                 {"filter.txt", COEFFICIENTS, "text"},
                                 {"filter.sos", COEFFICIENTS, "sos"},
                                 {"response.csv", RESPONSE, "csv"},
                                 {"response.svg", RESPONSE, "svg"},
                                 {"impulse.wav", IMPULSE, "wav"},
                                 {"step.wav", STEP, "wav"},
                                 {"report.html", REPORT, NULL}};

typedef struct {
    char text[PATH_BYTES];
} file_path;

static file_path joined(const char *directory, const char *name)
{
    file_path path;
    snprintf(path.text, sizeof path.text, "%.*s/%.30s", LONGEST_DIRECTORY + 30, directory, name);
    return path;
}

static psm_status text_of(const invocation *call, const psm_filter *filter, const member *file, char **text)
{
    if (file->content == COEFFICIENTS) {
        const psm_write_request request = {
            .size = sizeof request, .format = file->format, .command = call->command_line};
        return psm_write_filter(call->context, filter, &request, text);
    }
    if (file->content == REPORT) {
        const psm_report_request request = {.size = sizeof request, .command = call->command_line};
        return psm_write_report(call->context, &filter, 1, &request, text);
    }
    const psm_response_request request = {.size = sizeof request, .format = file->format};
    return psm_write_response(call->context, filter, &request, text);
}

static psm_status write_member(const invocation *call, const psm_filter *filter, const member *file,
                               const char *path)
{
    if (file->content == IMPULSE || file->content == STEP) {
        const psm_impulse_request request = {.size = sizeof request,
                                             .format = file->format,
                                             .rate_hz = psm_filter_rate_hz(filter) > 0 ? 0 : ANALOG_RATE_HZ,
                                             .step = file->content == STEP};
        const psm_status status = psm_write_impulse(call->context, filter, &request, path, NULL);
        if (status == PSM_OK || status == PSM_IO_ERROR || status == PSM_CANCELLED || status == PSM_NO_MEMORY)
            return status;
        fprintf(stderr, "polesmith: warning: %s is left out: %s\n", file->name,
                psm_context_message(call->context));
        return PSM_OK;
    }
    char *text = NULL;
    psm_status status = text_of(call, filter, file, &text);
    if (status == PSM_OK)
        status = psm_file_write(call->context, path, text, strlen(text));
    free(text);
    return status;
}

static exit_code cannot_write(const char *path, int error)
{
    return complain("cannot write '%.400s': %s; check --out-dir and its permissions", path, strerror(error));
}

/* Makes each folder on the way. Gives the length of the path's start that was there already. */
static size_t make_directories(const char *directory)
{
    size_t old_length = 0;
    file_path path = joined(directory, "");
    for (char *slash = path.text; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(path.text, 0777) != 0)
            old_length = (size_t)(slash - path.text);
        *slash = '/';
    }
    return old_length;
}

static void remove_directories(const char *directory, size_t old_length)
{
    file_path path = joined(directory, "");
    for (char *slash; (slash = strrchr(path.text, '/')) && (size_t)(slash - path.text) > old_length;) {
        *slash = '\0';
        rmdir(path.text);
    }
}

static exit_code check_targets(const char *directory)
{
    for (size_t i = 0; i < COUNT(members); i++) {
        const file_path path = joined(directory, members[i].name);
        struct stat old;
        if (stat(path.text, &old) == 0 && (S_ISDIR(old.st_mode) || access(path.text, W_OK) != 0))
            return cannot_write(path.text, S_ISDIR(old.st_mode) ? EISDIR : errno);
    }
    return EXIT_DONE;
}

/* An old file with no successor would pass for part of this filter, so it gets a warning. */
static exit_code move_out(const char *staging, const char *directory)
{
    char names[COUNT(members) * 32] = "";
    for (size_t i = 0, used = 0; i < COUNT(members); i++) {
        const file_path path = joined(directory, members[i].name);
        if (rename(joined(staging, members[i].name).text, path.text) == 0)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                                     members[i].name);
        else if (errno != ENOENT)
            return cannot_write(path.text, errno);
        else if (access(path.text, F_OK) == 0)
            fprintf(stderr, "polesmith: warning: %s is from an earlier run, not from this filter\n",
                    path.text);
    }
    clear_progress();
    fprintf(stderr, "Wrote in %s: %s\n", directory, names);
    return EXIT_DONE;
}

exit_code write_bundle(const invocation *call, const psm_filter *filter, const char *directory)
{
    if (strlen(directory) > LONGEST_DIRECTORY)
        return cannot_write(directory, ENAMETOOLONG);
    const size_t old_length = make_directories(directory);
    file_path staging = joined(directory, ".polesmith-XXXXXX");
    exit_code code = mkdtemp(staging.text) ? check_targets(directory) : cannot_write(directory, errno);
    for (size_t i = 0; code == EXIT_DONE && i < COUNT(members); i++)
        code = conclude(call,
                        write_member(call, filter, &members[i], joined(staging.text, members[i].name).text));
    if (code == EXIT_DONE)
        code = move_out(staging.text, directory);
    for (size_t i = 0; i < COUNT(members); i++)
        unlink(joined(staging.text, members[i].name).text);
    rmdir(staging.text);
    if (code != EXIT_DONE)
        remove_directories(directory, old_length);
    return code;
}
