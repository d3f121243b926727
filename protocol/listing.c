#include "protocol/listing.h"

#include "core/answer/sort.h"
#include "core/util/spelling.h"
#include "protocol/formats/look_alikes.h"
#include "protocol/formats/statement_json.h"
#include "protocol/rpc_query.h"

#include <inttypes.h>

static const char *copy_text(struct pool *pool, const struct request *request, enum parameter_id id)
{
    const struct json *value = request->values[id];
    return value ? pool_copy(pool, value->text, value->size) : NULL;
}

void listing_read(struct listing *listing, const struct request *request, struct naming *naming,
                  uint64_t max_entries)
{
    const struct json *const *values = request->values;
    struct pool *pool = naming->query->pool;
    if (values[P_IDS] && values[P_SYMBOL])
        request_fail(request, ERROR_PARAMS, "statements takes \"ids\" or \"symbol\", not both");
    if (values[P_ROLE] && !values[P_SYMBOL])
        request_fail(request, ERROR_PARAMS, "role needs the parameter \"symbol\"");
    *listing = (struct listing){
        .offset = request_whole(request, P_OFFSET, 0),
        .limit = request_whole(request, P_PAGE_LIMIT, max_entries < 1000 ? max_entries : 1000),
        .max_entries = max_entries,
        .has_ids = values[P_IDS],
        .symbol = values[P_SYMBOL] ? naming_symbol(naming, values[P_SYMBOL]) : NO_VAR,
        .role = request_word(request, P_ROLE),
        .form = request_word(request, P_FORM),
        .with_symbols = request_flag(request, P_WITH_SYMBOLS, false),
        .symbols = {values[P_ON_SYMBOLS], naming_symbols(naming, values[P_ON_SYMBOLS])},
        .prefix = copy_text(pool, request, P_PREFIX),
        .search = copy_text(pool, request, P_SEARCH),
        .near = copy_text(pool, request, P_NEAR),
        .format = copy_text(pool, request, P_EXPORT_FORMAT),
    };
    if (values[P_IDS])
        json_each (id, values[P_IDS])
            array_push(pool, &listing->ids, json_as_whole(&request->document, id, 0, UINT64_MAX));
}

/* The entries from `first` up to `end` are the ones to show. */
struct page {
    size_t first, end;
};

/* Writes `total`, and opens the list. */
static struct page open_page(struct rpc_query *rpc, struct writer *writer, size_t total)
{
    const struct listing *listing = &rpc->listing;
    size_t first = listing->offset < total ? listing->offset : total;
    size_t size = listing->limit < total - first ? listing->limit : total - first;
    if (size > listing->max_entries)
        budget_fail(pool_budget(writer->pool), ERROR_TOO_LARGE,
                    "a list may hold %" PRIu64 " entries (setting max_sets): use offset and limit",
                    listing->max_entries);
    write_whole(write_name(writer, "total"), total);
    write_open(write_name(writer, rpc->method->name), '[');
    return (struct page){first, first + size};
}

/* Lists all the entries, in order, or at least the first `wanted` of them; and says how many there
 * are in all. */
typedef size_t entry_finder(struct rpc_query *rpc, size_t wanted, numbers *entries);

/* Opens the page, and returns its entries. */
static struct set find_page(struct rpc_query *rpc, struct writer *writer, entry_finder *find)
{
    const struct listing *listing = &rpc->listing;
    numbers found = {0};
    size_t wanted, total = 0;
    if (listing->order || __builtin_add_overflow(listing->offset, listing->limit, &wanted))
        wanted = SIZE_MAX;
    if (!listing->order || listing->new_order)
        total = find(rpc, wanted, &found);
    if (listing->new_order)
        write_bytes(listing->new_order, (const char *)found.at, total * sizeof *found.at);
    const uint32_t *entries = found.at;
    if (listing->order) {
        entries = (const uint32_t *)listing->order->bytes.at;
        total = listing->order->bytes.size / sizeof *entries;
    }
    struct page page = open_page(rpc, writer, total);
    if (page.first >= page.end)
        return (struct set){0};
    assert(entries);
    return (struct set){entries + page.first, page.end - page.first};
}

