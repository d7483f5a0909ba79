/* Ctrl-C during long work cancels it, so that the library removes its temporary files. */
#include <signal.h>
#include <unistd.h>

#include "command.h"

static volatile sig_atomic_t caught;

/* The alarm ends work that does not ask again in time. */
static void note_signal(int number)
{
    caught = number;
    alarm(2);
}

static void catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction noting = {.sa_handler = note_signal, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < COUNT(numbers); i++) {
        struct sigaction before;
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &noting, NULL);
    }
}

bool is_interrupted(void)
{
    static bool catching;
    if (!catching)
        catch_signals();
    catching = true;
    return caught != 0;
}

void end_if_interrupted(void)
{
    if (caught)
        raise(caught);
}
