/* Statements, written as people would type them. */
#include "clients/cli/characters.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/print.h"

#include <wchar.h>
#include <wctype.h>

static void print_base_name(FILE *out, const char *name)
{
    if (name_reads_back(name) && !strpbrk(name, " ;[]") && !strstr(name, "->") &&
        !strstr(name, "//") && !strstr(name, "/*") && !strstr(name, "%%"))
        fputs(name, out);
    else
        print_quoted(out, name);
}

static void print_clause(FILE *out, const json_t *clause)
{
    each_item (literal, clause)
        if (*json_string_value(literal) == '-') {
            print_base_name(out, json_string_value(literal) + 1);
            putc(' ', out);
        }
    fputs("->", out);
    each_item (literal, clause)
        if (*json_string_value(literal) != '-') {
            putc(' ', out);
            print_base_name(out, json_string_value(literal));
        }
    putc(';', out);
}

static void print_justification(FILE *out, const json_t *antecedents, const char *consequent)
{
    each_item (antecedent, antecedents) {
        print_base_name(out, json_string_value(antecedent));
        putc(' ', out);
    }
    fputs(consequent ? "-> " : "->", out);
    if (consequent)
        print_base_name(out, consequent);
    putc(';', out);
}

static void print_formula_literal(FILE *out, const char *literal)
{
    const char *symbol = literal_symbol(literal);
    bool is_bare = true;
    for (const char *at = symbol; *at;) {
        int32_t character = next_character(&at);
        is_bare &= character > 0 && (iswalnum(character) || wcschr(L"_.=", character));
    }
    fputs(symbol == literal ? "" : "!", out);
    if (is_bare)
        fputs(symbol, out);
    else
        print_quoted(out, symbol);
}

static void print_threshold(FILE *out, const json_t *statement)
{
    const char *consequent = member_text(statement, "consequent");
    fputs("atleast(", out);
    print_value(out, json_object_get(statement, "at_least"));
    each_item (antecedent, json_object_get(statement, "antecedents")) {
        fputs(", ", out);
        print_formula_literal(out, json_string_value(antecedent));
    }
    fputs(") -> ", out);
    print_formula_literal(out, consequent ? consequent : "false");
}

/* One that the rules format could not have made keeps its literals whole. */
static void print_choice(FILE *out, const json_t *choice)
{
    const json_t *literals = json_object_get(choice, "one_of");
    const json_t *priors = json_object_get(choice, "priors");
    const char *name = member_text(choice, "name");
    bool has_values = name;
    each_item (literal, literals)
        has_values &=
            choice_value(choice, json_string_value(literal)) != json_string_value(literal);
    fputs(has_values ? "choice" : "one of", out);
    if (name) {
        putc(' ', out);
        print_formula_literal(out, name);
    }
    for (size_t i = 0; i < json_array_size(literals); i++) {
        const char *literal = json_string_value(json_array_get(literals, i));
        fputs(i ? ", " : ": ", out);
        print_formula_literal(out, has_values ? choice_value(choice, literal) : literal);
        if (json_array_size(priors)) {
            putc(' ', out);
            print_value(out, json_array_get(priors, i));
        }
    }
}

void print_statement(FILE *out, const json_t *statement)
{
    if (member_text(statement, "formula"))
        print_text(out, member_text(statement, "formula"));
    else if (json_object_get(statement, "one_of"))
        print_choice(out, statement);
    else if (json_object_get(statement, "at_least"))
        print_threshold(out, statement);
    else if (json_object_get(statement, "clause"))
        print_clause(out, json_object_get(statement, "clause"));
    else
        print_justification(out, json_object_get(statement, "antecedents"),
                            member_text(statement, "consequent"));
}
