/* Carries out a client's messages, one request at a time and in order. */
#ifndef SERVER_DISPATCH_DISPATCH_H
#define SERVER_DISPATCH_DISPATCH_H

#include "server/state/client.h"

/* Starts on one JSON text, when the client has no other. The text must last as long as the client's
 * `message` does. */
void dispatch_begin(struct client *client, const char *text, size_t size);

/* Goes on with the client's message, if it has one, until about the time `until`. True when it is
 * ready for another; if not, the client will be woken. */
bool dispatch_continue(struct client *client, double until);

/* Tells the client of a line that could not be taken. */
void dispatch_refuse_line(struct client *client, const struct error *error);

/* Stops the work that the client's message has sent to a worker, if that can be stopped. */
void dispatch_interrupt(struct client *client);

#endif
