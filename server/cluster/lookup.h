/* Lookups in the shared store about one base: to find it and load it, to reclaim it, or to give it
 * up. They run on workers, and one at a time for each name. What a search has found stays for a
 * while, for the calls that were waiting and as a hint for later ones. */
#ifndef SERVER_CLUSTER_LOOKUP_H
#define SERVER_CLUSTER_LOOKUP_H

#include "server/cluster/cluster.h"

/* cluster_locate, for a base that is not in memory. */
enum location lookup_locate(struct cluster *cluster, const char *name, const struct seeker *seeker,
                            const struct contact **owner);

/* Neither unwinds. Each does nothing if a lookup for the name is in hand, or memory is out. The
 * first sets the `claim` of the base in memory when it ends. */
void lookup_reclaim(struct cluster *cluster, const char *name, const struct store_claim *claim,
                    int64_t daemon);
void lookup_release(struct cluster *cluster, const char *name, const struct store_claim *claim);

/* For the clock's tick. */
void lookups_expire(struct cluster *cluster);

/* None may be running. */
void lookups_delete(struct cluster *cluster);

#endif
