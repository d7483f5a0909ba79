/* The man page, from the same tables as --help. */
#include <string.h>

#include "command.h"

static void print_escaped(const char *text)
{
    for (; *text; text++) {
        if (*text == '-' || *text == '\\' || *text == '\'' || *text == '^')
            fputs(*text == '-' ? "\\-" : *text == '\\' ? "\\e" : *text == '^' ? "\\(ha" : "\\(aq", stdout);
        else
            putchar(*text);
    }
}

static void print_option(const option *row)
{
    printf(".TP\n%s\\fB\\-\\-", strcmp(row->name, "output") == 0 ? "\\fB\\-o\\fR, " : "");
    print_escaped(row->name);
    fputs("\\fR \\fI", stdout);
    print_escaped(row->value ? row->value : "");
    fputs("\\fR\n\\&", stdout);
    print_escaped(row->help);
    for (size_t i = 0; row->choice && row->choice(i); i++) {
        fputs(i ? ", " : ": ", stdout);
        print_escaped(row->choice(i));
    }
    putchar('\n');
}

static void print_command(const command *subcommand)
{
    printf(".SS \"polesmith %s ", subcommand->name);
    print_escaped(subcommand->operands);
    printf("%s[options]\"\n", *subcommand->operands ? " " : "");
    print_escaped(subcommand->summary);
    fputs(".\n\\&", stdout);
    print_escaped(subcommand->details ? subcommand->details : "");
    putchar('\n');
    for (size_t i = 0; option_at(subcommand, i); i++)
        print_option(option_at(subcommand, i));
    fputs(".PP\nExamples:\n.PP\n.RS 4\n.nf\n", stdout);
    print_escaped(subcommand->examples);
    fputs(".fi\n.RE\n", stdout);
}

void print_manual(const command *const *commands)
{
    printf(".TH POLESMITH 1 \"\" \"polesmith %s\"\n.nh\n.ad l\n", psm_version());
    fputs(".SH NAME\npolesmith \\- design audio filters, prove their poles and check their stability\n"
          ".SH SYNOPSIS\n.B polesmith\n.I COMMAND\n[options]\n.br\n"
          ".B polesmith \\-\\-help\n|\n.B \\-\\-version\n|\n.B \\-\\-man\n|\n.B \\-\\-bash\\-completion\n"
          ".SH DESCRIPTION\n",
          stdout);
    print_escaped(
        "Every pole is proved, every stability verdict is exact, and the verdict is about the numbers "
        "that will really run.\n.PP\n"
        "INPUT is a file, - for standard input, or the text itself: a list, highest power first "
        "('1 5 10 10 4'), an expression in s, z or x ('1/(s^2+0.2s+1)'), a filter file, or another "
        "tool's format. In a list or an expression, a decimal means exactly that decimal.\n.PP\n"
        "Results go to standard output or to -o FILE, and warnings and errors to standard error. A run "
        "that fails leaves the old file as it was. An option's value may follow an equals sign.\n"
        ".SH COMMANDS\n");
    for (; *commands; commands++)
        print_command(*commands);
    fputs(".SH \"EXIT STATUS\"\n"
          ".TP\n.B 0\nDone. For check: stable.\n"
          ".TP\n.B 1\nNot stable, or the rounded filter fails its check.\n"
          ".TP\n.B 2\nAn error.\n"
          ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf set and not empty, there is no colour on a terminal.\n"
          ".SH \"SEE ALSO\"\nThe manual in share/doc/polesmith, under the prefix where this is installed.\n",
          stdout);
}
