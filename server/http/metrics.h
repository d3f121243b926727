/* The daemon's counters in Prometheus's text format. */
#ifndef SERVER_HTTP_METRICS_H
#define SERVER_HTTP_METRICS_H

#include "server/settings/settings.h"
#include "server/state/counters.h"

void metrics_print(FILE *to, const struct counters *counters, const struct settings *settings,
                   uint64_t http_refusals);

#endif
