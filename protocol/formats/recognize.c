#include "protocol/formats/recognize.h"

#include <ctype.h>
#include <strings.h>

#define INTEGERS "0123456789- \t"

/* What a text looks like. Only a sure sign, such as a header, counts for more than a name. */
struct sign {
    const char *format;
    const char *sure_at;
    bool is_numbers; /* of the DIMACS family, even if `format` is NULL */
};

static bool drop_ending(struct word *name, const char *ending)
{
    size_t size = strlen(ending);
    if (name->length <= size || strncasecmp(name->at + name->length - size, ending, size) != 0)
        return false;
    name->length -= size;
    return true;
}

static const char *format_by_name(const char *file)
{
    static const char *const packings[] = {".gz", ".xz", ".bz2", ".zst", ".lzma"};
    static const char *const endings[][2] = {
        {".base", "base"},     {".atms", "base"},   {".kb", "base"},     {".cnf", "dimacs"},
        {".dimacs", "dimacs"}, {".gcnf", "gcnf"},   {".wcnf", "wcnf"},   {".bench", "bench"},
        {".json", "json"},     {".rules", "rules"}, {".xml", "openpsa"}, {".opsa", "openpsa"},
        {".dft", "galileo"},   {".v", "verilog"},   {".blif", "blif"},
    };
    struct word name = {file, strlen(file)};
    for (size_t i = 0; i < sizeof packings / sizeof *packings; i++)
        drop_ending(&name, packings[i]);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (drop_ending(&name, endings[i][0]))
            return endings[i][1];
    return NULL;
}

/* Takes the next line that is not blank, as a scanner of its own. */
static bool take_line(struct scanner *text, struct scanner *line)
{
    scanner_skip_space(text);
    *line = *text;
    scanner_skip_line(text);
    line->end = text->at;
    budget_spend(pool_budget(text->pool), 5 + (line->end - line->at) / 8);
    return line->at < line->end;
}

static const char *find(struct scanner line, const char *text)
{
    return memmem(line.at, line.end - line.at, text, strlen(text));
}

static struct scanner before(struct scanner line, const char *text)
{
    const char *found = find(line, text);
    line.end = found ? found : line.end;
    return line;
}

static bool holds_only(struct scanner line, const char *bytes)
{
    while (line.at < line.end && *line.at && strchr(bytes, *line.at))
        line.at++;
    return line.at == line.end;
}

/* Moves past `word`, in any case, and the blanks after it. */
static bool take_word(struct scanner *line, const char *word)
{
    size_t size = strlen(word), left = line->end - line->at;
    if (left < size || strncasecmp(line->at, word, size) != 0 ||
        (left > size && (isalnum((unsigned char)line->at[size]) || line->at[size] == '_')))
        return false;
    line->at += size;
    scanner_skip_blanks(line);
    return true;
}

static bool has_arrow(struct scanner line)
{
    return find(line, "->") || find(line, "→") || find(line, "=>");
}

static bool looks_like_clause(struct scanner line)
{
    return find(line, ";") || find(line, "->");
}

static struct sign sign_of_header(struct scanner line, const char *start)
{
    const char *format = take_word(&line, "cnf")    ? "dimacs"
                         : take_word(&line, "gcnf") ? "gcnf"
                         : take_word(&line, "wcnf") ? "wcnf"
                                                    : NULL;
    return (struct sign){format, format ? start : NULL, format != NULL};
}

static struct sign sign_of_numbers(struct scanner text)
{
    struct sign sign = {0};
    for (struct scanner line; take_line(&text, &line) && !holds_only(line, "% \t");) {
        struct scanner rest = line;
        if (*line.at == 'c' || *line.at == 'C' || *line.at == '%')
            continue;
        if (take_word(&rest, "p") && !looks_like_clause(line))
            return sign_of_header(rest, line.at);
        if (*line.at == '{' && holds_only(line, "{}" INTEGERS))
            return (struct sign){"gcnf", line.at, true};
        if (take_word(&rest, "h") && rest.at < rest.end && holds_only(rest, INTEGERS))
            return (struct sign){"wcnf", line.at, true};
        if (!holds_only(line, INTEGERS) || holds_only(line, "- \t"))
            return (struct sign){0};
        sign.is_numbers = true;
    }
    return sign;
}

