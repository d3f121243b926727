#include "protocol/formats/netlist/verilog.h"

#include <ctype.h>

enum { NUMBER_WIDTH = 32 };

static bool is_of_word(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || byte == '$';
}

static void skip_word(struct scanner *scanner)
{
    while (scanner->at < scanner->end && is_of_word(*scanner->at))
        scanner->at++;
}

static void skip_string(struct scanner *scanner)
{
    const char *start = scanner->at++;
    while (!scanner_take(scanner, "\"")) {
        scanner_take(scanner, "\\");
        if (scanner->at == scanner->end)
            scanner_fail(scanner, start, "this string is not closed");
        scanner->at++;
    }
}

/* A comment, or an attribute, in which strings count. */
static void skip_enclosed(struct scanner *scanner, const char *closing, bool is_attribute)
{
    const char *start = scanner->at;
    for (scanner->at += 2; !scanner_take(scanner, closing);) {
        if (scanner->at == scanner->end)
            scanner_fail(scanner, start, "this %s is not closed",
                         is_attribute ? "attribute" : "comment");
        if (is_attribute && *scanner->at == '"')
            skip_string(scanner);
        else
            scanner->at++;
    }
}

/* The (*) of an always block is none. */
static bool sees_attribute(struct scanner scanner)
{
    if (!scanner_take(&scanner, "(*"))
        return false;
    scanner_skip_space(&scanner);
    return !scanner_sees(&scanner, ")");
}

static void skip_directive(struct scanner *scanner)
{
    static const char *const idle[] = {
        "`celldefine",        "`endcelldefine",     "`resetall",          "`suppress_faults",
        "`nosuppress_faults", "`enable_portfaults", "`disable_portfaults"};
    const char *start = scanner->at++;
    skip_word(scanner);
    struct word name = {start, scanner->at - start};
    for (size_t i = 0; i < sizeof idle / sizeof *idle; i++)
        if (word_is(name, idle[i]))
            return;
    if (word_is(name, "`timescale") || word_is(name, "`default_nettype"))
        scanner_skip_line(scanner);
    else if (!word_starts(name, "`delay_mode_"))
        scanner_fail(scanner, start,
                     "%.*s is not read; preprocess the text first, as with iverilog -E",
                     WORD_SHOWN(name));
}

static void skip_comments(struct scanner *scanner)
{
    for (scanner_skip_space(scanner); scanner->at < scanner->end; scanner_skip_space(scanner)) {
        budget_spend(pool_budget(scanner->pool), 3);
        if (scanner_sees(scanner, "//"))
            scanner_skip_line(scanner);
        else if (scanner_sees(scanner, "/*"))
            skip_enclosed(scanner, "*/", false);
        else if (sees_attribute(*scanner))
            skip_enclosed(scanner, "*)", true);
        else if (*scanner->at == '`')
            skip_directive(scanner);
        else
            return;
    }
}

/* There may be blanks after the size, and after the base. */
static void skip_number(struct scanner *scanner)
{
    do
        skip_word(scanner);
    while (scanner_take(scanner, "."));
    struct scanner ahead = *scanner;
    scanner_skip_blanks(&ahead);
    if (!scanner_take(&ahead, "'"))
        return;
    const char *base = ahead.at;
    skip_word(&ahead);
    if (ahead.at > base && ahead.at - base == 1 + (tolower(*base) == 's') &&
        strchr("bodh", tolower(ahead.at[-1])))
        scanner_skip_blanks(&ahead);
    do
        skip_word(&ahead);
    while (scanner_take(&ahead, "?"));
    scanner->at = ahead.at;
}

static void skip_sign(struct scanner *scanner)
{
    static const char *const signs[] = {"===", "!==", "<<<", ">>>", "==", "!=", "&&",
                                        "||",  "~&",  "~|",  "~^",  "^~", "<<", ">>",
                                        "<=",  ">=",  "+:",  "-:",  "**"};
    if (!strchr("(),;.[]", *scanner->at))
        for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
            if (*scanner->at == *signs[i] && scanner_take(scanner, signs[i]))
                return;
    size_t size;
    character_at(scanner->at, scanner->end, &size);
    scanner->at += size;
}

static enum token_kind skip_token(struct scanner *scanner)
{
    if (scanner->at == scanner->end)
        return TOKEN_END;
    char first = *scanner->at;
    if (isdigit((unsigned char)first) || first == '\'') {
        skip_number(scanner);
        return TOKEN_NUMBER;
    }
    if (is_of_word(first)) {
        skip_word(scanner);
        return TOKEN_WORD;
    }
    if (first == '\\') {
        while (!scanner_at_gap(scanner))
            scanner->at++;
        return TOKEN_ESCAPED;
    }
    (first == '"' ? skip_string : skip_sign)(scanner);
    return TOKEN_SIGN;
}

