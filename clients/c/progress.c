/* The progress of long searches. */
#include "clients/c/client.h"

#include <math.h>
#include <stdlib.h>

void atms_on_progress(atms *client, atms_progress_handler *handler, void *context)
{
    if (!client)
        return;
    client->progress = handler;
    client->progress_context = context;
}

void atms__draft_progress(atms *client)
{
    if (client->progress && !atms__scan_find_inside(atms__draft_so_far(client), "progress").at)
        atms__draft_flag(client, "progress", true);
}

/* An answer whose one set is the `best`. NULL if memory ran out. */
static struct atms_sets *read_best(struct span best, struct span score)
{
    struct text json = {0};
    text_put(&json, "{\"sets\":[");
    text_add(&json, best.at, span_size(best));
    text_put(&json, "],\"scores\":[");
    if (score.at)
        text_add(&json, score.at, span_size(score));
    text_put(&json, "]}");
    struct atms_sets *sets = atms_message_sets(
        &(struct atms_message){.json = atms__text_string(&json), .size = json.size});
    free(json.at);
    return sets;
}

void atms__progress_deliver(atms *client, const struct atms_message *message)
{
    if (!client->progress) {
        if (message->notification)
            atms__notify(client, message);
        return;
    }
    struct span json = span_of(message->json), best = atms__scan_find(json, "best");
    if (!message->notification && !best.at)
        return;
    struct span bound = atms__scan_find(json, "bound");
    struct atms_sets *sets = best.at ? read_best(best, atms__scan_find(json, "best_score")) : NULL;
    struct atms_progress progress = {.count = atms__scan_real(atms__scan_find(json, "count")),
                                     .bound = bound.at ? atms__scan_real(bound) : NAN,
                                     .best = sets && sets->size ? sets->sets : NULL};
    client->progress(client->progress_context, &progress);
    free(sets);
}
