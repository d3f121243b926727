/* Symbols need no declaring, so a slip in `valve=shut` would quietly make a new one. */
#include "core/util/spelling.h"
#include "protocol/formats/rules_reader.h"

enum { MOST_VALUES_SHOWN = 12, MOST_NAMES_EXPLAINED = 20 };

static struct word choice_part(const char *symbol)
{
    return (struct word){symbol, strcspn(symbol, "=")};
}

static bool needs_stored_choices(const struct rules *rules)
{
    if (rules->loader->load->replace)
        return false;
    array_each (use, &rules->uses)
        if (strchr(change_name(rules->loader->change, use->symbol), '='))
            return true;
    return rules->choices.choices.size || rules->ports.size;
}

static void add_stored_choices(struct rules *rules)
{
    const struct snapshot *before = change_before(rules->loader->change);
    for (size_t i = 0, slot; i < snapshot_choice_slots(before); i++) {
        if (!snapshot_choice(before, i, &slot))
            continue;
        const struct named_choice *same = choice_list_add_stored(&rules->choices, before, slot);
        if (same && same->place)
            loader_warn(rules->loader, same->place,
                        "the base has a choice %s already, and now both hold", same->name);
    }
}

static _Noreturn void refuse_value(struct rules *rules, const struct named_choice *choice,
                                   const char *symbol, const char *place)
{
    size_t skipped = strlen(choice->name) + 1;
    struct spelling spelling = {.typed = symbol + skipped};
    struct writer *words = &rules->text;
    words->bytes.size = 0;
    for (size_t i = 0; i < choice->count; i++) {
        const char *value = rules->choices.values.at[choice->first + i] + skipped;
        spelling_offer(&spelling, value);
        if (i <= MOST_VALUES_SHOWN) {
            write_raw(words, i ? ", " : "");
            write_raw(words, i < MOST_VALUES_SHOWN ? value : "...");
        }
    }
    if (spelling.nearest) {
        write_raw(words, "; did you mean ");
        write_raw(words, spelling.nearest - skipped);
        write_raw(words, "?");
    }
    scanner_fail(rules->scanner, place, "the choice %s has no value %s, only %.*s", choice->name,
                 spelling.typed, (int)words->bytes.size, words->bytes.at);
}

/* Warns, if it should, of an unquoted `x=v` where no choice is named x. */
static bool warn_of_missing_choice(struct rules *rules, const char *symbol, const char *place)
{
    struct loader *loader = rules->loader;
    struct word name = choice_part(symbol);
    bool is_symbol = change_find_symbol(loader->change, name.at, name.length) != NO_VAR;
    if (!is_symbol && !rules->choices.choices.size)
        return false;
    struct spelling spelling = {.typed = pool_copy(loader->pool, name.at, name.length)};
    array_each (choice, &rules->choices.choices) {
        budget_spend(pool_budget(loader->pool), 20);
        spelling_offer(&spelling, choice->name);
    }
    if (is_symbol)
        loader_warn(loader, place,
                    "%s is a symbol of its own, which says nothing of %s; write %s or !%s, or "
                    "declare a choice",
                    symbol, spelling.typed, spelling.typed, spelling.typed);
    else
        loader_warn(loader, place, "no choice is named %s, so %s is a symbol of its own%s%s%s",
                    spelling.typed, symbol, spelling.nearest ? "; did you mean " : "",
                    spelling.nearest ? spelling.nearest : "", spelling.nearest ? "?" : "");
    return true;
}

const char *rules_doubt(struct word name)
{
    if (word_is_in_any_case(name, "true") || word_is_in_any_case(name, "false"))
        return "the constants are true and false, in small letters";
    return name.length && name.at[name.length - 1] == '.' ? "a statement needs no full stop" : NULL;
}

static void check_uses(struct rules *rules)
{
    size_t explained = 0;
    array_each (use, &rules->uses) {
        const char *symbol = change_name(rules->loader->change, use->symbol);
        budget_spend(pool_budget(rules->loader->pool), 8);
        const struct named_choice *choice = choice_list_find_lacking(&rules->choices, symbol);
        if (choice)
            refuse_value(rules, choice, symbol, use->place);
        if (*use->place == '"')
            continue;
        const char *doubt = rules_doubt(text_word(symbol));
        if (doubt)
            loader_warn(rules->loader, use->place,
                        "'%s' is read as a name; %s (if a name was meant, quote it)", symbol,
                        doubt);
        struct word name = choice_part(symbol);
        choice = choice_list_find(&rules->choices, name);
        if (symbol[name.length] && !choice && explained <= MOST_NAMES_EXPLAINED)
            explained += warn_of_missing_choice(rules, symbol, use->place);
        else if (!symbol[name.length] && choice && choice->count)
            loader_warn(rules->loader, use->place,
                        "%s alone is a symbol that has nothing to do with the choice; its values "
                        "are written as %s",
                        symbol, rules->choices.values.at[choice->first]);
    }
}

void rules_check_names(struct rules *rules)
{
    if (needs_stored_choices(rules))
        add_stored_choices(rules);
    check_uses(rules);
    array_each (port, &rules->ports) {
        struct word name = {port->name, strlen(port->name)};
        if (*port->place != '"' && !choice_list_find(&rules->choices, name) &&
            change_find_symbol(rules->loader->change, name.at, name.length) == NO_VAR)
            loader_warn(rules->loader, port->place, "%s is neither a symbol nor a choice",
                        port->name);
    }
}
