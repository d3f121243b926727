/* Verilog's operators, bit by bit. The standard widens operands to their context before it works on
 * them. A value's `fill` gives the same result without knowing that context. */
#include "protocol/formats/netlist/verilog.h"

static struct terms *terms_of(struct verilog *verilog)
{
    return &verilog->design.netlist.terms;
}

struct value value_new(struct verilog *verilog, const char *place, uint64_t width)
{
    if (width > WIDEST_BUS)
        loader_fail_limit(verilog->loader, place, "a value may have %d bits at most", WIDEST_BUS);
    loader_expand(verilog->loader, place, width);
    struct value value = {place, verilog->bits.size, width, .fill = TERM_FALSE};
    array_reserve(verilog->loader->pool, &verilog->bits, verilog->bits.size + width);
    verilog->bits.size += width;
    return value;
}

term value_bit(struct verilog *verilog, const struct value *value, size_t index)
{
    if (index >= value->width && value->is_signed)
        verilog_refuse(verilog, value->place, text_word("widening a signed value"));
    if (index >= value->width)
        return value->fill;
    return value->is_number ? (uint32_t)value->number >> index & 1
                            : verilog->bits.at[value->first_bit + index];
}

static term known_bit(struct verilog *verilog, const struct value *value, size_t index)
{
    term bit = value_bit(verilog, value, index);
    if (bit == NO_TERM)
        verilog_refuse(verilog, value->place, text_word("x or z as an operand"));
    return bit;
}

static void set_bit(struct verilog *verilog, const struct value *value, size_t index, term bit)
{
    verilog->bits.at[value->first_bit + index] = bit;
}

int32_t value_as_number(struct verilog *verilog, const struct value *value)
{
    if (value->is_number)
        return value->number;
    loader_expand(verilog->loader, value->place, value->width);
    int64_t number = 0;
    for (size_t i = value->width; i--;) {
        term bit = value_bit(verilog, value, i);
        if (bit > TERM_TRUE)
            verilog_refuse(verilog, value->place,
                           text_word("an index or a count that is not constant"));
        if ((number = 2 * number + bit) > INT32_MAX || value->is_signed)
            loader_fail(verilog->loader, value->place, "this number must be from 0 to 2^31 - 1");
    }
    return (int32_t)number;
}

static struct value one_bit(struct verilog *verilog, const char *place, term bit)
{
    struct value value = value_new(verilog, place, 1);
    set_bit(verilog, &value, 0, bit);
    return value;
}

static term reduce(struct verilog *verilog, enum term_kind kind, const struct value *value)
{
    loader_expand(verilog->loader, value->place, value->width);
    term all = kind == TERM_AND ? TERM_TRUE : TERM_FALSE;
    for (size_t i = 0; i < value->width; i++)
        all = term_join(terms_of(verilog), kind, all, known_bit(verilog, value, i));
    return all;
}

/* Room for a result that is as wide as the wider operand. */
static struct value value_like(struct verilog *verilog, const struct value *left,
                               const struct value *right)
{
    struct value result =
        value_new(verilog, left->place, left->width > right->width ? left->width : right->width);
    result.is_elastic = left->is_elastic || right->is_elastic;
    result.is_signed = left->is_signed || right->is_signed;
    return result;
}

static struct value bitwise(struct verilog *verilog, enum term_kind kind, struct value left,
                            struct value right)
{
    struct terms *terms = terms_of(verilog);
    struct value result = value_like(verilog, &left, &right);
    for (size_t i = 0; i < result.width; i++)
        set_bit(
            verilog, &result, i,
            term_join(terms, kind, known_bit(verilog, &left, i), known_bit(verilog, &right, i)));
    result.fill = term_join(terms, kind, left.fill, right.fill);
    return result;
}

static struct value invert(struct verilog *verilog, struct value operand)
{
    struct value result = value_like(verilog, &operand, &operand);
    for (size_t i = 0; i < result.width; i++)
        set_bit(verilog, &result, i, term_not(terms_of(verilog), known_bit(verilog, &operand, i)));
    result.fill = term_not(terms_of(verilog), operand.fill);
    return result;
}

