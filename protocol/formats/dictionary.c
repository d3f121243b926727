#include "protocol/formats/dictionary.h"

#include "core/base/names.h"

#include <unistd.h>

struct dictionary {
    struct pool *pool;
    struct names names;
    struct heap heap;
    numbers values;
    ARRAY(char) key;
};

struct dictionary *dictionary_new(struct pool *pool)
{
    struct dictionary *dictionary = pool_make(pool, struct dictionary, 1);
    dictionary->pool = pool;
    if (getentropy(dictionary->names.key, sizeof dictionary->names.key))
        dictionary->names.key[0] = (uintptr_t)dictionary ^ (uint64_t)(budget_now() * 1e9);
    return dictionary;
}

static void make_key(struct dictionary *dictionary, uint32_t scope, struct word name)
{
    budget_spend(pool_budget(dictionary->pool), 5 + name.length / 8);
    dictionary->key.size = 0;
    array_append(dictionary->pool, &dictionary->key, &scope, sizeof scope);
    array_append(dictionary->pool, &dictionary->key, name.at, name.length);
}

uint32_t *dictionary_entry(struct dictionary *dictionary, uint32_t scope, struct word name)
{
    make_key(dictionary, scope, name);
    uint32_t number = names_intern(dictionary->pool, &dictionary->names, &dictionary->heap,
                                   dictionary->key.at, dictionary->key.size);
    if (number == dictionary->values.size)
        array_push(dictionary->pool, &dictionary->values, NO_VAR);
    return &dictionary->values.at[number];
}

uint32_t dictionary_find(struct dictionary *dictionary, uint32_t scope, struct word name)
{
    make_key(dictionary, scope, name);
    uint32_t number = names_find(&dictionary->names, dictionary->key.at, dictionary->key.size);
    return number == NO_VAR ? NO_VAR : dictionary->values.at[number];
}
