#include "clients/cli/table.h"

#include "clients/cli/characters.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/print.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <wchar.h>

enum { USUAL_DIGITS = 6, WIDEST_ALIGNED = 48 };

static void add_cell(struct table *table, const char *text, bool is_number)
{
    assert(table->filled < table->columns);
    array_push(table->cli->pool, &table->cells, (struct table_cell){text, is_number});
    table->filled = (table->filled + 1) % table->columns;
}

struct table table_start(struct cli *cli, const char *headings)
{
    struct table table = {.cli = cli, .columns = 1, .digits = USUAL_DIGITS};
    for (const char *at = headings; (at = strchr(at, ',')); at++)
        table.columns++;
    for (size_t size; *headings; headings += size + (headings[size] == ','))
        add_cell(&table, pool_copy(cli->pool, headings, size = strcspn(headings, ",")), false);
    return table;
}

/* What `print` writes of `subject`, in the run's pool. */
static const char *captured(struct cli *cli, void (*print)(FILE *out, const void *subject),
                            const void *subject)
{
    char *buffer = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&buffer, &size);
    if (out)
        print(out, subject);
    if (!out || fclose(out))
        cli_fail(cli, EXIT_FAILED, "out of memory");
    const char *text = pool_copy(cli->pool, buffer, size);
    free(buffer);
    return text;
}

static void write_text(FILE *out, const void *text)
{
    print_text(out, text);
}

static void write_name(FILE *out, const void *name)
{
    print_name(out, name);
}

static void write_set(FILE *out, const void *set)
{
    print_set(out, set);
}

void table_add_text(struct table *table, const char *text)
{
    add_cell(table,
             is_safe_text(text) ? cli_format(table->cli, "%s", text)
                                : captured(table->cli, write_text, text),
             false);
}

void table_add_name(struct table *table, const char *name)
{
    if (table->cli->csv)
        table_add_text(table, name);
    else
        add_cell(table, captured(table->cli, write_name, name), false);
}

void table_add_set(struct table *table, const json_t *set)
{
    add_cell(table, captured(table->cli, write_set, set), false);
}

void table_add_digits(struct table *table, const char *digits)
{
    add_cell(table, cli_format(table->cli, "%s", digits), true);
}

void table_add_number(struct table *table, double number)
{
    struct cli *cli = table->cli;
    number = number == 0 ? 0 : number; /* not -0 */
    if (isnan(number))
        table_add_digits(table, cli->csv ? "" : "-");
    else
        add_cell(table, cli_format(cli, "%.*g", cli->csv ? 15 : table->digits, number), true);
}

void table_end_row(struct table *table)
{
    while (table->filled)
        table_add_text(table, "");
}

/* A spreadsheet runs what starts so, after any blanks. It drops a leading apostrophe. */
static bool needs_apostrophe(const char *text)
{
    while (space_length(text) || *text == '"')
        text += character_length(text);
    return *text && wcschr(L"=+-@'＝＋－＠", next_character(&text));
}

/* Where the comma is the decimal point, a spreadsheet starts a new cell at each semicolon. */
static void print_csv_text(const char *text)
{
    bool is_quoted = strpbrk(text, ",;\" ");
    fputs(is_quoted ? "\"" : "", stdout);
    for (const char *at = text; *at; at++) {
        if ((at == text || at[-1] == ';') && needs_apostrophe(at))
            putchar_unlocked('\'');
        if (*at == '"')
            putchar_unlocked('"');
        putchar_unlocked(*at);
    }
    fputs(is_quoted ? "\"" : "", stdout);
}

static void print_csv(const struct table *table)
{
    for (size_t i = 0; i < table->cells.size; i++) {
        if (table->cells.at[i].is_number)
            fputs(table->cells.at[i].text, stdout);
        else
            print_csv_text(table->cells.at[i].text);
        putchar_unlocked((i + 1) % table->columns ? ',' : '\n');
    }
}

/* Numbers go to the right of their column, with their heading. */
static void print_aligned(const struct table *table)
{
    size_t columns = table->columns;
    int *widths = pool_make(table->cli->pool, int, columns);
    bool *is_right = pool_make(table->cli->pool, bool, columns);
    for (size_t i = 0; i < table->cells.size; i++) {
        int width = text_width(table->cells.at[i].text);
        if (width > widths[i % columns] && width <= WIDEST_ALIGNED)
            widths[i % columns] = width;
        is_right[i % columns] |= table->cells.at[i].is_number;
    }
    for (size_t i = 0, column = 0; i < table->cells.size; column = ++i % columns) {
        const char *text = table->cells.at[i].text;
        int padding = widths[column] > text_width(text) ? widths[column] - text_width(text) : 0;
        if (!i)
            print_style(stdout, STYLE_DIM);
        printf("%*s%s", is_right[column] ? padding : 0, "", text);
        if (i + 1 == columns)
            print_style(stdout, STYLE_PLAIN);
        if (column + 1 < columns)
            printf("%*s", 2 + (is_right[column] ? 0 : padding), "");
        else
            putchar('\n');
    }
}

void table_print(struct table *table)
{
    assert(!table->filled);
    cli_check_interrupt(table->cli);
    (table->cli->csv ? print_csv : print_aligned)(table);
    while (table->cells.size)
        pool_free(table->cli->pool, (char *)array_pop(&table->cells).text);
}

static const char *set_headings(struct cli *cli, const json_t *result)
{
    size_t widest = 0;
    each_item (set, json_object_get(result, "sets"))
        widest = json_array_size(set) > widest ? json_array_size(set) : widest;
    ARRAY(char) headings = {0};
    const char *part =
        cli_format(cli, "size%s%s", json_object_get(result, "scores") ? ",score" : "",
                   json_object_get(result, "contexts") ? ",context" : "");
    for (size_t i = 0; i <= widest; part = cli_format(cli, ",member%zu", ++i))
        array_append(cli->pool, &headings, part, strlen(part));
    array_push(cli->pool, &headings, '\0');
    return headings.at;
}

void table_print_sets(struct cli *cli, const json_t *result)
{
    const json_t *sets = json_object_get(result, "sets");
    const json_t *contexts = json_object_get(result, "contexts");
    struct table table = table_start(cli, set_headings(cli, result));
    table_print(&table);
    for (size_t i = 0; i < json_array_size(sets); i++) {
        table_add_number(&table, (double)json_array_size(json_array_get(sets, i)));
        if (json_object_get(result, "scores"))
            table_add_digits(&table, score_of_set(result, i, 15).text);
        if (contexts)
            table_add_set(&table, json_array_get(contexts, i));
        each_item (member, json_array_get(sets, i))
            table_add_name(&table, json_string_value(member));
        table_end_row(&table);
        table_print(&table);
    }
}
