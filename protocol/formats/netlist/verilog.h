/* What the parts of the reader of Verilog share: tokens, values, expressions and declarations. */
#ifndef PROTOCOL_FORMATS_NETLIST_VERILOG_H
#define PROTOCOL_FORMATS_NETLIST_VERILOG_H

#include "protocol/formats/netlist/design.h"

enum { WIDEST_BUS = 1 << 20 };

enum token_kind {
    TOKEN_END,
    TOKEN_WORD,    /* a name or a keyword */
    TOKEN_ESCAPED, /* a name, without its backslash */
    TOKEN_NUMBER,
    TOKEN_SIGN, /* or anything else, such as a string */
};

struct token {
    enum token_kind kind;
    struct word text;
};

/* The value of an expression, in any width that its context may give it. */
struct value {
    const char *place;
    size_t first_bit; /* in the reader's `bits`, the lowest first; NO_TERM is x or z */
    uint32_t width;
    term fill;       /* each bit past the width: true for ~a, since a is widened first */
    bool is_number;  /* then it has no bits, but `number` */
    bool is_elastic; /* its width is not the writer's choice */
    bool is_signed;  /* it may be negative, and so must not be widened */
    int32_t number;
};

/* A wire, a bus or a parameter. */
struct signal {
    uint32_t net, width;
    int32_t left, right;
    bool is_bus, is_signed, is_parameter;
    struct value value; /* of a parameter */
};

struct verilog {
    struct loader *loader;
    struct scanner *scanner;
    struct design design;
    struct token token; /* the next one */

    struct dictionary *signal_names; /* the scope is the module */
    ARRAY(struct signal) signals;    /* of the module being read */
    numbers bits;                    /* of values */
    size_t kept_bits;                /* those of the module's parameters, and what lies before */
    ARRAY(struct value) values;
    ARRAY(struct pending) pending;

    bool is_refusing;
    const char *first_always, *first_initial; /* of the module being read */
    bool has_warned_of_always;
};

/* Reads the next token. */
void verilog_advance(struct verilog *verilog);

/* Whether the next token is this sign or keyword; the same, moving past it; and failing if not. */
static inline bool verilog_sees(const struct verilog *verilog, const char *text)
{
    const struct token *token = &verilog->token;
    return token->text.length && *token->text.at == *text && token->kind != TOKEN_ESCAPED &&
           word_is(token->text, text);
}

bool verilog_take(struct verilog *verilog, const char *text);
void verilog_expect(struct verilog *verilog, const char *text);

/* Fails at the next token. */
_Noreturn void verilog_expected(struct verilog *verilog, const char *what);

struct word verilog_name(struct verilog *verilog, const char *what);

/* Gives up the module being read, since `what` is behavioural. */
_Noreturn void verilog_refuse(struct verilog *verilog, const char *place, struct word what);

/* Reads the number that comes next. */
struct value verilog_number(struct verilog *verilog);

/* The signal with this name. One that has not been declared becomes a wire. */
uint32_t verilog_signal(struct verilog *verilog, struct word name);

struct value verilog_whole_signal(struct verilog *verilog, struct word name);

/* Reads `signed` and a range, each if it is there. */
struct signal verilog_shape(struct verilog *verilog);

/* Reads what follows a module's name, up to and including the semicolon. */
void verilog_read_header(struct verilog *verilog);

/* Reads a declaration of ports, wires or parameters, if one comes next. */
bool verilog_take_declarations(struct verilog *verilog);

void verilog_skip_delay(struct verilog *verilog);

/* Adds a gate for each bit of `target`. */
void verilog_assign(struct verilog *verilog, struct value target, struct value source);

/* Reads an expression. With `is_target` it ends at a <=. */
struct value verilog_expression(struct verilog *verilog, bool is_target);

/* Makes room for the bits of a value, which the caller then sets. */
struct value value_new(struct verilog *verilog, const char *place, uint64_t width);

/* Any bit of a value, within its width or past it. */
term value_bit(struct verilog *verilog, const struct value *value, size_t index);

/* The value as a number. It fails if there are wires in it. */
int32_t value_as_number(struct verilog *verilog, const struct value *value);

/* Operators at work. `sign` is the token's text. */
struct value value_unary(struct verilog *verilog, struct word sign, struct value operand);
struct value value_binary(struct verilog *verilog, struct word sign, struct value left,
                          struct value right);
struct value value_choose(struct verilog *verilog, const struct value operands[3]);
struct value value_concatenate(struct verilog *verilog, const char *place,
                               const struct value *parts, size_t count, uint32_t times);

#endif
