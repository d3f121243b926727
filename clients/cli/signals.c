#include "clients/cli/run.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

enum { SECONDS_TO_TIDY_UP = 3 };

static volatile sig_atomic_t interrupts, ending;
static _Atomic(atms *) target;

static void die_of(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void note_signal(int number)
{
    if (number == SIGALRM) {
        die_of(ending ? ending : number);
    } else if (number == SIGINT) {
        /* Whoever has pressed Ctrl-C three times unheard is waiting on something stuck. */
        if (++interrupts == 3)
            die_of(number);
    } else if (!ending) {
        ending = number;
        alarm(SECONDS_TO_TIDY_UP);
    }
    atms_interrupt(target);
}

void signals_catch(void)
{
    static const int caught[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGALRM};
    struct sigaction action = {.sa_handler = note_signal}, before;
    for (size_t i = 0; i < sizeof caught / sizeof *caught; i++) {
        sigaction(caught[i], NULL, &before);
        if (before.sa_handler != SIG_IGN || caught[i] != SIGHUP) /* nohup is respected */
            sigaction(caught[i], &action, NULL);
    }
}

void signals_aim_at(atms *client)
{
    target = client;
}

bool signals_pending(void)
{
    return interrupts || ending;
}

bool signals_wait_for_input(int descriptor)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    struct pollfd input = {descriptor, POLLIN, 0};
    while (!signals_pending() && ppoll(&input, 1, NULL, &before) < 0 && errno == EINTR)
        continue;
    sigprocmask(SIG_SETMASK, &before, NULL);
    return !signals_pending();
}

bool signals_take_interrupt(void)
{
    bool pending = signals_pending();
    interrupts = 0;
    return pending;
}

bool signals_ending(void)
{
    return ending;
}

void signals_obey(void)
{
    if (ending)
        die_of(ending);
}