void verilog_advance(struct verilog *verilog)
{
    struct scanner *scanner = verilog->scanner;
    skip_comments(scanner);
    const char *start = scanner->at;
    enum token_kind kind = skip_token(scanner);
    if (kind == TOKEN_ESCAPED && ++start == scanner->at)
        scanner_fail(scanner, start - 1, "a backslash must start a name");
    verilog->token = (struct token){kind, {start, scanner->at - start}};
}

bool verilog_take(struct verilog *verilog, const char *text)
{
    bool is_seen = verilog_sees(verilog, text);
    if (is_seen)
        verilog_advance(verilog);
    return is_seen;
}

void verilog_expected(struct verilog *verilog, const char *what)
{
    verilog->scanner->at = verilog->token.text.at;
    scanner_expected(verilog->scanner, what);
}

void verilog_expect(struct verilog *verilog, const char *text)
{
    if (verilog_take(verilog, text))
        return;
    struct error quoted;
    error_set(&quoted, ERROR_NONE, "'%s'", text);
    verilog_expected(verilog, quoted.message);
}

struct word verilog_name(struct verilog *verilog, const char *what)
{
    struct token token = verilog->token;
    if (token.kind != TOKEN_WORD && token.kind != TOKEN_ESCAPED)
        verilog_expected(verilog, what);
    verilog_advance(verilog);
    return token.text;
}

static uint64_t read_decimal(struct verilog *verilog, struct scanner *digits)
{
    uint64_t whole = 0;
    for (; digits->at < digits->end && (isdigit((unsigned char)*digits->at) || *digits->at == '_');
         digits->at++)
        if (*digits->at != '_' && (__builtin_mul_overflow(whole, 10, &whole) ||
                                   __builtin_add_overflow(whole, *digits->at - '0', &whole)))
            verilog_expected(verilog, "a decimal number below 2^64");
    return whole;
}

static bool is_unknown(char digit)
{
    return tolower(digit) == 'x' || tolower(digit) == 'z' || digit == '?';
}

/* Sets the bits from digits that each stand for `step` of them. Says whether all fit. */
static bool read_digits(struct verilog *verilog, struct scanner digits, unsigned step,
                        const struct value *value)
{
    term *bits = verilog->bits.at + value->first_bit;
    bool fits = true;
    size_t index = 0;
    for (const char *at = digits.end; at-- > digits.at;) {
        int digit = is_unknown(*at) ? 0 : hex_value(*at);
        if (*at == '_')
            continue;
        if (digit < 0 || digit >> step)
            verilog_expected(verilog, "a number with the digits of its base");
        for (unsigned i = 0; i < step; i++, index++)
            if (index < value->width)
                bits[index] = is_unknown(*at) ? NO_TERM : (term)digit >> i & 1;
            else
                fits &= !(digit >> i & 1);
    }
    for (; index < value->width; index++)
        bits[index] = is_unknown(*digits.at) ? NO_TERM : TERM_FALSE;
    return fits;
}

static bool set_whole(struct verilog *verilog, const struct value *value, uint64_t whole)
{
    for (size_t i = 0; i < value->width; i++, whole >>= 1)
        verilog->bits.at[value->first_bit + i] = whole & 1;
    return !whole;
}

/* What follows the apostrophe. */
static struct value read_based(struct verilog *verilog, struct scanner digits, uint64_t size)
{
    struct value value = value_new(verilog, verilog->token.text.at, size ? size : NUMBER_WIDTH);
    bool is_signed = scanner_take(&digits, "s") || scanner_take(&digits, "S"), fits;
    int base = digits.at < digits.end ? tolower(*digits.at++) : 0;
    unsigned step = base == 'b' ? 1 : base == 'o' ? 3 : 4;
    scanner_skip_blanks(&digits);
    if (!base || !strchr("bodh", base) || digits.at == digits.end)
        verilog_expected(verilog, "a number such as 1'b0");
    if (base == 'd' && !is_unknown(*digits.at)) {
        fits = set_whole(verilog, &value, read_decimal(verilog, &digits));
        if (digits.at < digits.end)
            verilog_expected(verilog, "a number with the digits of its base");
    } else {
        fits = read_digits(verilog, digits, step, &value);
    }
    if (!fits)
        loader_warn(verilog->loader, value.place, "this number was cut to %u bits", value.width);
    value.is_elastic = !size;
    value.is_signed = is_signed && value_bit(verilog, &value, value.width - 1) != TERM_FALSE;
    return value;
}

struct value verilog_number(struct verilog *verilog)
{
    struct word text = verilog->token.text;
    struct scanner digits = {.at = text.at, .end = text.at + text.length};
    uint64_t whole = read_decimal(verilog, &digits);
    struct value value = {text.at, .width = NUMBER_WIDTH, .is_number = true, .is_elastic = true,
                          .number = (int32_t)whole};
    scanner_skip_blanks(&digits);
    if (scanner_take(&digits, "'") && (whole || *text.at == '\''))
        value = read_based(verilog, digits, whole);
    else if (digits.at < digits.end || whole > INT32_MAX)
        verilog_expected(verilog, "a whole number below 2^31, or one with a size, such as 1'b0");
    verilog_advance(verilog);
    return value;
}
