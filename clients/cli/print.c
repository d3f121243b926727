/* Text, names and values, written so that a terminal shows them and does not obey them. */
#include "clients/cli/print.h"

#include "clients/cli/characters.h"
#include "clients/cli/progress.h"

#include <stdlib.h>
#include <unistd.h>

static void print_escaped(FILE *out, const char *text, bool in_quotes)
{
    const char *run = text;
    for (const char *at = text; *at;) {
        const char *start = at;
        int32_t character = next_character(&at);
        bool special = in_quotes && (character == '"' || character == '\\');
        if (!special && !is_unsafe_character(character))
            continue;
        fwrite_unlocked(run, 1, start - run, out);
        run = at;
        if (special || character == '\n' || character == '\t')
            fprintf(out, "\\%c", character == '\n' ? 'n' : character == '\t' ? 't' : character);
        else if (character < 0)
            fprintf(out, "\\x%02x", -character);
        else
            fprintf(out, "\\u%04x", character);
    }
    fputs_unlocked(run, out);
}

void print_text(FILE *out, const char *text)
{
    print_escaped(out, text, false);
}

void print_lines(struct cli *cli, const char *text)
{
    if (!isatty(STDOUT_FILENO)) {
        fputs(text, stdout);
        return;
    }
    for (size_t size; *text; text += size + (text[size] == '\n')) {
        char *line = pool_copy(cli->pool, text, size = strcspn(text, "\n"));
        print_text(stdout, line);
        putchar('\n');
        pool_free(cli->pool, line);
    }
}

void print_quoted(FILE *out, const char *text)
{
    putc_unlocked('"', out);
    print_escaped(out, text, true);
    putc_unlocked('"', out);
}

/* Whether words_add_names would read the bare name back as it is. */
bool name_reads_back(const char *name)
{
    int depth = 0;
    int32_t character = ' ';
    for (const char *at = name; *at && *name != ' ';) {
        character = next_character(&at);
        depth += (character == '(') - (character == ')');
        if (is_unsafe_character(character) || character == '"' || character == '{' ||
            character == '}' || depth < 0 || (character == ',' && !depth))
            return false;
    }
    return !depth && character != ' ';
}

void print_name(FILE *out, const char *name)
{
    if (name_reads_back(name))
        fputs_unlocked(name, out);
    else
        print_quoted(out, name);
}

static void print_member(FILE *out, size_t index, const char *name)
{
    if (index)
        fputs_unlocked(", ", out);
    print_name(out, name ? name : "");
}

void print_list(FILE *out, const char *const *members, size_t size)
{
    putc_unlocked('{', out);
    for (size_t i = 0; i < size; i++)
        print_member(out, i, members[i]);
    putc_unlocked('}', out);
}

void print_set(FILE *out, const json_t *set)
{
    putc_unlocked('{', out);
    for (size_t i = 0; i < json_array_size(set); i++)
        print_member(out, i, json_string_value(json_array_get(set, i)));
    putc_unlocked('}', out);
}

/* The fewest digits that read back as the same number, where jansson would write all 17. */
static void print_real(FILE *out, double number)
{
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, number);
        if (strtod(digits, NULL) == number)
            break;
    }
    fputs(digits, out);
}

/* It recurses no deeper than jansson's parser allows. */
void print_value(FILE *out, const json_t *value)
{
    if (json_is_object(value)) {
        const char *key, *comma = "";
        json_t *member;
        putc('{', out);
        json_object_foreach ((json_t *)value, key, member) {
            fputs(comma, out);
            print_quoted(out, key);
            putc(':', out);
            print_value(out, member);
            comma = ",";
        }
        putc('}', out);
    } else if (json_is_array(value)) {
        putc('[', out);
        for (size_t i = 0; i < json_array_size(value); i++) {
            fputs(i ? "," : "", out);
            print_value(out, json_array_get(value, i));
        }
        putc(']', out);
    } else if (json_is_string(value)) {
        print_quoted(out, json_string_value(value));
    } else if (json_is_real(value)) {
        print_real(out, json_real_value(value));
    } else if (json_is_integer(value)) {
        fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else {
        fputs(json_is_true(value) ? "true" : json_is_false(value) ? "false" : "null", out);
    }
}

void print_json(const json_t *value)
{
    print_value(stdout, value);
    putchar('\n');
}

void print_style(FILE *out, enum style style)
{
    static const char *const codes[] = {"0", "1", "2", "31", "32", "33"};
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    if (!(refusal && *refusal) && terminal && strcmp(terminal, "dumb") != 0 && isatty(fileno(out)))
        fprintf(out, "\033[%sm", codes[style]);
}

void print_notice(enum style style, const char *text)
{
    progress_clear();
    fflush(stdout);
    print_style(stderr, style);
    fputs("atms:", stderr);
    print_style(stderr, STYLE_PLAIN);
    putc(' ', stderr);
    print_text(stderr, text);
    putc('\n', stderr);
}
