/* The line on a terminal that shows how long work is going. */
#ifndef CLIENTS_CLI_PROGRESS_H
#define CLIENTS_CLI_PROGRESS_H

#include <stddef.h>

/* Shows the time since `started` (on budget_now's clock) and any sets found, once that is long. */
void progress_show(double started, size_t sets);

/* Wipes the line. Whatever prints while work goes on calls this first. */
void progress_clear(void);

#endif
