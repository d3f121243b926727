/* Grouped commits. Writes to durable bases gather while the last group is on its way to the disk,
 * and their replies are held. When a group is stored, its writes show and its replies go out. When
 * it fails, it is undone with every write made since, and they all get the error. */
#ifndef SERVER_BASES_COMMIT_H
#define SERVER_BASES_COMMIT_H

#include "server/bases/kb.h"

/* Comes before the rest. It may unwind the server's budget. */
void commit_start(struct server *server);

void commit_add_base(struct kb *kb);
void commit_add_session(struct session *session);

/* Takes a reply, and sends it once all writes so far have settled. */
void commit_hold(struct server *server, struct reply *reply);

/* Starts to store what has gathered, unless a commit is under way. */
void commit_flush(struct server *server);

bool commit_is_idle(const struct server *server);

/* Lends a base to a worker. Until it is taken back, other writes to it wait. */
void commit_lend(struct kb *kb);

/* Takes a base back from the worker that it was lent to. False, with `error`, if a commit failed
 * meanwhile, and so the worker's write has been undone too. */
bool commit_take_back(struct kb *kb, struct error *error);

#endif
