/* Splits a script into its base, its preferences and its commands. */
#include "clients/cli/characters.h"
#include "clients/cli/commands/script/reader.h"

static void blank_out_until(struct reader *reader, const char *end)
{
    for (; reader->copied < end; reader->copied += character_length(reader->copied))
        array_push(reader->pool, &reader->base, line_end_length(reader->copied) ? '\n' : ' ');
}

/* Keeps the text from `start` up to the present token. */
static void keep_in_base(struct reader *reader, const char *start)
{
    const char *end = reader->lexer.token.start;
    blank_out_until(reader, start);
    array_append(reader->pool, &reader->base, start, (size_t)(end - start));
    reader->copied = end;
}

static bool is_on_keyword(const struct reader *reader, const char *name)
{
    const struct token *token = &reader->lexer.token;
    return token->kind == TOKEN_COMMAND && !strcmp(lexer_word(&reader->lexer), name);
}

/* A missing semicolon takes the place of what follows, unless that stays in the base too. */
static void read_base_clause(struct reader *reader)
{
    const char *start = reader->lexer.token.start;
    reader->script.has_base = true;
    bool lacks_semicolon = skip_base_clause(reader);
    keep_in_base(reader, start);
    if (lacks_semicolon && !is_on_keyword(reader, "_EXTRA")) {
        blank_out_until(reader, reader->copied + 1);
        array_last(&reader->base) = ';';
    }
}

void read_extra(struct reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    struct token opening = lexer->token;
    if (reader->section != SECTION_BASE)
        lexer_fail(lexer, "_EXTRA belongs in the base, before the commands");
    do {
        lexer_advance(lexer);
        if (lexer->token.kind == TOKEN_END)
            lexer_fail_at(lexer, opening.place, "this _EXTRA has no second _EXTRA to close it");
    } while (!is_on_keyword(reader, "_EXTRA"));
    lexer_advance(lexer);
    reader->script.has_base = true;
    keep_in_base(reader, opening.start);
}

static void read_level(struct reader *reader, levels *scale)
{
    struct level level = {lexer_level_name(&reader->lexer), reader->lexer.token.place};
    array_push(reader->pool, scale, level);
    lexer_advance(&reader->lexer);
}

static void read_base_item(struct reader *reader)
{
    struct token token = reader->lexer.token;
    if (token.kind == TOKEN_LEVEL)
        read_level(reader, &reader->knowledge_scale);
    else if (token.kind == TOKEN_STRATUM)
        lexer_advance(&reader->lexer);
    else {
        read_base_clause(reader);
        return;
    }
    keep_in_base(reader, token.start);
}

static void read_preference_item(struct reader *reader)
{
    if (reader->lexer.token.kind == TOKEN_LEVEL) {
        read_level(reader, &reader->preference_scale);
        return;
    }
    const char *text;
    json_int_t level =
        reader->preference_scale.size ? (json_int_t)reader->preference_scale.size : 1;
    json_array_append_new(reader->script.preferences,
                          json_pack("{sosI}", "goal", read_goal(reader, &text), "level", level));
}

static void read_item(struct reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    if (lexer->token.kind == TOKEN_COMMAND)
        read_command(reader);
    else if (lexer->token.kind == TOKEN_SEMICOLON)
        lexer_advance(lexer);
    else if ((reader->fixed = read_fixed_symbols(reader, &reader->fixed_text)))
        return;
    else if (reader->section == SECTION_BASE)
        read_base_item(reader);
    else if (reader->section == SECTION_PREFERENCES)
        read_preference_item(reader);
    else if (reader->section == SECTION_GOALS)
        read_label(reader);
    else if (*lexer->token.start == '_')
        fail_on_unknown_command(lexer);
    else
        lexer_fail(lexer, "expected a command; the base comes first, and goals need _Goal");
}

static void refuse_different_scales(const struct reader *reader)
{
    const levels *known = &reader->knowledge_scale, *wanted = &reader->preference_scale;
    for (size_t i = 0; i < known->size || i < wanted->size; i++) {
        if (i == wanted->size)
            lexer_fail_at(&reader->lexer, i ? wanted->at[i - 1].place : reader->preferences,
                          "the scales differ: the preferences lack step %zu, ===== %s of line %zu",
                          i + 1, known->at[i].name, known->at[i].place.line);
        if (i == known->size)
            lexer_fail_at(&reader->lexer, wanted->at[i].place,
                          "the scales differ: the knowledge lacks step %zu, ===== %s", i + 1,
                          wanted->at[i].name);
        if (strcmp(known->at[i].name, wanted->at[i].name) != 0)
            lexer_fail_at(&reader->lexer, wanted->at[i].place,
                          "the scales differ: step %zu is %s here, and %s on line %zu", i + 1,
                          wanted->at[i].name, known->at[i].name, known->at[i].place.line);
    }
}

struct script script_read(struct pool *pool, const char *text)
{
    struct reader reader = {.pool = pool, .lexer = lexer_start(pool, text), .copied = text};
    reader.script.preferences = json_array();
    while (reader.lexer.token.kind != TOKEN_END)
        read_item(&reader);
    refuse_waiting_card(&reader);
    if (reader.preferences.line)
        refuse_different_scales(&reader);
    finish_tests(&reader);
    reader.script.base_size = reader.base.size;
    array_push(pool, &reader.base, '\0');
    reader.script.base = reader.base.at;
    return reader.script;
}
