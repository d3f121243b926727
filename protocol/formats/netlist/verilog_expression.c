/* Verilog's expressions, read by operator precedence with stacks of their own. */
#include "protocol/formats/netlist/verilog.h"

enum { CHOICE_BINDING = 1, UNARY_BINDING = 13 };

enum pending_kind {
    PENDING_UNARY,
    PENDING_BINARY,
    PENDING_CHOICE, /* past its colon */
    /* The rest are brackets, which no operator is applied across. */
    PENDING_CONDITION,
    PENDING_GROUP,
    PENDING_SELECT,
    PENDING_CONCATENATION,
    PENDING_REPLICATION,
};

struct pending {
    enum pending_kind kind;
    unsigned binding;
    struct word sign;   /* of a select: the signal's name */
    size_t first_value; /* inside a bracket */
    char range;         /* of a select: ':', '+' or '-', once it has one */
};

static unsigned binary_binding(const struct verilog *verilog)
{
    static const struct {
        const char *sign;
        unsigned binding;
    } operators[] = {
        {"&", 6},  {"|", 4},  {"^", 5},   {"~^", 5},  {"^~", 5},  {"&&", 3}, {"||", 2},
        {"==", 7}, {"!=", 7}, {"===", 7}, {"!==", 7}, {"<", 8},   {"<=", 8}, {">", 8},
        {">=", 8}, {"<<", 9}, {">>", 9},  {"<<<", 9}, {">>>", 9}, {"+", 10}, {"-", 10},
        {"*", 11}, {"/", 11}, {"%", 11},  {"**", 12},
    };
    if (verilog->token.kind == TOKEN_SIGN && !strchr("),;]", *verilog->token.text.at))
        for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
            if (verilog_sees(verilog, operators[i].sign))
                return operators[i].binding;
    return 0;
}

