/* The methods that show what a base holds: statements, assumptions, symbols and export. */
#ifndef PROTOCOL_LISTING_H
#define PROTOCOL_LISTING_H

#include "protocol/json/writer.h"
#include "protocol/naming.h"
#include "protocol/request.h"

/* Their parameters. It all lies in the query's pool. */
struct listing {
    uint64_t offset, limit, max_entries;
    bool has_ids;
    ARRAY(uint64_t) ids;
    uint32_t symbol; /* or NO_VAR */
    int role;        /* an enum role, or -1 for both */
    int form;        /* an enum statement_form, or -1 for all */
    bool with_symbols;
    struct optional_set symbols;
    const char *prefix, *search, *near; /* or NULL */
    const char *format;

    /* The host may keep the order of all the entries from one page for the next, as bytes that mean
     * nothing to it. It sets `order` to what it kept, or both of these to an empty writer to fill.
     */
    const struct writer *order;
    struct writer *new_order;
};

void listing_read(struct listing *listing, const struct request *request, struct naming *naming,
                  uint64_t max_entries);

struct rpc_query;

void list_statements(struct rpc_query *rpc, struct writer *writer);
void list_assumptions(struct rpc_query *rpc, struct writer *writer);
void list_symbols(struct rpc_query *rpc, struct writer *writer);
void list_export(struct rpc_query *rpc, struct writer *writer);

#endif
