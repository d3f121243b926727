#include "clients/cli/meaning.h"

#include "clients/cli/characters.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"
#include "clients/cli/words.h"

#include <ctype.h>
#include <strings.h>
#include <wchar.h>

int truth_value(const char *text)
{
    if (!strcasecmp(text, "true") || !strcasecmp(text, "false"))
        return !strcasecmp(text, "true");
    if (*text != '0' && *text != '1')
        return -1;
    const char *rest =
        text[1] == '.' || text[1] == ',' ? text + 2 + strspn(text + 2, "0") : text + 1;
    return *rest ? -1 : *text == '1';
}

static json_t *signed_literal(const char *symbol, size_t size, bool is_negative)
{
    while (size && symbol[size - 1] == ' ')
        size--;
    return size && *symbol != '-'
               ? json_sprintf("%s%.*s", is_negative ? "-" : "", (int)size, symbol)
               : NULL;
}

static size_t negation_length(const char *text)
{
    for (const char *const *sign = ATMS_LIST("!", "~", "¬", "not "); *sign; sign++)
        if (!strncasecmp(text, *sign, strlen(*sign)))
            return strlen(*sign) + strspn(text + strlen(*sign), " ");
    return 0;
}

/* The literals that the text could be, the most literal first. */
static json_t *readings_of(const char *text)
{
    json_t *readings = json_pack("[s]", text);
    bool is_negative = *text == '-';
    text += is_negative;
    if (negation_length(text)) {
        text += negation_length(text);
        is_negative = !is_negative;
        json_array_append_new(readings, signed_literal(text, strlen(text), is_negative));
    }
    const char *equals = strrchr(text, '=');
    int value = equals ? truth_value(equals + 1 + strspn(equals + 1, " ")) : -1;
    if (value >= 0)
        json_array_append_new(readings, signed_literal(text, equals - text, is_negative == value));
    return readings;
}

/* An index of the symbols that the base lacks, or NULL if one of these is no literal at all. */
static json_t *find_unknown(struct cli *cli, json_t *literals)
{
    struct atms_error error;
    json_t *result =
        link_try(cli, "cone", json_pack("{s:[],s:O}", "symbols", "given", literals), &error);
    return result ? names_index(json_object_get(result, "unknown")) : NULL;
}

static void choose_readings(json_t *literals, const json_t *readings, const json_t *unknown)
{
    for (size_t i = 0; i < json_array_size(literals); i++)
        each_item (reading,
                   json_object_get(readings, json_string_value(json_array_get(literals, i))))
            if (!json_object_get(unknown, literal_symbol(json_string_value(reading)))) {
                json_array_set(literals, i, reading);
                break;
            }
}

static void respell_lists(struct cli *cli, json_t *lists)
{
    json_t *readings = json_object(), *all = json_array();
    each_item (literals, lists)
        each_item (literal, literals) {
            const char *text = json_string_value(literal);
            json_t *own = text && !json_object_get(readings, text) ? readings_of(text) : NULL;
            if (json_array_size(own) > 1) {
                json_object_set(readings, text, own);
                json_array_extend(all, own);
            }
            json_decref(own);
        }
    json_t *unknown = json_array_size(all) ? find_unknown(cli, all) : NULL;
    each_item (literals, unknown ? lists : NULL)
        choose_readings(literals, readings, unknown);
}

/* Each text of the array stays one literal. */
static json_t *respelt(struct cli *cli, json_t *literals)
{
    respell_lists(cli, json_pack("[O]", literals));
    return literals;
}

/* The literals of "a=1 b=0" or "a;b", if the base has them all and not the whole; or NULL. */
static json_t *run_together(struct cli *cli, json_t *literal)
{
    static const char separators[] = " \t\n;";
    const char *text = json_string_value(literal);
    if (!text || !text[words_span(text, separators)] ||
        !json_object_size(find_unknown(cli, json_pack("[O]", literal))))
        return NULL;
    json_t *parts = json_array();
    for (size_t size; *(text += strspn(text, separators)); text += size)
        json_array_append_new(parts, json_stringn(text, size = words_span(text, separators)));
    json_t *unknown = find_unknown(cli, respelt(cli, parts));
    return unknown && !json_object_size(unknown) && json_array_size(parts) ? parts : NULL;
}

json_t *meant_lists(struct cli *cli, json_t *lists)
{
    respell_lists(cli, lists);
    each_item (literals, lists) {
        json_t *typed = json_copy(literals);
        json_array_clear(literals);
        each_item (literal, typed)
            if (json_array_extend(literals, run_together(cli, literal)))
                json_array_append(literals, literal);
        json_decref(typed);
    }
    return lists;
}