static bool sees_unary(const struct verilog *verilog)
{
    static const char *const signs[] = {"~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "+", "-"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (verilog_sees(verilog, signs[i]))
            return true;
    return false;
}

static void push_value(struct verilog *verilog, struct value value)
{
    array_push(verilog->loader->pool, &verilog->values, value);
}

/* Takes the next token as the start of something that is not yet whole. */
static void push_pending(struct verilog *verilog, enum pending_kind kind, unsigned binding)
{
    struct word sign = verilog->token.text;
    loader_check_nesting(verilog->loader, sign.at, verilog->pending.size + 1);
    array_push(verilog->loader->pool, &verilog->pending,
               (struct pending){kind, binding, sign, verilog->values.size, '\0'});
    verilog_advance(verilog);
}

/* Applies the pending operators that bind at least so tightly. */
static void apply_down_to(struct verilog *verilog, unsigned binding)
{
    while (verilog->pending.size && array_last(&verilog->pending).binding >= binding) {
        struct pending pending = array_pop(&verilog->pending);
        verilog->values.size -= pending.kind == PENDING_UNARY    ? 1
                                : pending.kind == PENDING_BINARY ? 2
                                                                 : 3;
        const struct value *operands = verilog->values.at + verilog->values.size;
        if (pending.kind == PENDING_UNARY)
            push_value(verilog, value_unary(verilog, pending.sign, operands[0]));
        else if (pending.kind == PENDING_BINARY)
            push_value(verilog, value_binary(verilog, pending.sign, operands[0], operands[1]));
        else
            push_value(verilog, value_choose(verilog, operands));
    }
}

/* `width` bits of a signal, from the one that is `offset` above its lowest. */
static struct value bits_of(struct verilog *verilog, const char *place, const struct signal *signal,
                            uint32_t offset, uint32_t width)
{
    struct value value = value_new(verilog, place, width);
    for (uint32_t i = 0; i < width; i++)
        verilog->bits.at[value.first_bit + i] =
            signal->is_parameter ? value_bit(verilog, &signal->value, offset + i)
                                 : design_read_net(&verilog->design, signal->net + offset + i);
    return value;
}

static const struct signal *signal_named(struct verilog *verilog, struct word name)
{
    uint32_t number = verilog_signal(verilog, name);
    return &verilog->signals.at[number];
}

struct value verilog_whole_signal(struct verilog *verilog, struct word name)
{
    const struct signal *signal = signal_named(verilog, name);
    struct value value =
        signal->is_parameter ? signal->value : bits_of(verilog, name.at, signal, 0, signal->width);
    value.place = name.at;
    value.is_signed |= signal->is_signed;
    return value;
}

static uint32_t offset_in(struct verilog *verilog, struct word name, const struct signal *signal,
                          int64_t index)
{
    int64_t offset = signal->left >= signal->right ? index - signal->right : signal->right - index;
    if (offset < 0 || offset >= signal->width)
        loader_fail(verilog->loader, name.at, "%.*s has no bit %lld: its range is [%d:%d]",
                    WORD_SHOWN(name), (long long)index, signal->left, signal->right);
    return (uint32_t)offset;
}

static struct value select_bits(struct verilog *verilog, const struct pending *select,
                                const struct value *bounds)
{
    struct word name = select->sign;
    const struct signal *signal = signal_named(verilog, name);
    if (!signal->is_bus)
        loader_fail(verilog->loader, name.at, "%.*s has not been declared as a bus",
                    WORD_SHOWN(name));
    int64_t first = value_as_number(verilog, &bounds[0]);
    int64_t last = select->range ? value_as_number(verilog, &bounds[1]) : first;
    bool is_indexed = select->range == '+' || select->range == '-';
    if (is_indexed && last < 1)
        loader_fail(verilog->loader, bounds[1].place, "a width must be above 0");
    if (is_indexed)
        last = select->range == '+' ? first + last - 1 : first - last + 1;
    uint32_t high = offset_in(verilog, name, signal, first),
             low = offset_in(verilog, name, signal, last);
    if (high >= low)
        return bits_of(verilog, name.at, signal, low, high - low + 1);
    if (!is_indexed)
        loader_fail(verilog->loader, name.at, "this range runs against that of %.*s, [%d:%d]",
                    WORD_SHOWN(name), signal->left, signal->right);
    return bits_of(verilog, name.at, signal, high, low - high + 1);
}

/* Reads up to and including an operand. */
static void read_operand(struct verilog *verilog)
{
    for (;;) {
        if (verilog->token.kind == TOKEN_NUMBER) {
            push_value(verilog, verilog_number(verilog));
            return;
        }
        if (verilog_sees(verilog, "(") || verilog_sees(verilog, "{")) {
            push_pending(verilog,
                         verilog_sees(verilog, "(") ? PENDING_GROUP : PENDING_CONCATENATION, 0);
            continue;
        }
        if (verilog->token.kind == TOKEN_SIGN && sees_unary(verilog)) {
            push_pending(verilog, PENDING_UNARY, UNARY_BINDING);
            continue;
        }
        struct word name = verilog_name(verilog, "a signal, a number or '('");
        if (verilog_sees(verilog, "("))
            verilog_refuse(verilog, name.at, text_word("a call of a function"));
        if (!verilog_sees(verilog, "[")) {
            push_value(verilog, verilog_whole_signal(verilog, name));
            return;
        }
        push_pending(verilog, PENDING_SELECT, 0);
        array_last(&verilog->pending).sign = name;
    }
}

static void close_bracket(struct verilog *verilog)
{
    struct pending bracket = array_pop(&verilog->pending);
    verilog_expect(verilog, bracket.kind == PENDING_CONDITION ? ":"
                            : bracket.kind == PENDING_GROUP   ? ")"
                            : bracket.kind == PENDING_SELECT  ? "]"
                                                              : "}");
    const struct value *inside = verilog->values.at + bracket.first_value;
    size_t count = verilog->values.size - bracket.first_value;
    struct value result = inside[0];
    if (bracket.kind == PENDING_SELECT)
        result = select_bits(verilog, &bracket, inside);
    else if (bracket.kind == PENDING_CONCATENATION)
        result = value_concatenate(verilog, bracket.sign.at, inside, count, 1);
    else if (bracket.kind == PENDING_REPLICATION)
        result = value_concatenate(verilog, bracket.sign.at, inside + 1, 1,
                                   value_as_number(verilog, inside));
    if (!result.width)
        loader_fail(verilog->loader, bracket.sign.at, "this has no bits");
    verilog->values.size = bracket.first_value;
    push_value(verilog, result);
}

/* Takes a sign that leads to a further operand within the innermost bracket, if one comes next. */
static bool take_separator(struct verilog *verilog)
{
    struct pending *bracket = &array_last(&verilog->pending);
    if (bracket->kind == PENDING_CONDITION && verilog_take(verilog, ":")) {
        *bracket = (struct pending){.kind = PENDING_CHOICE, .binding = CHOICE_BINDING};
        return true;
    }
    if (bracket->kind == PENDING_SELECT && !bracket->range) {
        char first = verilog->token.text.length ? *verilog->token.text.at : '\0';
        if (verilog_take(verilog, ":") || verilog_take(verilog, "+:") ||
            verilog_take(verilog, "-:"))
            bracket->range = first;
        return bracket->range;
    }
    if (bracket->kind != PENDING_CONCATENATION)
        return false;
    if (verilog_sees(verilog, "{") && verilog->values.size == bracket->first_value + 1) {
        bracket->kind = PENDING_REPLICATION;
        return true;
    }
    return verilog_take(verilog, ",");
}

/* Reads what follows an operand, and says whether another must come. */
static bool read_operator(struct verilog *verilog, bool is_target)
{
    for (;;) {
        unsigned binding = is_target && verilog_sees(verilog, "<=") ? 0 : binary_binding(verilog);
        if (binding || verilog_sees(verilog, "?")) {
            apply_down_to(verilog, binding ? binding : CHOICE_BINDING + 1);
            push_pending(verilog, binding ? PENDING_BINARY : PENDING_CONDITION, binding);
            return true;
        }
        apply_down_to(verilog, CHOICE_BINDING);
        if (!verilog->pending.size)
            return false;
        if (take_separator(verilog))
            return true;
        close_bracket(verilog);
    }
}

struct value verilog_expression(struct verilog *verilog, bool is_target)
{
    size_t earlier_values = verilog->values.size;
    verilog->pending.size = 0;
    do
        read_operand(verilog);
    while (read_operator(verilog, is_target));
    assert(verilog->values.size == earlier_values + 1);
    verilog->values.size = earlier_values;
    return verilog->values.at[earlier_values];
}
