#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"

extern const command design_command __attribute__((weak)), crossover_command __attribute__((weak)),
    check_command __attribute__((weak)), roots_command __attribute__((weak)),
    response_command __attribute__((weak)), impulse_command __attribute__((weak)),
    convert_command __attribute__((weak)), apply_command __attribute__((weak)),
    report_command __attribute__((weak));

static const command *const commands[] = {&design_command,  &crossover_command, &check_command,
                                          &roots_command,   &response_command,  &impulse_command,
                                          &convert_command, &apply_command,     &report_command};

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

void quote_for_shell(FILE *line, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-+_=.,/:";
    if (*word && !word[strspn(word, plain)]) {
        fputs(word, line);
        return;
    }
    fputc('\'', line);
    for (const char *c = word; *c; c++) {
        if (*c == '\'')
            fputs("'\\'", line);
        fputc(*c, line);
    }
    fputc('\'', line);
}

/* NULL if there is no memory. */
static char *command_line_of(const command *subcommand, size_t count, char *const *words)
{
    char *text = NULL;
    size_t length;
    FILE *const line = open_memstream(&text, &length);
    if (!line)
        return NULL;
    fprintf(line, "polesmith %s", subcommand->name);
    for (size_t i = 0; i < count; i++) {
        fputc(' ', line);
        quote_for_shell(line, words[i]);
    }
    fclose(line);
    return text;
}

static exit_code run(const command *subcommand, size_t count, char *const *words)
{
    for (size_t i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
        if (asks_for_help(words[i])) {
            print_help(subcommand);
            return EXIT_DONE;
        }
    }
    char *const command_line = command_line_of(subcommand, count, words);
    invocation call = {.command = subcommand,
                       .context = psm_context_new(),
                       .command_line = command_line,
                       .options = calloc(count + 1, sizeof *call.options),
                       .operands = calloc(count + 1, sizeof *call.operands)};
    exit_code code = command_line && call.context && call.options && call.operands
                         ? parse_arguments(&call, count, words)
                         : complain("out of memory");
    if (code == EXIT_DONE) {
        watch(call.context);
        code = subcommand->run(&call);
        clear_progress();
    }
    psm_context_free(call.context);
    free(call.options);
    free(call.operands);
    free(command_line);
    return code;
}

static exit_code dispatch(size_t count, char *const *words)
{
    if (count == 0)
        return complain("no command was given; polesmith --help lists them");
    if (strcmp(words[0], "--version") == 0) {
        printf("polesmith %s\n", psm_version());
        return EXIT_DONE;
    }
    const bool helping = asks_for_help(words[0]) || strcmp(words[0], "help") == 0;
    if (helping && count == 1) {
        print_overview(commands, COUNT(commands));
        return EXIT_DONE;
    }
    const char *const name = words[helping ? 1 : 0];
    const char *names[COUNT(commands)];
    for (size_t i = 0; i < COUNT(commands); i++) {
        names[i] = commands[i] ? commands[i]->name : "";
        if (strcmp(name, names[i]) != 0)
            continue;
        if (!helping)
            return run(commands[i], count - 1, words + 1);
        print_help(commands[i]);
        return EXIT_DONE;
    }
    return complain_of_word("command", name, names, COUNT(names));
}

int main(int argc, char **argv)
{
    /* A closed pipe or a limit on file size then shows as a failed write, and temporary files are removed. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const exit_code code = dispatch(argc > 0 ? (size_t)argc - 1 : 0, argv + 1);
    if (fflush(stdout) != 0 && errno != EPIPE && code != EXIT_ERROR)
        return (int)complain("cannot write to standard output: %s", strerror(errno));
    return (int)code;
}
