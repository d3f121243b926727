/* Tells a file's format from its name, or else from its first lines. */
#include "clients/cli/command.h"
#include "clients/cli/input.h"

#include <ctype.h>
#include <strings.h>

static bool ends_with(const char *name, size_t size, const char *ending)
{
    return size > strlen(ending) &&
           !strncasecmp(name + size - strlen(ending), ending, strlen(ending));
}

static const char *format_by_name(const char *name)
{
    static const char *const endings[][2] = {
        {".base", "base"},  {".atms", "base"},     {".kb", "base"},
        {".cnf", "dimacs"}, {".dimacs", "dimacs"}, {".gcnf", "gcnf"},
        {".wcnf", "wcnf"},  {".bench", "bench"},   {".json", "json"},
    };
    size_t size = strlen(name);
    if (ends_with(name, size, ".gz"))
        size -= strlen(".gz");
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (ends_with(name, size, endings[i][0]))
            return endings[i][1];
    return NULL;
}

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \t");
}

static const char *skip_space(const char *at)
{
    return at + strspn(at, " \t\n\f\v");
}

static const char *next_line(const char *at)
{
    return skip_space(at + strcspn(at, "\n"));
}

/* What follows `word` and the blanks after it, or NULL if `at` does not start with that word. */
static const char *after_word(const char *at, const char *word)
{
    size_t size = strlen(word);
    return !strncasecmp(at, word, size) && !isalnum((unsigned char)at[size])
               ? skip_blanks(at + size)
               : NULL;
}

static bool holds_only(const char *line, const char *bytes)
{
    return strspn(line, bytes) >= strcspn(line, "\n");
}

static bool looks_like_clause(const char *line)
{
    size_t size = strcspn(line, "\n");
    return memchr(line, ';', size) || memmem(line, size, "->", 2);
}

static const char integers[] = "0123456789- \t";

/* One of the DIMACS family, "" if it is but does not say which, or NULL. */
static const char *numeric_format(const char *text)
{
    const char *format = NULL, *rest;
    for (const char *line = skip_space(text); *line && *line != '%'; line = next_line(line)) {
        if (*line == 'c' || *line == 'C')
            continue;
        if ((rest = after_word(line, "p")) && !looks_like_clause(line))
            return after_word(rest, "cnf")    ? "dimacs"
                   : after_word(rest, "gcnf") ? "gcnf"
                   : after_word(rest, "wcnf") ? "wcnf"
                                              : NULL;
        if (*line == '{' && holds_only(line, "{}0123456789- \t"))
            return "gcnf";
        if ((rest = after_word(line, "h")) && *rest != '\n' && holds_only(rest, integers))
            return "wcnf";
        if (!holds_only(line, integers) || holds_only(line, "- \t"))
            return NULL;
        format = "";
    }
    return format;
}

static bool is_netlist(const char *text)
{
    const char *line = skip_space(text), *rest;
    while (*line == '#' && !(looks_like_clause(line) && isalnum((unsigned char)line[1])))
        line = next_line(line);
    size_t size = strcspn(line, "#\n");
    if (memchr(line, ';', size) || memmem(line, size, "->", 2))
        return false;
    if ((rest = after_word(line, "INPUT")) || (rest = after_word(line, "OUTPUT")))
        return *rest == '(';
    const char *equals = memchr(line, '=', size);
    if (!equals || equals == line || !memchr(equals, '(', line + size - equals))
        return false;
    for (; *line; line = next_line(line)) /* x=f(y) may start a clause of several lines */
        if (memchr(line, ';', strcspn(line, "#\n")))
            return false;
    return true;
}

const char *input_format(struct cli *cli, const struct input *input)
{
    const char *format = option_text(cli, "format", format_by_name(input->name));
    if (format)
        return format;
    const char *start = skip_space(input->text);
    if (*start == '{' && (*skip_space(start + 1) == '"' || *skip_space(start + 1) == '}'))
        return "json";
    if ((format = numeric_format(start)) && !*format)
        cli_fail(cli, EXIT_USAGE,
                 "%s has no p line, so the first number of a line may be a literal or a weight; "
                 "say --format dimacs or --format wcnf",
                 input->name);
    return format ? format : is_netlist(start) ? "bench" : "base";
}
