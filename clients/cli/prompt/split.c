#include "clients/cli/prompt/prompt.h"

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

/* Copies one word to `to`, and returns the place after it. */
static const char *take_word(const char *at, char *to, char *open)
{
    size_t depth = 0;
    char quote = 0, bracket = 0;
    for (const char *start = at; *at && (quote || depth || !is_blank(*at)); at++) {
        /* An apostrophe inside a word, as in x', is a letter. */
        bool opens = !quote && (*at == '"' ||
                                (*at == '\'' && (at == start || strchr(",-=", at[-1])) && !depth));
        if (opens || *at == quote) {
            quote = opens ? *at : 0;
            if (!depth)
                continue;
        } else if (quote == '"' && *at == '\\' && (at[1] == '"' || at[1] == '\\')) {
            if (depth)
                *to++ = *at;
            at++;
        } else if (!quote && strchr("([{", *at)) {
            bracket = depth++ ? bracket : *at;
        } else if (!quote && depth && strchr(")]}", *at)) {
            depth--;
        }
        *to++ = *at;
    }
    *to = '\0';
    *open = quote ? quote : depth ? bracket : 0;
    return at;
}

struct typed_words split_line(struct cli *cli, const char *line)
{
    struct typed_words typed = {.last = line};
    char *room = pool_make(cli->pool, char, strlen(line) + 1);
    while (*line) {
        if (is_blank(*line)) {
            typed.last = ++line;
            continue;
        }
        line = take_word(line, room, &typed.open);
        array_push(cli->pool, &typed.words, room);
        room += strlen(room) + 1;
    }
    return typed;
}
