/* The commands of a script: their table, and the steps that they become. */
#include "clients/cli/commands/script/reader.h"
#include "core/util/spelling.h"

#include <strings.h>

struct keyword {
    const char *name;
    void (*read)(struct reader *reader, const struct keyword *keyword);
    int value; /* what its `read` makes of it */
    const char *method, *parameter, *argument;
};

static const struct keyword *find_keyword(const char *word, size_t size);

static bool is_keyword(const char *word, size_t size)
{
    return find_keyword(word, size) != NULL;
}

/* ---- Steps ---- */

struct step *reader_add_step(struct reader *reader, enum step_kind kind, struct place place,
                             const char *title)
{
    struct step step = {.kind = kind, .place = place, .title = title, .params = json_object()};
    step.shows_statistics = reader->shows_statistics;
    array_push(reader->pool, &reader->script.steps, step);
    reader->open_tests = 0;
    return &array_last(&reader->script.steps);
}

static const char *join(struct reader *reader, const char *first, const char *second)
{
    ARRAY(char) text = {0};
    array_append(reader->pool, &text, first, strlen(first));
    array_push(reader->pool, &text, ' ');
    array_append(reader->pool, &text, second, strlen(second) + 1);
    return text.at;
}

void refuse_waiting_card(const struct reader *reader)
{
    if (reader->keep != KEEP_ALL)
        lexer_fail_at(&reader->lexer, reader->keep_place,
                      "a goal must follow: _NOGOODS, _IMPLCVR, a clause or a cube");
}

static void take_card(struct reader *reader, struct step *step)
{
    step->keep = reader->keep;
    if (step->keep != KEEP_ALL)
        step->title = join(reader, step->keep == KEEP_SMALLEST ? "_CARD" : "_1CARD", step->title);
    reader->keep = KEEP_ALL;
}

static struct step *read_query(struct reader *reader, const struct keyword *keyword,
                               enum step_kind kind)
{
    struct step *step = reader_add_step(reader, kind, reader->lexer.token.place, keyword->name);
    step->method = keyword->method;
    step->minimizes_assumptions = keyword->value;
    if (keyword->parameter)
        json_object_set_new(step->params, keyword->parameter, json_string(keyword->argument));
    lexer_advance(&reader->lexer);
    return step;
}

void read_label(struct reader *reader)
{
    struct step *step = reader_add_step(reader, STEP_SETS, reader->lexer.token.place, NULL);
    step->method = "label";
    json_object_set_new(step->params, "goal", read_goal(reader, &step->title));
    take_card(reader, step);
}

static void read_goal_keyword(struct reader *reader, const struct keyword *keyword)
{
    take_card(reader, read_query(reader, keyword, STEP_SETS));
}

static void read_sets(struct reader *reader, const struct keyword *keyword)
{
    refuse_waiting_card(reader);
    struct step *step = read_query(reader, keyword, STEP_SETS);
    json_object_set(step->params, "fixed", reader->fixed);
    if (reader->fixed)
        step->title = join(reader, reader->fixed_text, step->title);
    reader->fixed = NULL;
}

static void read_entails(struct reader *reader, const struct keyword *keyword)
{
    refuse_waiting_card(reader);
    struct step *step = read_query(reader, keyword, STEP_ENTAILS);
    const char *text;
    json_object_set_new(step->params, "goal", read_goal(reader, &text));
    step->title = join(reader, step->title, text);
}

static void read_decision(struct reader *reader, const struct keyword *keyword)
{
    refuse_waiting_card(reader);
    if (!reader->preferences.line)
        lexer_fail(&reader->lexer, "%s needs _PREFERENCES before it", keyword->name);
    if (reader->knowledge_scale.size < 2)
        lexer_fail(&reader->lexer, "%s needs a scale of two or more lines ===== NAME",
                   keyword->name);
    read_query(reader, keyword, STEP_DECIDE);
}

static void read_this(struct reader *reader, const struct keyword *keyword)
{
    read_query(reader, keyword, STEP_THIS);
}

static void read_echo(struct reader *reader, const struct keyword *keyword)
{
    (void)keyword;
    struct place place = reader->lexer.token.place;
    reader_add_step(reader, STEP_ECHO, place, lexer_take_text(&reader->lexer, is_keyword));
}

/* ---- Commands that only change how the rest is read ---- */

static void read_card(struct reader *reader, const struct keyword *keyword)
{
    refuse_waiting_card(reader);
    reader->keep = (enum keep)keyword->value;
    reader->keep_place = reader->lexer.token.place;
    reader->section = SECTION_GOALS;
    lexer_advance(&reader->lexer);
}

static void read_infos(struct reader *reader, const struct keyword *keyword)
{
    reader->shows_statistics = keyword->value;
    lexer_advance(&reader->lexer);
}

static void read_section(struct reader *reader, const struct keyword *keyword)
{
    enum section section = (enum section)keyword->value;
    if (section < SECTION_COMMANDS && reader->section >= SECTION_COMMANDS)
        lexer_fail(&reader->lexer, "%s must come before the commands", keyword->name);
    if (section == SECTION_PREFERENCES) {
        if (reader->preferences.line)
            lexer_fail(&reader->lexer, "there is a _PREFERENCES already, on line %zu",
                       reader->preferences.line);
        reader->preferences = reader->lexer.token.place;
    }
    if (reader->section != SECTION_GOALS)
        reader->section = section;
    lexer_advance(&reader->lexer);
}

