/* What the readers and writers of the formats share. */
#ifndef PROTOCOL_FORMATS_LOADER_H
#define PROTOCOL_FORMATS_LOADER_H

#include "core/base/scanner.h"
#include "protocol/formats/formats.h"
#include "protocol/json/writer.h"

struct loader {
    struct scanner scanner; /* in the text being read */
    struct scanner *texts;  /* each at its start */
    size_t text_count, text_index;
    struct pool *pool;
    struct change *change;
    struct load *load;
    numbers body;              /* of the statement being read */
    uint32_t level;            /* of the statements being read */
    uint64_t highest_numbered; /* the k of the base's last `#k` */
    size_t warnings;
    uint64_t steps_left; /* of expansion */
    uint8_t *marks;      /* by symbol */
    size_t mark_count;
};

struct loader loader_make(struct change *change, struct load *load, const struct source *sources,
                          size_t count);

/* Moves the scanner to the start of the next text, and says whether there is one. */
bool loader_next_text(struct loader *loader);

/* Fails with ERROR_SYNTAX at `place`, which may lie in any of the texts. */
__attribute__((format(printf, 3, 4))) _Noreturn void
loader_fail(struct loader *loader, const char *place, const char *format, ...);

/* The same with ERROR_TOO_LARGE, for a text that is past a limit. */
__attribute__((format(printf, 3, 4))) _Noreturn void
loader_fail_limit(struct loader *loader, const char *place, const char *format, ...);

/* What the text has said of a symbol so far. */
enum mark {
    MARK_ASSUMED = 1,
    MARK_NEGATION_ASSUMED = 2,
    MARK_DEFINED = 4,
    MARK_USED = 8,
    MARK_OUTPUT = 16,
    MARK_NAMED = 32, /* a reader has made the name up, and must not make it again */
};

/* Sets a mark, and says whether it is new. */
bool loader_mark(struct loader *loader, uint32_t symbol, enum mark mark);

static inline bool loader_is_marked(const struct loader *loader, uint32_t symbol, enum mark mark)
{
    return symbol < loader->mark_count && loader->marks[symbol] & mark;
}

/* Fails with ERROR_TOO_LARGE at `place` if `depth` is past the load's max_nesting. */
void loader_check_nesting(struct loader *loader, const char *place, size_t depth);

/* Counts work that the length of the text does not bound, such as writing an instance out. A step
 * is a bit, an operator, or so many bytes of a name. Too many fail with ERROR_TOO_LARGE at `place`.
 */
enum { BYTES_PER_STEP = 16 };
void loader_expand(struct loader *loader, const char *place, uint64_t steps);

/* Notes a warning about `place`, or about the whole text if that is NULL. */
__attribute__((format(printf, 3, 4))) void loader_warn(struct loader *loader, const char *place,
                                                       const char *format, ...);

/* The symbol with this name, which was read at `place`. */
uint32_t loader_symbol(struct loader *loader, const char *place, struct word name);

/* Counts an assumption among those that the text declares, and says whether it is new to it. */
bool loader_count_assumption(struct loader *loader, lit literal);

/* Declares an assumption, as change_assume does. */
void loader_assume(struct loader *loader, struct assumption assumption);

/* Declares the text's `k`-th numbered assumption, and makes the clause in `body` hold under it. */
void loader_soften(struct loader *loader, uint64_t k, uint32_t level, amount cost);

/* Adds the statement in `body`, and empties that. */
void loader_add(struct loader *loader, enum statement_form form, lit head, const char *text);

/* The same for a statement of any form, whose body, level and informant are filled in here. */
void loader_add_statement(struct loader *loader, struct statement statement);

/* Adds a symbol's name to one of the load's lists. */
void loader_list_name(struct loader *loader, texts *list, uint32_t symbol);

/* Reads digits into `value`. Returns false, and stays, if there are none or too many. */
bool take_whole(struct scanner *scanner, uint64_t *value);

/* The value of a decimal number with no sign, such as 3, .5 or 1e-9; or NAN if it is not one. */
double decimal_value(struct word word);

/* The value of a hexadecimal digit, or -1. */
int hex_value(char digit);

static inline struct word text_word(const char *text)
{
    return (struct word){text, strlen(text)};
}

static inline bool word_starts(struct word word, const char *text)
{
    return word.length >= strlen(text) && !memcmp(word.at, text, strlen(text));
}

/* The arguments for a "%.*s" in a message, which leave room for the rest of it. */
#define WORD_SHOWN(word) (int)((word).length < 200 ? (word).length : 200), (word).at

typedef void format_reader(struct loader *loader);
format_reader read_verilog, read_blif, read_openpsa, read_galileo;
format_reader read_base, read_dimacs, read_gcnf, read_wcnf, read_bench, read_json;

typedef void format_writer(struct writer *writer, const struct snapshot *snapshot);
format_writer write_base, write_dimacs, write_json;

/* Fails with ERROR_UNSUPPORTED: `format` cannot hold what the words describe. */
__attribute__((format(printf, 3, 4))) _Noreturn void
refuse_export(const struct writer *writer, const char *format, const char *words, ...);

/* A whole number in decimal, with no comma before it. */
void write_digits(struct writer *writer, uint64_t whole);

/* A name in double quotes, with no comma before it. */
void write_quoted(struct writer *writer, struct word name);

/* A number that reads back as the same, with no comma before it. */
void write_decimal(struct writer *writer, double number);

#endif
