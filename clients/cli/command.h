/* How a command of `atms` describes itself. Parsing, --help and completion all read this. */
#ifndef CLIENTS_CLI_COMMAND_H
#define CLIENTS_CLI_COMMAND_H

#include "clients/cli/cli.h"

/* What an option takes, and the JSON value that it has in cli->options. */
enum option_type {
    OPTION_FLAG,    /* nothing: true */
    OPTION_TEXT,    /* a string; one of `value`'s words if that reads "a|b|c" */
    OPTION_TEXTS,   /* a string, and may be repeated: an array of strings */
    OPTION_INTEGER, /* 0 or more */
    OPTION_NUMBER,  /* a real, 0 or more */
    OPTION_COST,    /* the same, but a whole number stays exact, as the protocol writes it */
    OPTION_NAMES,   /* "a,-b", and may be repeated: one array of strings */
    OPTION_LISTS,   /* "a,-b", and may be repeated: an array of such arrays */
};

struct command_option {
    const char *name; /* without dashes */
    enum option_type type;
    const char *value; /* its placeholder in the help; NULL for a flag */
    const char *help;
    const char *parameter; /* where options_params puts it; NULL for nowhere */
};

enum { ANY_NUMBER = 1 << 30 };

struct command {
    const char *name;
    const char *arguments; /* for the usage line: "GOAL [FILE]" */
    size_t least, most;    /* how many positional arguments; `most` may be ANY_NUMBER */
    const char *summary;   /* one short line, in lower case with no full stop */
    const char *details;   /* lines of at most 80 columns, or NULL */
    const char *examples;  /* lines that each start with "atms " */
    const char *shared;    /* names from shared_options.c, between spaces: "prefer limit" */
    const struct command_option *options; /* its own, ending with a zeroed one; or NULL */
    void (*run)(struct cli *cli);
};

/* Groups for `shared`, which join as strings do: QUERY_OPTIONS "limit".
 * Every command also takes the common options of that file. */
#define QUERY_OPTIONS "given session focus focus-cone focus-assumptions others timeout timeout-ms "
#define SET_OPTIONS "limit count stream csv progress "
#define SCENARIO_OPTIONS "scenario vectors "
#define WRITE_OPTIONS "if-revision key "
#define CHOICE_OPTIONS "containing excluding max-size where prefer order "

/* The commands of clients/cli/commands/, ending with NULL. */
extern const struct command *const reasoning_commands[];

/* An option's value, or NULL, false or `otherwise` when it was not given. */
json_t *option_value(const struct cli *cli, const char *name);
bool option_flag(const struct cli *cli, const char *name);
const char *option_text(const struct cli *cli, const char *name, const char *otherwise);
json_int_t option_integer(const struct cli *cli, const char *name, json_int_t otherwise);

/* A new array of the positional arguments, which as files' names need not be UTF-8. */
json_t *argument_paths(const struct cli *cli);

/* A new object of the method parameters that the given options stand for. At the prompt it also
 * holds the prompt's focus and session, if the command takes those. It may ask the daemon what a
 * name means, so calls must go to the right base by then. */
json_t *options_params(struct cli *cli);

#endif
