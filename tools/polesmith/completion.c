/* Completion for bash, from the same tables as --help. Where it offers nothing, bash offers file names. */
#include "command.h"

static void print_choices(const command *subcommand, const option *row)
{
    printf("    '%s --%s') words='", subcommand->name, row->name);
    for (size_t i = 0; row->choice(i); i++)
        printf("%s%s", i ? " " : "", row->choice(i));
    puts("' ;;");
}

static void print_cases(const command *subcommand)
{
    for (size_t i = 0; option_at(subcommand, i); i++)
        if (option_at(subcommand, i)->choice)
            print_choices(subcommand, option_at(subcommand, i));
    printf("    '%s '*) [[ $word == -* ]] && words='--help", subcommand->name);
    for (size_t i = 0; option_at(subcommand, i); i++)
        printf(" --%s", option_at(subcommand, i)->name);
    puts("' ;;");
}

void print_completion(const command *const *commands)
{
    puts("# shellcheck shell=bash\n"
         "_polesmith() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
         "    # bash splits --name=value at the equals sign.\n"
         "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    [[ $word == = ]] && word=\n"
         "    case \"${COMP_WORDS[1]} $before\" in");
    for (const command *const *next = commands; *next; next++)
        print_cases(*next);
    fputs("    esac\n    [[ $COMP_CWORD == 1 || $before == help ]] && words='--help --version", stdout);
    for (const command *const *next = commands; *next; next++)
        printf(" %s", (*next)->name);
    puts("'\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "}\n"
         "complete -o default -F _polesmith polesmith");
}