static size_t find_by_id(const struct query *query, const struct listing *listing, numbers *slots)
{
    array_each (id, &listing->ids) {
        size_t slot;
        budget_spend(pool_budget(query->pool), 30);
        if (!snapshot_find_slot(query->snapshot, *id, &slot))
            budget_fail(pool_budget(query->pool), ERROR_NOT_FOUND, "there is no statement %" PRIu64,
                        *id);
        array_push(query->pool, slots, slot);
    }
    return slots->size;
}

static size_t find_by_symbol(const struct query *query, const struct listing *listing,
                             numbers *slots)
{
    if (listing->role < 0) {
        snapshot_slots_about(query->snapshot, listing->symbol, query->pool, slots);
        return slots->size;
    }
    struct mentions walk = snapshot_mentions(query->snapshot, listing->symbol, listing->role);
    for (size_t slot; mentions_next(&walk, &slot);)
        array_push(query->pool, slots, slot);
    numbers_make_set(slots);
    return slots->size;
}

static size_t find_choices(const struct query *query, numbers *slots)
{
    for (size_t i = 0, slot; i < snapshot_choice_slots(query->snapshot); i++) {
        budget_spend(pool_budget(query->pool), 1);
        if (snapshot_choice(query->snapshot, i, &slot))
            array_push(query->pool, slots, slot);
    }
    return slots->size;
}

static size_t find_of_any_form(struct rpc_query *rpc, size_t wanted, numbers *slots)
{
    const struct query *query = &rpc->query;
    if (rpc->listing.has_ids)
        return find_by_id(query, &rpc->listing, slots);
    if (rpc->listing.symbol != NO_VAR)
        return find_by_symbol(query, &rpc->listing, slots);
    if (rpc->listing.form == STATEMENT_CHOICE)
        return find_choices(query, slots);
    size_t total = snapshot_statement_count(query->snapshot);
    for (size_t slot = 0; slots->size < total && slots->size < wanted; slot++) {
        struct statement statement;
        budget_spend(pool_budget(query->pool), 1);
        if (snapshot_statement(query->snapshot, slot, &statement))
            array_push(query->pool, slots, slot);
    }
    return total;
}

static size_t find_statements(struct rpc_query *rpc, size_t wanted, numbers *slots)
{
    if (rpc->listing.form < 0)
        return find_of_any_form(rpc, wanted, slots);
    find_of_any_form(rpc, SIZE_MAX, slots);
    size_t kept = 0;
    array_each (slot, slots) {
        budget_spend(pool_budget(rpc->query.pool), 1);
        if ((int)snapshot_slot(rpc->query.snapshot, *slot).form == rpc->listing.form)
            slots->at[kept++] = *slot;
    }
    return slots->size = kept;
}

void list_statements(struct rpc_query *rpc, struct writer *writer)
{
    const struct snapshot *snapshot = rpc->query.snapshot;
    struct set slots = find_page(rpc, writer, find_statements);
    for (size_t i = 0; i < slots.size; i++) {
        struct statement statement = snapshot_slot(snapshot, slots.at[i]);
        budget_spend(pool_budget(writer->pool), 30 + statement.body.size);
        write_statement(writer, snapshot, &statement, rpc->listing.with_symbols);
    }
    write_close(writer, ']');
}

/* The literals whose names fit, by their distance from `near`. */
struct matches {
    const struct rpc_query *rpc;
    numbers at_distance[SPELLING_FARTHEST + 1];
    struct writer typed, known; /* skeletons */
};

/* How far the name is from `near`, by its bytes or by its looks; or more than SPELLING_FARTHEST. */
static size_t distance_of(struct matches *matches, const char *name)
{
    const char *near = matches->rpc->listing.near;
    struct spelling spelling = {.typed = near};
    spelling_offer(&spelling, name);
    if (!is_own_skeleton(near) || !is_own_skeleton(name)) {
        matches->typed.pool = matches->known.pool = matches->rpc->query.pool;
        spelling.typed = matches->typed.bytes.size ? matches->typed.bytes.at
                                                   : skeleton_of(near, &matches->typed);
        if (!strcmp(spelling.typed, skeleton_of(name, &matches->known)))
            return 0;
        spelling_offer(&spelling, matches->known.bytes.at);
    }
    return spelling.nearest ? spelling.distance : SPELLING_FARTHEST + 1;
}