static void read_test_keyword(struct reader *reader, const struct keyword *keyword)
{
    refuse_waiting_card(reader);
    if (keyword->value == SETTING_COUNT)
        read_test(reader);
    else
        read_setting(reader, (enum setting)keyword->value);
}

static void read_extra_keyword(struct reader *reader, const struct keyword *keyword)
{
    (void)keyword;
    read_extra(reader);
}

static void read_stray(struct reader *reader, const struct keyword *keyword)
{
    lexer_fail(&reader->lexer, "%s belongs %s", keyword->name, keyword->argument);
}

static const struct keyword keywords[] = {
    {.name = "_ECHO", read_echo},
    {.name = "_THIS", read_this},
    {.name = "_EXTRA", read_extra_keyword},
    {.name = "_MASS", read_stray, .argument = "between two _EXTRA"},
    {.name = "_Goal", read_section, SECTION_GOALS},
    {.name = "_NOGOODS", read_goal_keyword, false, "nogoods"},
    {.name = "_IMPLCVR", read_goal_keyword, false, "implicants", "kind", "cover"},
    {.name = "_CARD", read_card, KEEP_SMALLEST},
    {.name = "_1CARD", read_card, KEEP_ONE_SMALLEST},
    {.name = "_INFOS", read_infos, true},
    {.name = "_NOINFOS", read_infos, false},
    {.name = "_CWR", read_section, SECTION_COMMANDS},
    {.name = "_CWA", read_sets, false, "closed_world", "policy", "cwa"},
    {.name = "_GCWA", read_sets, false, "closed_world", "policy", "gcwa"},
    {.name = "_EGCWA", read_sets, false, "closed_world", "policy", "egcwa"},
    {.name = "_CCWA", read_sets, true, "closed_world", "policy", "ccwa"},
    {.name = "_ECWA", read_sets, true, "closed_world", "policy", "ecwa"},
    {.name = "_MODMIN", read_sets, false, "minimal_models"},
    {.name = "_MODPMIN", read_sets, true, "minimal_models"},
    {.name = "_PQZMIN", read_sets, true, "minimal_models"},
    {.name = "_MINENTAILS", read_entails, false, "entails", "policy", "egcwa"},
    {.name = "_MINPENTAILS", read_entails, true, "entails", "policy", "ecwa"},
    {.name = "_KNOWLEDGE", read_section, SECTION_BASE},
    {.name = "_PREFERENCES", read_section, SECTION_PREFERENCES},
    {.name = "_OPTIMISTIC_DECISION", read_decision, false, "decide", "attitude", "optimistic"},
    {.name = "_PESSIMISTIC_DECISION", read_decision, false, "decide", "attitude", "pessimistic"},
    {.name = "_TEST", read_test_keyword, SETTING_COUNT},
    {.name = "_RESTRICTION", read_test_keyword, SETTING_RESTRICTION},
    {.name = "_PRECISION", read_test_keyword, SETTING_PRECISION},
    {.name = "_VAR", read_test_keyword, SETTING_VAR},
    {.name = "_SUB", read_test_keyword, SETTING_SUB},
    {.name = "_RATIO", read_test_keyword, SETTING_RATIO},
    {.name = "_CLAUSES", read_test_keyword, SETTING_CLAUSES},
    {.name = "_TO", read_stray, .argument = "after the number of _VAR, _SUB, _RATIO or _CLAUSES"},
    {.name = "_STEP", read_stray, .argument = "after the number of _TO"},
    {0},
};

static const struct keyword *find_keyword(const char *word, size_t size)
{
    for (const struct keyword *keyword = keywords; keyword->name; keyword++)
        if (strlen(keyword->name) == size && !strncasecmp(keyword->name, word, size))
            return keyword;
    return NULL;
}

void fail_on_unknown_command(const struct lexer *lexer)
{
    struct spelling spelling = {.typed = lexer_word(lexer)};
    for (const struct keyword *keyword = keywords; keyword->name; keyword++)
        spelling_offer(&spelling, keyword->name);
    if (spelling.nearest)
        lexer_fail(lexer, "unknown command %s; did you mean %s?", spelling.typed, spelling.nearest);
    lexer_fail(lexer, "unknown command %s; a symbol of that name needs double quotes",
               spelling.typed);
}

void read_command(struct reader *reader)
{
    const struct token *token = &reader->lexer.token;
    const struct keyword *keyword = find_keyword(token->start, (size_t)(token->end - token->start));
    if (!keyword)
        fail_on_unknown_command(&reader->lexer);
    bool may_stand_in_base = keyword->read == read_echo || keyword->read == read_extra_keyword ||
                             keyword->read == read_infos || keyword->read == read_section;
    if (!may_stand_in_base && reader->section < SECTION_COMMANDS)
        reader->section = SECTION_COMMANDS;
    keyword->read(reader, keyword);
}
