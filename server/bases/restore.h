/* Brings the durable bases back when the daemon starts. */
#ifndef SERVER_BASES_RESTORE_H
#define SERVER_BASES_RESTORE_H

struct server;

/* Opens the store and adds its bases, and the default one if that is not among them. It unwinds the
 * server's budget on failure. */
void restore_bases(struct server *server);

#endif
