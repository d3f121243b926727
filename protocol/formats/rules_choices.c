#include "protocol/formats/rules_choices.h"

struct choice_list choice_list_make(struct pool *pool, const struct snapshot *snapshot)
{
    /* No client sees the lineage, so none can choose names that collide. */
    uint64_t secret = snapshot_lineage(snapshot);
    return (struct choice_list){.pool = pool, .names.key = {secret}, .known_values.key = {secret}};
}

static bool is_value_of(const char *name, const char *symbol)
{
    size_t length = strcspn(symbol, "=");
    return word_is((struct word){symbol, length}, name) && symbol[length] && symbol[length + 1];
}

const struct named_choice *choice_list_add(struct choice_list *list, const struct statement *choice,
                                           const char *place, symbol_speller *spell,
                                           const void *source)
{
    if (!choice->name)
        return NULL;
    struct pool *pool = list->pool;
    size_t first = list->values.size;
    for (size_t i = 0; i < choice->body.size; i++) {
        const char *symbol = spell(source, lit_var(choice->body.at[i]));
        budget_spend(pool_budget(pool), 10);
        if (lit_is_negated(choice->body.at[i]) || !is_value_of(choice->name, symbol))
            continue;
        names_intern(pool, &list->known_values, &list->heap, symbol, strlen(symbol));
        array_push(pool, &list->values, symbol);
    }
    size_t count = list->values.size - first == choice->body.size ? choice->body.size : 0;
    uint32_t number =
        names_intern(pool, &list->names, &list->heap, choice->name, strlen(choice->name));
    if (number < list->choices.size)
        return &list->choices.at[number];
    array_push(pool, &list->choices,
               (struct named_choice){names_at(&list->names, number)->text, place, first, count});
    return NULL;
}

static const char *spell_stored(const void *snapshot, uint32_t symbol)
{
    return snapshot_name(snapshot, symbol);
}

const struct named_choice *choice_list_add_stored(struct choice_list *list,
                                                  const struct snapshot *snapshot, size_t slot)
{
    struct statement choice = snapshot_slot(snapshot, slot);
    return choice_list_add(list, &choice, NULL, spell_stored, snapshot);
}

const struct named_choice *choice_list_find(const struct choice_list *list, struct word name)
{
    uint32_t number = list->choices.size ? names_find(&list->names, name.at, name.length) : NO_VAR;
    return number == NO_VAR ? NULL : &list->choices.at[number];
}

const struct named_choice *choice_list_find_lacking(const struct choice_list *list,
                                                    const char *symbol)
{
    size_t length = strcspn(symbol, "=");
    const struct named_choice *choice =
        symbol[length] ? choice_list_find(list, (struct word){symbol, length}) : NULL;
    if (!choice || !choice->count)
        return NULL;
    return names_find(&list->known_values, symbol, strlen(symbol)) == NO_VAR ? choice : NULL;
}