static struct value arithmetic(struct verilog *verilog, struct word sign, struct value left,
                               struct value right)
{
    if (!left.is_number || !right.is_number || sign.length > 1 || !strchr("+-*/%", *sign.at))
        verilog_refuse(verilog, sign.at, sign);
    int64_t a = left.number, b = right.number;
    if (!b && *sign.at != '+' && *sign.at != '-' && *sign.at != '*')
        loader_fail(verilog->loader, sign.at, "this divides by 0");
    int64_t result = *sign.at == '+'   ? a + b
                     : *sign.at == '-' ? a - b
                     : *sign.at == '*' ? a * b
                     : *sign.at == '/' ? a / b
                                       : a % b;
    if (result < INT32_MIN || result > INT32_MAX)
        loader_fail(verilog->loader, sign.at, "the result of this does not fit in 32 bits");
    left.number = (int32_t)result;
    left.is_signed = result < 0;
    return left;
}

static enum term_kind kind_of(struct word sign)
{
    char mark = sign.at[*sign.at == '~'];
    return mark == '&' ? TERM_AND : mark == '|' ? TERM_OR : TERM_XOR;
}

struct value value_unary(struct verilog *verilog, struct word sign, struct value operand)
{
    if (*sign.at == '+' || *sign.at == '-') {
        struct value zero = operand;
        zero.number = 0;
        return arithmetic(verilog, sign, zero, operand);
    }
    if (word_is(sign, "~"))
        return invert(verilog, operand);
    term bit = reduce(verilog, *sign.at == '!' ? TERM_OR : kind_of(sign), &operand);
    bool inverts = *sign.at == '!' || sign.length == 2;
    return one_bit(verilog, sign.at, inverts ? term_not(terms_of(verilog), bit) : bit);
}

/* Yosys writes a LUT as its table, shifted by its inputs. */
static struct value shift_right(struct verilog *verilog, struct word sign, struct value shifted,
                                struct value count)
{
    if (shifted.fill != TERM_FALSE || shifted.is_signed)
        verilog_refuse(verilog, sign.at, sign);
    for (size_t step = 0; step < count.width; step++) {
        term moves = known_bit(verilog, &count, step);
        size_t distance = step < 31 ? (size_t)1 << step : WIDEST_BUS;
        struct value result = value_new(verilog, shifted.place, shifted.width);
        for (size_t i = 0; i < result.width; i++)
            set_bit(verilog, &result, i,
                    term_choose(terms_of(verilog), moves,
                                known_bit(verilog, &shifted, i + distance),
                                known_bit(verilog, &shifted, i)));
        shifted = result;
    }
    shifted.is_elastic = true;
    return shifted;
}

struct value value_binary(struct verilog *verilog, struct word sign, struct value left,
                          struct value right)
{
    struct terms *terms = terms_of(verilog);
    if (word_is(sign, "&&") || word_is(sign, "||")) {
        term first = reduce(verilog, TERM_OR, &left), second = reduce(verilog, TERM_OR, &right);
        return one_bit(verilog, left.place, term_join(terms, kind_of(sign), first, second));
    }
    if (strchr("&|^~", *sign.at)) {
        struct value result = bitwise(verilog, kind_of(sign), left, right);
        return sign.length == 2 ? invert(verilog, result) : result;
    }
    if (*sign.at == '=' || *sign.at == '!') {
        struct value changes = bitwise(verilog, TERM_XOR, left, right);
        term differs = reduce(verilog, TERM_OR, &changes);
        return one_bit(verilog, left.place, *sign.at == '!' ? differs : term_not(terms, differs));
    }
    return word_is(sign, ">>") ? shift_right(verilog, sign, left, right)
                               : arithmetic(verilog, sign, left, right);
}

struct value value_choose(struct verilog *verilog, const struct value operands[3])
{
    struct terms *terms = terms_of(verilog);
    const struct value *if_true = &operands[1], *if_false = &operands[2];
    term condition = reduce(verilog, TERM_OR, &operands[0]);
    struct value result = value_like(verilog, if_true, if_false);
    for (size_t i = 0; i < result.width; i++)
        set_bit(verilog, &result, i,
                term_choose(terms, condition, known_bit(verilog, if_true, i),
                            known_bit(verilog, if_false, i)));
    result.fill = term_choose(terms, condition, if_true->fill, if_false->fill);
    return result;
}

struct value value_concatenate(struct verilog *verilog, const char *place,
                               const struct value *parts, size_t count, uint32_t times)
{
    uint64_t width = 0;
    for (size_t i = 0; i < count; i++)
        width += parts[i].width;
    struct value result = value_new(verilog, place, width > WIDEST_BUS ? width : width * times);
    for (size_t index = 0; index < result.width;)
        for (const struct value *part = parts + count; part-- > parts;)
            for (size_t i = 0; i < part->width; i++)
                set_bit(verilog, &result, index++, value_bit(verilog, part, i));
    return result;
}
