/* The daemon's counters in Prometheus's text format. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include "server/counters.h"
#include "server/settings.h"

void metrics_print(FILE *to, const struct counters *counters, const struct settings *settings,
                   uint64_t http_refusals);

#endif
