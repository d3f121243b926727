/* The line on a terminal that shows how long work is going. */
#ifndef CLIENTS_CLI_PROGRESS_H
#define CLIENTS_CLI_PROGRESS_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

/* What is known of a search. */
struct progress {
    double started; /* on budget_now's clock */
    size_t found;
    char optimum[128]; /* its bounds in words, or "" */
};

/* Takes in a "query.progress" notification. With `logs` it prints any news on a line of its own. */
void progress_take(struct progress *progress, const json_t *report, bool logs);

/* Shows the time so far and what is known, once that is long. */
void progress_show(const struct progress *progress);

/* Wipes the line. Whatever prints while work goes on calls this first. */
void progress_clear(void);

#endif
