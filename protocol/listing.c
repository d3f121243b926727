#include "protocol/listing.h"

#include "core/util/spelling.h"
#include "protocol/formats/formats.h"
#include "protocol/formats/statement_json.h"
#include "protocol/question.h"

#include <inttypes.h>
#include <stdlib.h>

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
static struct page open_page(struct question *question, struct writer *writer, size_t total)
{
    const struct listing *listing = &question->listing;
    size_t first = listing->offset < total ? listing->offset : total;
    size_t size = listing->limit < total - first ? listing->limit : total - first;
    if (size > listing->max_entries)
        budget_fail(pool_budget(writer->pool), ERROR_TOO_LARGE,
                    "a list may hold %" PRIu64 " entries (setting max_sets): use offset and limit",
                    listing->max_entries);
    write_whole(write_name(writer, "total"), total);
    write_open(write_name(writer, question->method->name), '[');
    return (struct page){first, first + size};
}

static void list_by_id(struct question *question, struct writer *writer)
{
    const struct snapshot *snapshot = question->query.snapshot;
    const struct listing *listing = &question->listing;
    struct page page = open_page(question, writer, listing->ids.size);
    for (size_t i = 0; i < listing->ids.size; i++) {
        struct statement statement;
        budget_spend(pool_budget(writer->pool), 30);
        if (!snapshot_find_statement(snapshot, listing->ids.at[i], &statement))
            budget_fail(pool_budget(writer->pool), ERROR_NOT_FOUND,
                        "there is no statement %" PRIu64, listing->ids.at[i]);
        if (i >= page.first && i < page.end)
            write_statement(writer, snapshot, &statement);
    }
}

static void list_by_symbol(struct question *question, struct writer *writer)
{
    const struct query *query = &question->query;
    const struct listing *listing = &question->listing;
    numbers slots = {0};
    if (listing->symbol < snapshot_symbol_slots(query->snapshot) && listing->role < 0) {
        snapshot_slots_about(query->snapshot, listing->symbol, query->pool, &slots);
    } else if (listing->symbol < snapshot_symbol_slots(query->snapshot)) {
        struct mentions walk = snapshot_mentions(query->snapshot, listing->symbol, listing->role);
        for (size_t slot; mentions_next(&walk, &slot);)
            array_push(query->pool, &slots, slot);
        numbers_make_set(&slots);
    }
    struct page page = open_page(question, writer, slots.size);
    for (size_t i = page.first; i < page.end && i < slots.size; i++) {
        struct statement statement = snapshot_slot(query->snapshot, slots.at[i]);
        budget_spend(pool_budget(writer->pool), 30);
        write_statement(writer, query->snapshot, &statement);
    }
}

static void list_all_statements(struct question *question, struct writer *writer)
{
    const struct snapshot *snapshot = question->query.snapshot;
    struct page page = open_page(question, writer, snapshot_statement_count(snapshot));
    for (size_t slot = 0, seen = 0; seen < page.end; slot++) {
        struct statement statement;
        budget_spend(pool_budget(writer->pool), seen < page.first ? 1 : 30);
        if (snapshot_statement(snapshot, slot, &statement) && seen++ >= page.first)
            write_statement(writer, snapshot, &statement);
    }
}

void list_statements(struct question *question, struct writer *writer)
{
    if (question->listing.has_ids)
        list_by_id(question, writer);
    else if (question->listing.symbol != NO_VAR)
        list_by_symbol(question, writer);
    else
        list_all_statements(question, writer);
    write_close(writer, ']');
}

struct entry {
    const char *name;
    lit literal;
    uint32_t distance; /* from `near` */
};

/* The first entries in order, among all that are offered. */
struct shortlist {
    const struct question *question;
    ARRAY(struct entry) entries;
    size_t wanted, total;
    bool has_bar; /* nothing after the last wanted entry need be kept */
};

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    if (lit_is_negated(a->literal) == lit_is_negated(b->literal))
        return strcmp(a->name, b->name);
    /* No name starts with a minus, so the first bytes differ. */
    return lit_is_negated(a->literal) ? '-' - (unsigned char)*b->name
                                      : (unsigned char)*a->name - '-';
}

