/* The tokens that open TCP and HTTP. The file has one a line, followed by the word `read-only` if
 * it may not write, and by words base=NAME and prefix=START if it reaches only those bases. Blank
 * lines, and lines that start with #, are skipped. No message ever holds any part of a token. A set
 * of tokens never changes, so any thread may check against it. */
#ifndef SERVER_SETTINGS_TOKENS_H
#define SERVER_SETTINGS_TOKENS_H

#include "core/util/error.h"

#include <stdbool.h>

enum { TOKEN_MAX_BYTES = 512 };

enum access { ACCESS_NONE, ACCESS_READ, ACCESS_WRITE };

struct tokens;

/* The file's tokens, which the caller deletes; or NULL, with "FILE:LINE: ..." in `error`. A file
 * with no token is an error. One that every user can read gets a warning in the log. */
struct tokens *tokens_read(const char *path, struct error *error);

/* Wipes and frees them. NULL is allowed. */
void tokens_delete(struct tokens *tokens);

/* What `token` allows. The time taken tells nothing of the true tokens' bytes or lengths.
 * A NULL `tokens` allows nothing. */
enum access tokens_check(const struct tokens *tokens, const char *token, size_t size);

/* A set of bases, which lasts as long as its tokens. NULL stands for all. */
struct scope;

/* The bases that `token` reaches: none, if it is not one of these. */
const struct scope *tokens_scope(const struct tokens *tokens, const char *token, size_t size);

bool scope_has(const struct scope *scope, const char *base);

/* Whether `wide` has every base of `narrow`, by the look of their words. */
bool scope_covers(const struct scope *wide, const struct scope *narrow);

#endif