json_t *meant_literals(struct cli *cli, json_t *literals)
{
    meant_lists(cli, json_pack("[O*]", literals));
    return literals;
}

json_t *written_literals(struct cli *cli, json_t *literals)
{
    json_t *meant = respelt(cli, json_copy(literals));
    for (size_t i = 0; i < json_array_size(literals); i++)
        if (!json_equal(json_array_get(literals, i), json_array_get(meant, i)))
            print_remark(cli, "%s is taken as a new symbol; if you meant %s, write that",
                         json_string_value(json_array_get(literals, i)),
                         json_string_value(json_array_get(meant, i)));
    return literals;
}

static json_t *symbols_near(struct cli *cli, const char *name)
{
    struct atms_error error;
    json_t *params = json_pack("{s:s,s:i}", "near", name, "limit", 5);
    return json_object_get(link_try(cli, "symbols", params, &error), "symbols");
}

const char *symbol_suggestion(struct cli *cli, const char *symbol)
{
    int sign = (int)negation_length(symbol);
    const char *name = symbol + sign, *value = "";
    const char *nearest = words_nearest(name, symbols_near(cli, name));
    if (!nearest && *name != '=' && strchr(name, '=')) {
        value = strchr(name, '=');
        name = pool_copy(cli->pool, name, value - name);
        json_t *near = symbols_near(cli, name);
        if (json_object_get(names_index(near), name))
            return cli_format(cli, "; %s is 0 or 1", name);
        nearest = words_nearest(name, near);
    }
    return nearest ? cli_format(cli, "; did you mean %.*s%s%s?", sign, symbol, nearest, value) : "";
}

json_t *formula_unknowns(struct cli *cli, const char *formula)
{
    struct atms_error error;
    json_t *params = json_pack("{s:{s:o},s:{s:[]},s:b}", "goal", "formula",
                               words_string(cli, formula), "focus", "symbols", "witness", false);
    json_t *result = link_try(cli, "entails", params, &error);
    json_t *unknown = json_object_get(result, "unknown");
    return unknown || !result ? unknown : json_array();
}

static const char *end_of_formula_word(const char *at)
{
    for (const char *next = at; *at; at = next) {
        int32_t character = next_character(&next);
        bool is_in_word = character < 0x80 ? isalnum(character) || strchr("_.", character) ||
                                                 (character == '=' && *next != '>')
                                           : !space_length(at) && !wcschr(L"¬∧∨→↔⇒⇔⊕", character);
        if (!is_in_word)
            break;
    }
    return at;
}

/* Its names, among its numbers and the operators that are words. */
static json_t *words_of_formula(const char *at)
{
    json_t *words = json_array();
    while (*at) {
        const char *end = *at == '"' ? end_of_quoted(at) : end_of_formula_word(at);
        if (end && end != at)
            json_array_append_new(words, *at == '"'
                                             ? json_loadb(at, end - at, JSON_DECODE_ANY, NULL)
                                             : json_stringn(at, end - at));
        at = end && end != at ? end : at + character_length(at);
    }
    return words;
}

json_t *goal_symbols(struct cli *cli, const json_t *goal)
{
    const char *formula = member_text(goal, "formula");
    json_t *literals = formula ? respelt(cli, words_of_formula(formula)) : json_array();
    each_item (statement, goal_statements(goal))
        json_array_extend(literals, json_object_get(statement, "clause"));
    json_t *unknown = find_unknown(cli, literals), *symbols = json_array();
    each_item (literal, literals)
        if (!json_object_get(unknown, literal_symbol(json_string_value(literal))))
            json_array_append_new(symbols, json_string(literal_symbol(json_string_value(literal))));
    return symbols;
}

static bool may_be_formula(const char *text)
{
    return strpbrk(text, " \t(>") || strstr(text, "⇒") || strstr(text, "⇔") || strstr(text, "⊕");
}

json_t *meant_goal(struct cli *cli, const char *text)
{
    json_t *goal = words_goal(cli, text);
    if (text[strspn(text, " \t")] == '[')
        meant_literals(cli, json_object_get(goal, "cube"));
    if (!json_is_string(goal) || text[strspn(text, " \t")] == '"')
        return goal;
    json_t *alone = respelt(cli, json_pack("[O]", goal));
    if (may_be_formula(text) && json_object_size(find_unknown(cli, alone)) &&
        formula_unknowns(cli, text))
        return json_pack("{s:O}", "formula", goal);
    return json_array_get(alone, 0);
}
