/* Reads JSON into a pool, and checks what was read with messages that name the place.
 *
 * The values of a text lie in one array, each list or object followed by what it holds. So reading
 * costs two blocks, never recurses, and unwinds like any other work when memory runs out. */
#ifndef PROTOCOL_JSON_JSON_H
#define PROTOCOL_JSON_JSON_H

#include "core/util/array.h"

enum json_kind {
    JSON_KIND_NULL,
    JSON_KIND_FALSE,
    JSON_KIND_TRUE,
    JSON_KIND_NUMBER,
    JSON_KIND_STRING,
    JSON_KIND_LIST,
    JSON_KIND_OBJECT, /* holds each member as its name, a string, and then its value */
};

struct json {
    enum json_kind kind;
    uint32_t size; /* the bytes of a string or a number, a list's items, or an object's members */
    union {
        /* A string is valid UTF-8, unescaped and terminated, and may hold a NUL of its own.
         * A number is as it was written, and is not terminated. */
        const char *text;
        struct {
            uint32_t span;   /* how many values a list or an object takes up, itself included */
            uint32_t offset; /* where it starts in the text */
        };
    };
};

/* A text that has been read. */
struct document {
    struct pool *pool;
    const struct json
        *root;           /* messages name places from here; it may be moved to any inner value */
    const char *strings; /* the copy of the text that the values point into */
    /* If the caller sets it to the text that was read, failed checks are ERROR_SYNTAX with a line
     * and a column. Otherwise they are ERROR_PARAMS. */
    const char *source;
};

enum { JSON_DEEPEST = 64 };

/* Reads exactly one JSON text, which need not be terminated or outlive the call. A fault, or
 * nesting past JSON_DEEPEST, fails as `kind` with a line and a column. */
struct document json_read(struct pool *pool, const char *text, size_t length, enum error_kind kind);

/* The value that follows `value` and all that it holds. */
static inline const struct json *json_after(const struct json *value)
{
    return value + (value->kind >= JSON_KIND_LIST ? value->span : 1);
}

// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
/* Visits the items of a list. */
#define json_each(item, list)                                                                      \
    for (const struct json *item = (list) + 1, *item##_end = json_after(list); item != item##_end; \
         item = json_after(item))

/* Visits the names of an object's members. A member's value is at `name + 1`. */
#define json_each_name(name, object)                                                               \
    for (const struct json *name = (object) + 1, *name##_end = json_after(object);                 \
         name != name##_end; name = json_after(name + 1))
// NOLINTEND(bugprone-macro-parentheses)

/* Whether `value` is the string `text`. */
static inline bool json_equals(const struct json *value, const char *text)
{
    return value->kind == JSON_KIND_STRING && value->text[0] == text[0] &&
           value->size == strlen(text) && !memcmp(value->text, text, value->size);
}

/* The value of a member, or NULL if it is absent or `object` is NULL or no object. */
const struct json *json_member(const struct json *object, const char *name);

/* Fails with the place of `value` and then the words, as in "statements[2].level must be...". */
__attribute__((format(printf, 3, 4))) _Noreturn void
json_fail(const struct document *document, const struct json *value, const char *format, ...);

/* Each of these gives `value` as that type, or fails. */
bool json_as_flag(const struct document *document, const struct json *value);
double json_as_number(const struct document *document, const struct json *value); /* finite */
uint64_t json_as_whole(const struct document *document, const struct json *value, uint64_t least,
                       uint64_t most);
const char *json_as_text(const struct document *document, const struct json *value); /* no NUL */
const struct json *json_as_list(const struct document *document, const struct json *value);

/* The index of the string `value` in `words`, which end with NULL; or it fails, listing them. */
size_t json_as_word(const struct document *document, const struct json *value,
                    const char *const *words);

/* Sets `values[i]` to the member `names[i]` of the object, or to NULL. `names` ends with NULL.
 * Fails on what is no object, on a name that comes twice, and on any other name. */
void json_as_fields(const struct document *document, const struct json *value,
                    const char *const *names, const struct json **values);

#endif
