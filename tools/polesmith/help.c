#include <stdio.h>
#include <string.h>

#include "command.h"

enum { PAGE_WIDTH = 100, HELP_COLUMN = 26 };

/* Prints words from `column` on, breaking lines back to `indent`. Gives the column where it ends. */
static int print_wrapped(const char *text, int column, int indent)
{
    while (*(text += strspn(text, " "))) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        else if (column > indent)
            column += printf(" ");
        column += printf("%.*s", length, text);
        text += length;
    }
    return column;
}

static void print_option(const option *row)
{
    int column = printf("  %s--%s%s%s", strcmp(row->name, "output") == 0 ? "-o, " : "", row->name,
                        row->value ? " " : "", row->value ? row->value : "");
    if (column > HELP_COLUMN - 2)
        column = printf("\n") - 1;
    printf("%*s", HELP_COLUMN - column, "");
    column = print_wrapped(row->help, HELP_COLUMN, HELP_COLUMN);
    for (size_t i = 0; row->choice && row->choice(i); i++) {
        column += printf("%c", i ? ',' : ':');
        column = print_wrapped(row->choice(i), column, HELP_COLUMN);
    }
    printf("\n");
}

void print_overview(const command *const *commands)
{
    printf("Polesmith designs audio filters, proves their poles and says exactly whether they are stable.\n\n"
           "Usage: polesmith COMMAND [options]\n\nCommands:\n");
    for (; *commands; commands++)
        printf("  %-10s %s\n", (*commands)->name, (*commands)->summary);
    printf("\nINPUT is a file, - for standard input, or the text itself: '1 5 10 10 4', '1/(s^2+0.2s+1)'.\n"
           "Exit 0: done. Exit 1: not stable, or the rounded filter fails its check. Exit 2: an error.\n"
           "polesmith COMMAND --help shows the options and examples; polesmith --version, the version.\n");
}

void print_help(const command *subcommand)
{
    printf("Usage: polesmith %s %s%s[options]\n\n%s.\n", subcommand->name, subcommand->operands,
           *subcommand->operands ? " " : "", subcommand->summary);
    if (subcommand->details) {
        print_wrapped(subcommand->details, 0, 0);
        printf("\n");
    }
    printf("\nOptions:\n");
    for (size_t i = 0; option_at(subcommand, i); i++)
        print_option(option_at(subcommand, i));
    printf("\nExamples:\n");
    for (const char *line = subcommand->examples; *line;) {
        const int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}
