#include "clients/cli/progress.h"

#include "clients/cli/print.h"

#include <sys/ioctl.h>
#include <unistd.h>

static const double patience = 0.4, between_updates = 0.1;

static int shown_width;
static double shown_at;

static void describe(const struct progress *progress, char *text, size_t size)
{
    char found[48] = "";
    if (progress->found)
        snprintf(found, sizeof found, "%zu found, ", progress->found);
    snprintf(text, size, "%s%s%.1f s", found, progress->optimum, budget_now() - progress->started);
}

void progress_take(struct progress *progress, const json_t *report, bool logs)
{
    struct progress before = *progress;
    const json_t *bound = json_object_get(report, "bound");
    const json_t *best = json_object_get(report, "best_score");
    size_t found = (size_t)json_number_value(json_object_get(report, "count"));
    progress->found = found > progress->found ? found : progress->found;
    snprintf(progress->optimum, sizeof progress->optimum, "%s%s%s%s%s%s", best ? "best " : "",
             best ? score_digits(best).text : "", best ? ", " : "", bound ? "bound " : "",
             bound ? score_digits(bound).text : "", bound ? ", " : "");
    if (!logs || (before.found == progress->found && !strcmp(before.optimum, progress->optimum)))
        return;
    char text[256];
    describe(progress, text, sizeof text);
    print_notice(STYLE_DIM, text);
}

void progress_show(const struct progress *progress)
{
    double now = budget_now();
    if (now - progress->started < patience || now - shown_at < between_updates)
        return;
    shown_at = now;
    struct winsize screen;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &screen))
        return;
    char text[256], line[320];
    describe(progress, text, sizeof text);
    snprintf(line, sizeof line, "working: %s (Ctrl-C stops it)", text);
    fflush(stdout);
    /* A line that wrapped could not be wiped. */
    shown_width = fprintf(stderr, "\r%-*.*s", shown_width ? shown_width - 1 : 0,
                          screen.ws_col > 4 ? screen.ws_col - 4 : (int)sizeof line, line);
}

void progress_clear(void)
{
    if (shown_width > 0)
        fprintf(stderr, "\r%*s\r", shown_width + 2, ""); /* and the terminal's own ^C */
    shown_width = 0;
}
