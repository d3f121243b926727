/* What the parts of the script reader share. */
#ifndef CLIENTS_CLI_COMMANDS_SCRIPT_READER_H
#define CLIENTS_CLI_COMMANDS_SCRIPT_READER_H

#include "clients/cli/commands/script/lexer.h"

/* What a clause means where the reader stands. */
enum section { SECTION_BASE, SECTION_PREFERENCES, SECTION_COMMANDS, SECTION_GOALS };

struct level {
    const char *name;
    struct place place;
};

typedef ARRAY(struct level) levels;

struct reader {
    struct pool *pool;
    struct lexer lexer;
    struct script script;
    enum section section;
    ARRAY(char) base;
    const char *copied; /* the text before this has gone into `base`, blanked out or not */
    levels knowledge_scale, preference_scale;
    struct place preferences; /* of _PREFERENCES; line 0 when there is none */
    bool shows_statistics;
    enum keep keep; /* for the next goal */
    struct place keep_place;
    json_t *fixed; /* for the _PQZMIN that comes next */
    const char *fixed_text;

    struct range settings[SETTING_COUNT]; /* those in force */
    bool was_given[SETTING_COUNT];        /* to the last test itself, and not handed down */
    bool is_waiting[SETTING_COUNT];       /* given for the next test */
    size_t open_tests;                    /* how many of the last steps are tests that take more */
};

/* Adds a step for the command at `place`. The pointer holds until the next step is added. */
struct step *reader_add_step(struct reader *reader, enum step_kind kind, struct place place,
                             const char *title);

/* Reads a clause or a cube, and returns it as a goal. `text` gets it as it was written. */
json_t *read_goal(struct reader *reader, const char **text);

/* Reads the names that stand before _PQZMIN, or returns NULL if that is not what comes. */
json_t *read_fixed_symbols(struct reader *reader, const char **text);

/* Moves past one clause of the base, and returns whether it lacks its semicolon. */
bool skip_base_clause(struct reader *reader);

/* Reads a clause or a cube as a step that asks for its label. */
void read_label(struct reader *reader);

/* Fails if a _CARD or _1CARD still waits for its goal. */
void refuse_waiting_card(const struct reader *reader);

_Noreturn void fail_on_unknown_command(const struct lexer *lexer);

/* Each of these starts on its command. */
void read_command(struct reader *reader);
void read_extra(struct reader *reader);
void read_test(struct reader *reader);
void read_setting(struct reader *reader, enum setting setting);

/* Once all is read: gives each test its defaults, or fails for what it lacks. */
void finish_tests(struct reader *reader);

#endif
