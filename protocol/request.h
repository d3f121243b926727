/* One JSON-RPC request, checked against the method table. It points into its document. */
#ifndef PROTOCOL_REQUEST_H
#define PROTOCOL_REQUEST_H

#include "protocol/json/json.h"
#include "protocol/methods.h"

/* The members of a request object; each is NULL when absent. */
struct envelope {
    const struct json *id; /* NULL too when it is of a type that no id has */
    const struct json *method, *params;
    const char *fault; /* why it is no request, or NULL */
};

struct envelope envelope_open(const struct json *value);

struct request {
    struct document document; /* rooted at the parameters */
    const struct method *method;
    const struct json *values[PARAMETER_COUNT]; /* NULL for those left out */
};

/* The method with this name. Fails with ERROR_METHOD, and a suggestion if there is one. */
const struct method *request_find_method(struct budget *budget, const struct json *name);

/* Fills `request` from `params`, which may be NULL. Fails with ERROR_PARAMS on a parameter that is
 * unknown, repeated, missing or of the wrong type. */
void request_read(struct request *request, const struct document *document,
                  const struct method *method, const struct json *params);

/* Turns a `watch` request into one for the method that it follows. Fails as request_read does. */
void request_follow(struct request *request);

/* Whether all that it asks for is to give something up, which no lack of memory may prevent. */
bool request_frees_memory(const struct request *request);

/* Whether its parameters take more than about `bytes` as text. It costs no more than that to tell.
 */
bool request_is_larger(const struct request *request, size_t bytes);

__attribute__((format(printf, 3, 4))) _Noreturn void
request_fail(const struct request *request, enum error_kind kind, const char *format, ...);

/* These give a parameter of their type, or `fallback` if it was left out. */
bool request_flag(const struct request *request, enum parameter_id id, bool fallback);
uint64_t request_whole(const struct request *request, enum parameter_id id, uint64_t fallback);
const char *request_text(const struct request *request, enum parameter_id id, const char *fallback);

/* The index of a TYPE_WORD among its words, or -1 if it was left out. */
int request_word(const struct request *request, enum parameter_id id);

#endif
