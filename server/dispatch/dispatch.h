/* Carries out a client's requests, one at a time and in order, and sees to the work that they
 * leave. */
#ifndef SERVER_DISPATCH_DISPATCH_H
#define SERVER_DISPATCH_DISPATCH_H

#include "server/state/client.h"

/* Starts on one JSON text, when the client has no other. The text must last as long as the client's
 * `call` does. */
void dispatch_begin(struct client *client, const char *text, size_t size);

/* Goes on with the client's text, if it has one, until about the time `until`. True when it is
 * ready for another; if not, the client will be woken. */
bool dispatch_continue(struct client *client, double until);

/* Tells the client of a line that could not be taken. */
void dispatch_refuse_line(struct client *client, const struct error *error);

/* Starts its queries, and passes on the sets and changes, for which there is room. */
void dispatch_advance(struct client *client);

/* Cancels its queries and ends its watches. After a hang-up its output is dropped too. */
void dispatch_cancel_all(struct client *client);
void dispatch_hang_up(struct client *client);

/* For when the server is stopping. Stops the work that the client's call has sent to a worker, if
 * that can be stopped. */
void dispatch_interrupt(struct client *client);

#endif
