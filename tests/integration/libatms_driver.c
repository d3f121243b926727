/* Makes one call of libatms for each line of its input, so that the tests of the Python client can
 * be run on libatms too. A line is words with tabs between; the answer is a line of JSON. */
#include "clients/c/atms.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static atms *client;

static void print_sets(const struct atms_sets *sets)
{
    printf("[");
    for (size_t i = 0; i < sets->size; i++) {
        printf(i ? ",[" : "[");
        for (size_t j = 0; j < sets->sets[i].size; j++)
            printf("%s\"%s\"", j ? "," : "", sets->sets[i].members[j]);
        printf("]");
    }
    printf("]");
}

static void print_change(void *context, const struct atms_change *change)
{
    (void)context;
    printf("{\"watch\":%" PRId64 ",\"ended\":%d,\"consistent\":%d,\"added\":", change->watch,
           change->ended != NULL, atms_change_consistent(change));
    print_sets(change->added);
    printf(",\"removed\":");
    print_sets(change->removed);
    printf("}\n");
}

static int64_t justify_many(int64_t count)
{
    atms_pipeline_begin(client);
    for (int64_t i = 0; i < count; i++) {
        char name[32];
        snprintf(name, sizeof name, "n%" PRId64, i);
        atms_justify(client, NULL, name, NULL);
    }
    return atms_pipeline_end(client);
}

static int64_t load_lines(char *text)
{
    for (char *at = text; (at = strchr(at, '|'));)
        *at = '\n';
    char *result = atms_load(client, "auto", text, strlen(text), NULL);
    atms_free(result);
    return 0;
}

static int64_t call(char **words)
{
    const char *verb = words[0], *const *rest = (const char *const *)words + 2;
    int64_t number = strtoll(words[1], NULL, 10);
    if (!strcmp(verb, "reconnect"))
        return atms_set_reconnect(client, (int)number);
    if (!strcmp(verb, "key"))
        return atms_key(client, words[1]);
    if (!strcmp(verb, "justify"))
        return atms_justify(client, rest, words[1], NULL);
    if (!strcmp(verb, "pipeline"))
        return justify_many(number);
    if (!strcmp(verb, "load"))
        return load_lines(words[1]);
    if (!strcmp(verb, "undo"))
        return atms_session_undo(client, words[1]);
    if (!strcmp(verb, "drop"))
        return atms_drop(client, words[1]);
    if (!strcmp(verb, "label"))
        return atms_watch(client, "label", words[1], NULL, print_change, NULL);
    if (!strcmp(verb, "context"))
        return atms_watch_context(client, rest, words[1], NULL, print_change, NULL);
    if (!strcmp(verb, "supported"))
        return atms_watch_supported(client, words[1], NULL, print_change, NULL);
    if (!strcmp(verb, "move"))
        return atms_watch_move(client, number, rest);
    if (!strcmp(verb, "sync"))
        return atms_watch_sync(client, number);
    return strcmp(verb, "unwatch") ? -1 : atms_unwatch(client, number);
}

int main(void)
{
    client = atms_connect(NULL, NULL);
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, stdin) > 0; fflush(stdout)) {
        char *words[16] = {0}, *rest = line;
        line[strcspn(line, "\n")] = '\0';
        for (size_t i = 0; i < 15 && rest; i++)
            words[i] = strsep(&rest, "\t");
        int64_t result = words[1] ? call(words) : -1;
        const struct atms_error *error = atms_error(client);
        printf("{\"result\":%" PRId64 ",\"code\":%d}\n", result, error ? error->code : 0);
        if (error)
            fprintf(stderr, "%s\n", error->message);
    }
    free(line);
    atms_close(client);
    return 0;
}
