#include "server/settings/tokens.h"

#include "server/util/log.h"
#include "server/util/percent.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { TOKEN_WORDS = TOKEN_MAX_BYTES / sizeof(uint64_t) };

/* A list of names and prefixes. */
struct scope {
    struct scope *next;
    bool is_prefix;
    char name[256];
};

/* Padded with zeros to one length, so that comparing costs the same for every token. */
struct token {
    uint64_t words[TOKEN_WORDS];
    size_t size;
    enum access access;
    struct scope *scope;
    struct token *next;
};

struct tokens {
    struct token *first;
};

void tokens_delete(struct tokens *tokens)
{
    while (tokens && tokens->first) {
        struct token *token = tokens->first;
        tokens->first = token->next;
        for (struct scope *scope; (scope = token->scope); free(scope))
            token->scope = scope->next;
        explicit_bzero(token, sizeof *token);
        free(token);
    }
    free(tokens);
}

static const struct token *find(const struct tokens *tokens, const char *token, size_t size)
{
    if (!tokens || !size || size > TOKEN_MAX_BYTES)
        return NULL;
    uint64_t words[TOKEN_WORDS] = {0};
    memcpy(words, token, size);
    const struct token *found = NULL;
    for (const struct token *known = tokens->first; known; known = known->next) {
        /* Volatile, or the compiler would be free to stop at the first difference. */
        volatile uint64_t difference = known->size ^ size;
        for (size_t i = 0; i < TOKEN_WORDS; i++)
            difference |= known->words[i] ^ words[i];
        found = difference ? found : known;
    }
    return found;
}

enum access tokens_check(const struct tokens *tokens, const char *token, size_t size)
{
    const struct token *found = find(tokens, token, size);
    return found ? found->access : ACCESS_NONE;
}

const struct scope *tokens_scope(const struct tokens *tokens, const char *token, size_t size)
{
    static const struct scope no_base = {.name = ""};
    const struct token *found = find(tokens, token, size);
    return found ? found->scope : &no_base;
}

static bool has_word_for(const struct scope *scope, const char *name, bool is_prefix)
{
    for (; scope; scope = scope->next)
        if (scope->is_prefix ? !strncmp(name, scope->name, strlen(scope->name))
                             : !is_prefix && !strcmp(name, scope->name))
            return true;
    return false;
}

bool scope_has(const struct scope *scope, const char *base)
{
    return !scope || has_word_for(scope, base, false);
}

bool scope_covers(const struct scope *wide, const struct scope *narrow)
{
    if (!wide || !narrow)
        return !wide;
    while (narrow && has_word_for(wide, narrow->name, narrow->is_prefix))
        narrow = narrow->next;
    return !narrow;
}

/* Takes a word that follows a token. Returns what is wrong with it, or NULL. */
static const char *take_word(struct token *token, const char *word)
{
    bool is_prefix = !strncmp(word, "prefix=", 7);
    if (!strcmp(word, "read-only")) {
        token->access = ACCESS_READ;
        return NULL;
    }
    if (!is_prefix && strncmp(word, "base=", 5) != 0)
        return "only the word read-only, and words base=NAME and prefix=START, may follow a token";
    struct scope *scope = calloc(1, sizeof *scope);
    if (!scope)
        return "out of memory";
    *scope = (struct scope){.next = token->scope, .is_prefix = is_prefix};
    token->scope = scope;
    if (strpbrk(word, "*,\"'"))
        return "each base= or prefix= takes one plain name; write a blank, %, *, comma or quote in "
               "it as %20, %25 and so on";
    if (!percent_decode(scope->name, sizeof scope->name, strchr(word, '=') + 1))
        return "after base= or prefix= come 1 to 255 bytes of UTF-8, in which % starts an escape "
               "such as %20";
    return NULL;
}

static bool is_printable(const char *word)
{
    for (; *word; word++)
        if (*word < '!' || *word > '~')
            return false;
    return true;
}

/* Adds the line's token, if it has one. Returns what is wrong with the line, or NULL. */
static const char *take_line(struct tokens *tokens, char *line)
{
    static const char blanks[] = " \t\r\n";
    char *rest;
    const char *word = strtok_r(line, blanks, &rest);
    if (!word || *word == '#')
        return NULL;
    size_t size = strlen(word);
    if (size > TOKEN_MAX_BYTES || !is_printable(word))
        return "a token is at most 512 printable ASCII characters";
    /* Or a line that was broken in two would leave a token that anyone could guess. */
    if ((!strncmp(word, "base=", 5) && word[5]) || (!strncmp(word, "prefix=", 7) && word[7]))
        return "the token comes first, on the same line as its bases";
    if (tokens_check(tokens, word, size) != ACCESS_NONE)
        return "this token is also on an earlier line";
    struct token *token = calloc(1, sizeof *token);
    if (!token)
        return "out of memory";
    // NOLINTNEXTLINE(bugprone-not-null-terminated-result): it is compared as words, with its size
    memcpy(token->words, word, size);
    token->size = size;
    token->access = ACCESS_WRITE;
    token->next = tokens->first;
    tokens->first = token;
    const char *fault = NULL;
    while (!fault && (word = strtok_r(NULL, blanks, &rest)))
        fault = take_word(token, word);
    return fault;
}

/* A CR alone ends a line too, or a comment at the top of such a file would hide the rest. */
static const char *take_cut_lines(struct tokens *tokens, char *text, size_t *number)
{
    for (;; ++*number) {
        const char *fault = take_line(tokens, strsep(&text, "\r"));
        if (fault || !text || *text == '\n')
            return fault;
    }
}

static bool take_lines(struct tokens *tokens, FILE *file, const char *path, struct error *error)
{
    char *line = NULL;
    size_t room = 0, number = 0;
    const char *fault = NULL;
    for (ssize_t size; !fault && (size = getline(&line, &room, file)) >= 0;) {
        bool has_mark = ++number == 1 && strncmp(line, "\xef\xbb\xbf", 3) == 0;
        fault = strlen(line) != (size_t)size
                    ? "the line holds a NUL byte; save the file as UTF-8"
                    : take_cut_lines(tokens, line + (has_mark ? 3 : 0), &number);
        explicit_bzero(line, (size_t)size);
    }
    bool good = !fault && feof(file) && tokens->first;
    if (fault)
        error_set(error, ERROR_PARAMS, "%s:%zu: %s", path, number, fault);
    else if (!feof(file))
        error_set(error, ERROR_PARAMS, "cannot read the token file %s: %s", path, strerror(errno));
    else if (!good)
        error_set(error, ERROR_PARAMS, "the token file %s holds no token", path);
    free(line);
    return good;
}

static void warn_if_public(FILE *file, const char *path)
{
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_mode & S_IROTH)
        log_warning("every user can read the token file %s; chmod o-r it", path);
}

struct tokens *tokens_read(const char *path, struct error *error)
{
    struct tokens *tokens = calloc(1, sizeof *tokens);
    FILE *file = tokens ? fopen(path, "re") : NULL;
    if (!file) {
        error_set(error, ERROR_PARAMS, "cannot read the token file %s: %s", path, strerror(errno));
        free(tokens);
        return NULL;
    }
    if (take_lines(tokens, file, path, error)) {
        warn_if_public(file, path);
    } else {
        tokens_delete(tokens);
        tokens = NULL;
    }
    fclose(file);
    return tokens;
}