static void offer(struct matches *matches, lit literal)
{
    const struct listing *listing = &matches->rpc->listing;
    const struct query *query = &matches->rpc->query;
    const char *name = snapshot_name(query->snapshot, lit_var(literal));
    budget_spend(pool_budget(query->pool), listing->near ? 40 : 8);
    if ((listing->prefix && strncmp(name, listing->prefix, strlen(listing->prefix)) != 0) ||
        (listing->search && !strstr(name, listing->search)))
        return;
    size_t distance = listing->near ? distance_of(matches, name) : 0;
    if (distance <= SPELLING_FARTHEST && snapshot_knows(query->snapshot, lit_var(literal)))
        array_push(query->pool, &matches->at_distance[distance], literal);
}

static size_t sort_matches(struct matches *matches, numbers *literals)
{
    const struct query *query = &matches->rpc->query;
    for (size_t distance = 0; distance <= SPELLING_FARTHEST; distance++) {
        numbers *some = &matches->at_distance[distance];
        arrange_literals(query, some->at, some->size);
        array_append(query->pool, literals, some->at, some->size);
    }
    return literals->size;
}

static size_t find_symbols(struct rpc_query *rpc, size_t wanted, numbers *literals)
{
    (void)wanted;
    struct matches matches = {.rpc = rpc};
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(rpc->query.snapshot); symbol++)
        offer(&matches, lit_make(symbol, false));
    return sort_matches(&matches, literals);
}

void list_symbols(struct rpc_query *rpc, struct writer *writer)
{
    struct set literals = find_page(rpc, writer, find_symbols);
    for (size_t i = 0; i < literals.size; i++) {
        budget_spend(pool_budget(writer->pool), 8);
        write_text(writer, snapshot_name(rpc->query.snapshot, lit_var(literals.at[i])));
    }
    write_close(writer, ']');
}

static size_t find_assumptions(struct rpc_query *rpc, size_t wanted, numbers *literals)
{
    (void)wanted;
    const struct query *query = &rpc->query;
    struct optional_set asked = rpc->listing.symbols;
    struct matches matches = {.rpc = rpc};
    struct assumption assumption;
    for (size_t slot = 0; !asked.present && slot < snapshot_assumption_slots(query->snapshot);
         slot++)
        if (snapshot_assumption(query->snapshot, slot, &assumption))
            offer(&matches, assumption.literal);
    numbers symbols = {0};
    array_append(query->pool, &symbols, asked.set.at, asked.set.size);
    numbers_make_set(&symbols);
    array_each (symbol, &symbols)
        for (lit literal = lit_make(*symbol, false); lit_var(literal) == *symbol; literal++)
            if (snapshot_find_assumption(query->snapshot, literal, NULL))
                offer(&matches, literal);
    return sort_matches(&matches, literals);
}

void list_assumptions(struct rpc_query *rpc, struct writer *writer)
{
    const struct snapshot *snapshot = rpc->query.snapshot;
    struct set literals = find_page(rpc, writer, find_assumptions);
    for (size_t i = 0; i < literals.size; i++) {
        struct assumption assumption;
        budget_spend(pool_budget(writer->pool), 60);
        snapshot_find_assumption(snapshot, literals.at[i], &assumption);
        write_assumption(writer, snapshot, &assumption);
    }
    write_close(writer, ']');
}

void list_export(struct rpc_query *rpc, struct writer *writer)
{
    const char *format = rpc->listing.format ? rpc->listing.format : "json";
    size_t length;
    const char *text = format_export(rpc->query.pool, rpc->query.snapshot, format, &length);
    write_sized_text(write_name(writer, "text"), text, length);
}