static struct sign sign_of_opening(struct scanner text)
{
    scanner_skip_space(&text);
    const char *start = text.at;
    if (scanner_sees(&text, "<?xml") || scanner_sees(&text, "<opsa-mef"))
        return (struct sign){.format = "openpsa", .sure_at = start};
    if (scanner_sees(&text, "<!--") || scanner_sees(&text, "<!DOCTYPE"))
        return (struct sign){.format = "openpsa"};
    if (!scanner_take(&text, "{"))
        return (struct sign){0};
    scanner_skip_space(&text);
    bool is_object = scanner_sees(&text, "\"") || scanner_sees(&text, "}");
    return (struct sign){.format = is_object ? "json" : NULL};
}

/* The formats whose comments start with `#`, which in `base` may start a name such as #1. */
static const char *netlist_format(struct scanner text)
{
    struct scanner line;
    while (take_line(&text, &line) && *line.at == '#')
        if (looks_like_clause(line) && line.at + 1 < line.end && isalnum((unsigned char)line.at[1]))
            return NULL;
    struct scanner rest = line = before(line, "#");
    if (looks_like_clause(line))
        return NULL;
    if (take_word(&rest, ".model") || take_word(&rest, ".inputs") || take_word(&rest, ".outputs"))
        return "blif";
    if (take_word(&rest, "input") || take_word(&rest, "output"))
        return scanner_sees(&rest, "(") ? "bench" : NULL;
    rest.at = find(line, "=");
    if (!rest.at || rest.at == line.at || !find(rest, "("))
        return NULL;
    while (take_line(&text, &line)) /* x=f(y) may start a clause of several lines */
        if (find(before(line, "#"), ";"))
            return NULL;
    return "bench";
}

/* A line that is no clause of `base`, and starts with another format's keyword. */
static const char *format_by_keyword(struct scanner line)
{
    if (has_arrow(line))
        return NULL;
    if (scanner_sees(&line, "endmodule") || find(line, "; endmodule"))
        return "verilog";
    if (take_word(&line, "toplevel"))
        return find(line, ";") ? "galileo" : NULL;
    if (scanner_take(&line, "assume"))
        return scanner_blank(&line) ? "rules" : NULL;
    return scanner_take(&line, "choice") && scanner_blank(&line) && find(line, ":") ? "rules"
                                                                                    : NULL;
}

/* Moves `text` past a block comment that `line` leaves open. */
static void skip_open_comment(struct scanner *text, struct scanner line)
{
    for (const char *start; line.at < line.end && (start = find(line, "/*"));) {
        struct scanner rest = {.at = start + strlen("/*"), .end = text->end};
        const char *end = find(rest, "*/");
        line.at = end ? end + strlen("*/") : text->end;
    }
    if (line.at > text->at)
        text->at = line.at;
}

static const char *format_by_keywords(struct scanner text)
{
    for (struct scanner line; take_line(&text, &line);) {
        if (*line.at == '#')
            continue;
        line = before(line, "//");
        const char *format = format_by_keyword(before(before(line, "/*"), "#"));
        if (format)
            return format;
        skip_open_comment(&text, line);
    }
    return NULL;
}

struct recognition recognize(struct scanner text, const char *file)
{
    const char *named = file ? format_by_name(file) : NULL;
    struct sign sign = sign_of_opening(text);
    if (!sign.format)
        sign = sign_of_numbers(text);
    if (named && sign.sure_at && strcmp(named, sign.format) != 0)
        return (struct recognition){sign.format, named, sign.sure_at};
    if (named || sign.format || sign.is_numbers)
        return (struct recognition){.format = named ? named : sign.format};
    const char *format = netlist_format(text);
    if (!format)
        format = format_by_keywords(text);
    return (struct recognition){.format = format ? format : "base"};
}
