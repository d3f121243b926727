/* What outlasts one run: the connection, and what the prompt remembers. The frame's own. */
#ifndef CLIENTS_CLI_STATE_H
#define CLIENTS_CLI_STATE_H

#include "clients/cli/private.h"

/* A message from the daemon, kept until the run is ready for it: a run may fail by unwinding, and
 * so cannot work inside the library's handlers. */
struct letter {
    struct letter *next;
    struct atms_message message;
    struct atms_error error;
    char text[];
};

struct letters {
    struct letter *first, *last;
};

struct link {
    atms *client;
    struct private_daemon daemon;
    /* As given, or NULL. They last as long as the outermost run. */
    const char *address, *token, *ca_file;
    int patience_ms; /* of --reconnect */
    bool at_prompt;

    const char *scratch; /* the base of link_use_scratch_base, for the present run */
    int64_t awaited;     /* the request whose messages are kept */
    int64_t last_watch;
    struct letters replies, changes;
    struct letter *in_hand;
    bool lost_a_letter;
    bool has_enough; /* link_end_stream was called for the awaited request */

    /* The prompt's; each NULL or from malloc. The last two are JSON. */
    char *kb, *session, *focus, *watches;
};

/* The connection, opened if need be, and set to the run's base. */
atms *link_client(struct cli *cli);

/* Opens it to a private daemon, as private_start does, and loads the files of -f. */
void link_open_private(struct cli *cli, json_t *flags, const char *token);

/* Opens it for the prompt: to a private daemon if no other is named or found. */
void link_open_for_prompt(struct cli *cli);

void link_close(struct link *link);

/* The base that calls go to, or NULL for the default. */
const char *link_base(const struct cli *cli);

/* The token of --token-file or $ATMS_TOKEN, or NULL. */
const char *link_token(struct cli *cli);

bool link_is_http(struct cli *cli);

/* Replaces one of the prompt's strings. `value` may be NULL. */
void link_remember(struct cli *cli, char **field, const char *value);

/* link_stream with each part undecoded. The handler returns how many sets it held. */
typedef size_t link_raw_handler(struct cli *cli, const struct atms_message *part, void *argument);
json_t *link_stream_raw(struct cli *cli, const char *method, const json_t *params,
                        link_raw_handler *handler, void *argument);

/* Opens a watch through the library, which under --reconnect opens it again after a loss. Returns
 * the result of `watch`. Its id is for the library's calls. */
json_t *link_watch(struct cli *cli, const json_t *params);

/* The next change of any watch, with a "reason" if it has ended. Without `wait` it returns NULL if
 * none has come. */
json_t *link_change(struct cli *cli, bool wait);

/* Frees the letters that are left. */
void letters_discard(struct link *link);

#endif
