/* In a cluster: whether a call is for this daemon, or for another. */
#ifndef SERVER_DISPATCH_ROUTE_H
#define SERVER_DISPATCH_ROUTE_H

#include "server/dispatch/call.h"

/* True if its handler is to carry it out now: its base is in memory and current, or there is none.
 * Otherwise it sets the call's `outcome`. It fails as a handler does. */
bool route_is_here(struct call *call);

/* For a call that was passed on, once the client has a verdict. True if it was taken; if not, it is
 * to be tried again. */
bool route_heed_verdict(struct call *call);

#endif
