#include "protocol/formats/base_doubts.h"

#define RULES_HAS_THEM "the rules format has whole formulas"

/* Each list ends with NULL. */
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool is_among(struct word name, const char *const *list)
{
    while (*list && !word_is_in_any_case(name, *list))
        list++;
    return *list;
}

/* The size of the first of them that the name starts with, or 0. */
static size_t start_among(struct word name, const char *const *list)
{
    for (; *list; list++)
        if (strlen(*list) <= name.length && !memcmp(name.at, *list, strlen(*list)))
            return strlen(*list);
    return 0;
}

static struct word after(struct word name, size_t skipped)
{
    return (struct word){name.at + skipped, name.length - skipped};
}

bool is_and_sign(struct word name)
{
    return is_among(name, LIST("&", "&&", "∧"));
}

bool is_or_sign(struct word name)
{
    return is_among(name, LIST("|", "||", "∨"));
}

static bool holds_only(struct word name, const char *bytes)
{
    size_t i = 0;
    while (i < name.length && name.at[i] && strchr(bytes, name.at[i]))
        i++;
    return i == name.length;
}

static const char *advice_on_arrow(struct word rest)
{
    struct scanner scanner = {.at = rest.at, .end = rest.at + rest.length};
    enum token_kind kind;
    if (!base_other_arrow(&scanner, &kind))
        return NULL;
    return kind == TOKEN_DOUBLE_ARROW
               ? "an equivalence takes two clauses; " RULES_HAS_THEM
               : "in a clause with '->' no other arrow counts, so is a ';' missing?";
}

static const char *advice_on_whole(struct word name)
{
    if (advice_on_arrow(name))
        return advice_on_arrow(name);
    if (is_and_sign(name) || is_among(name, LIST("and")))
        return "a space means \"and\" on the left, and on the right each conclusion needs its own "
               "clause; " RULES_HAS_THEM;
    if (is_or_sign(name) || is_among(name, LIST("or")))
        return "a space means \"or\" on the right, and on the left each case needs its own "
               "clause; " RULES_HAS_THEM;
    if (is_among(name, LIST("not", "!", "~", "¬", "\\+")) ||
        (name.length > strlen("not(") &&
         word_is_in_any_case((struct word){name.at, strlen("not(")}, "not(")))
        return "a negation is written -x; " RULES_HAS_THEM;
    if (is_among(name, LIST("false", "⊥")))
        return "a contradiction is written with nothing on the right, as in 'a b -> ;'";
    if (is_among(name, LIST("true", "⊤")))
        return "a fact is written with nothing on the left, as in '-> a;'";
    if (holds_only(name, "#%") || (name.length > 2 && holds_only(name, "_")))
        return "a comment inside a clause starts with //";
    if (is_among(name, LIST("xor", "iff", "implies", "⊕", "·", "≠")) ||
        holds_only(name, "&|^+*/\\=<>!~:.-"))
        return "a clause has only names and one '->'; " RULES_HAS_THEM;
    return NULL;
}

static const char *advice_on_sign(struct word rest, bool is_enclosed)
{
    struct scanner scanner = {.at = rest.at, .end = rest.at + rest.length};
    if (base_sees_comment(&scanner))
        return "a comment sign inside a name is part of it, and a space would part them";
    if (start_among(rest, LIST("“", "”", "„", "«", "»", "‘", "‚")))
        return "only straight double quotes hold a name together";
    if (is_enclosed)
        return NULL;
    if (advice_on_arrow(rest))
        return advice_on_arrow(rest);
    if (start_among(rest, LIST("，", "、", "；", "＆", "｜", "！", "＃", "－", "＞")))
        return "a full-width sign is part of a name, and only its ASCII form counts as a sign";
    if (start_among(rest, LIST("&", "|", "∧", "∨", "⋀", "⋁")))
        return "only spaces part names; " RULES_HAS_THEM;
    if (*rest.at == ',')
        return "spaces part names, and on the right they mean \"or\": for \"and\", write a clause "
               "for each";
    return NULL;
}

static const char *advice_on_parts(const struct token *token)
{
    struct word name = token->name;
    size_t open = 0, quotes = 0;
    bool closes_more = false;
    for (size_t i = 0; i < name.length; i++) {
        char byte = name.at[i];
        bool is_enclosed = (open && *name.at != '(') || token->in_brackets;
        const char *advice = advice_on_sign(after(name, i), is_enclosed);
        if (advice)
            return advice;
        quotes += byte == '"';
        if (byte == '(' || byte == '{')
            open++;
        else if ((byte == ')' || byte == '}') && open)
            open--;
        else if (byte == ')' || byte == '}')
            closes_more = true;
    }
    if ((open || closes_more) && !token->in_brackets)
        return *name.at == '(' || closes_more
                   ? "brackets group nothing, and a space ends a name; " RULES_HAS_THEM
                   : "a space ends a name, even inside brackets, so leave the spaces out";
    if (quotes % 2 || start_among(name, LIST("'", "`")))
        return "only double quotes around all of a name hold it together";
    return NULL;
}

static const char *advice_on_ends(struct word name)
{
    if ((*name.at == '#' || *name.at == '%') && !(name.at[1] >= '0' && name.at[1] <= '9'))
        return "a comment starts with //";
    if (name.at[name.length - 1] == ':')
        return "a clause has no label, but a comment can name it";
    return NULL;
}

static bool is_letters_and_digits(struct word name)
{
    for (size_t i = 0; i < name.length; i++)
        if ((unsigned)(name.at[i] | 0x20) - 'a' >= 26 && (unsigned)name.at[i] - '0' >= 10 &&
            name.at[i] != '_')
            return false;
    return true;
}

bool base_find_doubt(const struct token *token, struct error *doubt)
{
    struct word name = token->name;
    int length = (int)name.length;
    bool is_plain = is_letters_and_digits(name);
    if (is_plain &&
        !is_among(name, LIST("and", "or", "not", "xor", "iff", "implies", "true", "false")))
        return false;
    const char *advice = advice_on_whole(name);
    size_t negation = start_among(name, LIST("!", "~", "¬", "−", "–", "—", "‐", "‑"));
    if (!advice && negation && negation < name.length) {
        error_set(doubt, ERROR_NONE,
                  "'%.*s' is read as a name; a negation is written -%.*s (if a name was meant, "
                  "quote it)",
                  length, name.at, length - (int)negation, name.at + negation);
        return true;
    }
    advice = advice ? advice : advice_on_parts(token);
    advice = advice || name.length < 2 ? advice : advice_on_ends(name);
    if (advice)
        error_set(doubt, ERROR_NONE, "'%.*s' is read as a name; %s (if a name was meant, quote it)",
                  length, name.at, advice);
    return advice;
}
