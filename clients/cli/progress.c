#include "clients/cli/progress.h"

#include "core/util/budget.h"

#include <stdio.h>
#include <unistd.h>

static const double patience = 0.4, between_updates = 0.1;

static int shown_width;
static double shown_at;

void progress_show(double started, size_t sets)
{
    double now = budget_now();
    if (now - started < patience || now - shown_at < between_updates)
        return;
    shown_at = now;
    if (!isatty(STDERR_FILENO))
        return;
    char found[48] = "";
    if (sets)
        snprintf(found, sizeof found, "%zu set%s, ", sets, sets == 1 ? "" : "s");
    fflush(stdout);
    shown_width = fprintf(stderr, "\rworking: %s%.1f s (Ctrl-C stops it)", found, now - started);
}

void progress_clear(void)
{
    if (shown_width > 0)
        fprintf(stderr, "\r%*s\r", shown_width + 2, ""); /* and the terminal's own ^C */
    shown_width = 0;
}