static void cut_down(struct shortlist *list)
{
    if (list->entries.size)
        qsort(list->entries.at, list->entries.size, sizeof(struct entry), compare_entries);
    list->has_bar = list->entries.size >= list->wanted;
    if (list->has_bar)
        list->entries.size = list->wanted;
}

static void offer(struct shortlist *list, lit literal)
{
    enum { FEWEST_SORTED = 4096 };
    const struct listing *listing = &list->question->listing;
    const struct query *query = &list->question->query;
    struct entry entry = {snapshot_name(query->snapshot, lit_var(literal)), literal, 0};
    budget_spend(pool_budget(query->pool), listing->near ? 40 : 8);
    if ((listing->prefix && strncmp(entry.name, listing->prefix, strlen(listing->prefix)) != 0) ||
        (listing->search && !strstr(entry.name, listing->search)))
        return;
    if (listing->near) {
        struct spelling spelling = {.typed = listing->near};
        spelling_offer(&spelling, entry.name);
        if (!spelling.nearest)
            return;
        entry.distance = spelling.distance;
    }
    if (!snapshot_knows(query->snapshot, lit_var(literal)))
        return;
    list->total++;
    if (!list->wanted ||
        (list->has_bar && compare_entries(&entry, &list->entries.at[list->wanted - 1]) > 0))
        return;
    array_push(query->pool, &list->entries, entry);
    if (list->entries.size > FEWEST_SORTED && list->entries.size / 2 > list->wanted)
        cut_down(list);
}

static struct shortlist start_shortlist(const struct question *question)
{
    struct shortlist list = {.question = question};
    if (__builtin_add_overflow(question->listing.offset, question->listing.limit, &list.wanted))
        list.wanted = SIZE_MAX;
    return list;
}

void list_symbols(struct question *question, struct writer *writer)
{
    struct shortlist list = start_shortlist(question);
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(question->query.snapshot); symbol++)
        offer(&list, lit_make(symbol, false));
    cut_down(&list);
    struct page page = open_page(question, writer, list.total);
    for (size_t i = page.first; i < list.entries.size; i++)
        write_text(writer, list.entries.at[i].name);
    write_close(writer, ']');
}

static void offer_assumptions(struct shortlist *list)
{
    const struct query *query = &list->question->query;
    struct optional_set wanted = list->question->listing.symbols;
    struct assumption assumption;
    if (!wanted.present) {
        for (size_t slot = 0; slot < snapshot_assumption_slots(query->snapshot); slot++)
            if (snapshot_assumption(query->snapshot, slot, &assumption))
                offer(list, assumption.literal);
        return;
    }
    numbers symbols = {0};
    array_append(query->pool, &symbols, wanted.set.at, wanted.set.size);
    numbers_make_set(&symbols);
    array_each (symbol, &symbols)
        for (lit literal = lit_make(*symbol, false); lit_var(literal) == *symbol; literal++)
            if (*symbol < snapshot_symbol_slots(query->snapshot) &&
                snapshot_find_assumption(query->snapshot, literal, NULL))
                offer(list, literal);
}

void list_assumptions(struct question *question, struct writer *writer)
{
    const struct snapshot *snapshot = question->query.snapshot;
    struct shortlist list = start_shortlist(question);
    offer_assumptions(&list);
    cut_down(&list);
    struct page page = open_page(question, writer, list.total);
    for (size_t i = page.first; i < list.entries.size; i++) {
        struct assumption assumption;
        budget_spend(pool_budget(writer->pool), 60);
        snapshot_find_assumption(snapshot, list.entries.at[i].literal, &assumption);
        write_assumption(writer, snapshot, &assumption);
    }
    write_close(writer, ']');
}

void list_export(struct question *question, struct writer *writer)
{
    const char *format = question->listing.format ? question->listing.format : "json";
    size_t length;
    const char *text =
        format_export(question->query.pool, question->query.snapshot, format, &length);
    write_sized_text(write_name(writer, "text"), text, length);
}
