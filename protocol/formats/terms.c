/* A formula's code is built beside its text, to spare the parser. */
#include "protocol/formats/terms.h"

#include "core/base/formula.h"

/* The formula of a plain gate is never too deep. */
enum { PLAIN_NESTING = 4 };

struct term_visit {
    term at;
    uint8_t operands_done;
    bool is_bracketed;
    uint32_t nesting;
};

static const struct {
    const char *sign;
    uint32_t word;
} operators[] = {
    [TERM_NOT] = {"!", FORMULA_NOT},
    [TERM_AND] = {" & ", FORMULA_AND},
    [TERM_XOR] = {" ^ ", FORMULA_XOR},
    [TERM_OR] = {" | ", FORMULA_OR},
    [TERM_IMPLIES] = {" -> ", FORMULA_IMPLIES},
    [TERM_EQUIVALENT] = {" <-> ", FORMULA_EQUIVALENT},
    [TERM_COMMA] = {", ", 0},
};

struct terms terms_make(struct loader *loader)
{
    struct terms terms = {.loader = loader, .text.pool = loader->pool};
    term_make(&terms, TERM_CONSTANT, false, 0);
    term_make(&terms, TERM_CONSTANT, true, 0);
    return terms;
}

term term_make(struct terms *terms, enum term_kind kind, uint32_t left, uint32_t right)
{
    array_push(terms->loader->pool, &terms->nodes, (struct term_node){kind, left, right});
    return terms->nodes.size - 1;
}

term term_chain(struct terms *terms, enum term_kind kind, term first, term next)
{
    return first == NO_TERM ? next : term_make(terms, kind, first, next);
}

term term_not(struct terms *terms, term operand)
{
    if (operand <= TERM_TRUE)
        return !operand;
    struct term_node node = terms->nodes.at[operand];
    return node.kind == TERM_NOT ? node.left : term_make(terms, TERM_NOT, operand, 0);
}

term term_join(struct terms *terms, enum term_kind kind, term left, term right)
{
    if (left > TERM_TRUE && right > TERM_TRUE)
        return term_make(terms, kind, left, right);
    term constant = left < right ? left : right, other = left < right ? right : left;
    if (kind == TERM_XOR)
        return constant ? term_not(terms, other) : other;
    return constant == (kind == TERM_AND) ? other : constant;
}

term term_choose(struct terms *terms, term condition, term if_true, term if_false)
{
    if (if_true == if_false)
        return if_true;
    if (if_true == TERM_TRUE)
        return term_join(terms, TERM_OR, condition, if_false);
    term opposite = term_not(terms, condition);
    if (if_false == TERM_TRUE)
        return term_join(terms, TERM_OR, opposite, if_true);
    term first = term_join(terms, TERM_AND, condition, if_true);
    return term_join(terms, TERM_OR, first, term_join(terms, TERM_AND, opposite, if_false));
}

static void emit(struct terms *terms, uint32_t word)
{
    array_push(terms->loader->pool, &terms->loader->body, word);
}

static void write_symbol(struct terms *terms, const char *place, uint32_t symbol)
{
    const char *text = change_name(terms->loader->change, symbol);
    struct word name = {text, strlen(text)};
    loader_expand(terms->loader, place, name.length / BYTES_PER_STEP);
    if (formula_name_length(name.at, name.length) < name.length || formula_is_keyword(name))
        write_quoted(&terms->text, name);
    else
        write_bytes(&terms->text, name.at, name.length);
    emit(terms, lit_make(symbol, false));
}

static bool needs_brackets(enum term_kind outer, enum term_kind inner, bool is_right)
{
    if (outer == TERM_AT_LEAST || outer == TERM_COMMA)
        return false;
    return inner > outer ||
           (inner == outer && outer != TERM_NOT && (is_right || outer >= TERM_IMPLIES));
}

static void enter_operand(struct terms *terms, term operand, bool is_right)
{
    struct term_visit outer = array_last(&terms->path);
    enum term_kind kind = terms->nodes.at[outer.at].kind;
    bool is_bracketed = needs_brackets(kind, terms->nodes.at[operand].kind, is_right);
    if (is_bracketed)
        write_raw(&terms->text, "(");
    uint32_t nesting = outer.nesting + is_bracketed + (kind == TERM_NOT || kind == TERM_AT_LEAST);
    array_push(terms->loader->pool, &terms->path,
               (struct term_visit){operand, 0, is_bracketed, nesting});
}

static void write_opening(struct terms *terms, struct term_node node)
{
    if (node.kind == TERM_NOT)
        write_raw(&terms->text, "!");
    if (node.kind == TERM_AT_LEAST) {
        write_raw(&terms->text, "atleast(");
        write_digits(&terms->text, node.right);
        write_raw(&terms->text, ", ");
    }
}

static uint32_t count_operands(const struct terms *terms, term list)
{
    uint32_t count = 1;
    for (; terms->nodes.at[list].kind == TERM_COMMA; list = terms->nodes.at[list].left)
        count++;
    return count;
}

static void leave(struct terms *terms, const char *place, const uint32_t *symbol_of_net)
{
    struct term_visit visit = array_pop(&terms->path);
    struct term_node node = terms->nodes.at[visit.at];
    if (node.kind == TERM_CONSTANT) {
        write_raw(&terms->text, node.left ? "true" : "false");
        emit(terms, node.left ? FORMULA_TRUE : FORMULA_FALSE);
    } else if (node.kind == TERM_SYMBOL || node.kind == TERM_NET) {
        write_symbol(terms, place, node.kind == TERM_NET ? symbol_of_net[node.left] : node.left);
    } else if (node.kind == TERM_AT_LEAST) {
        write_raw(&terms->text, ")");
        formula_append_count(terms->loader->pool, &terms->loader->body, FORMULA_AT_LEAST,
                             node.right, count_operands(terms, node.left));
    } else if (node.kind != TERM_COMMA) {
        emit(terms, operators[node.kind].word);
    }
    if (visit.is_bracketed)
        write_raw(&terms->text, ")");
}

void term_state(struct terms *terms, const char *place, term formula, uint32_t head,
                const uint32_t *symbol_of_net)
{
    struct loader *loader = terms->loader;
    terms->text.bytes.size = 0;
    array_push(loader->pool, &terms->path, (struct term_visit){.at = formula});
    while (terms->path.size) {
        struct term_visit *visit = &array_last(&terms->path);
        struct term_node node = terms->nodes.at[visit->at];
        unsigned done = visit->operands_done++;
        if (visit->nesting > PLAIN_NESTING)
            loader_check_nesting(loader, place, visit->nesting);
        if (done == 0 && node.kind >= TERM_AT_LEAST) {
            write_opening(terms, node);
            enter_operand(terms, node.left, false);
        } else if (done == 1 && node.kind >= TERM_AND) {
            write_raw(&terms->text, operators[node.kind].sign);
            enter_operand(terms, node.right, true);
        } else {
            loader_expand(loader, place, 1);
            leave(terms, place, symbol_of_net);
        }
    }
    write_bytes(&terms->text, "", 1);
    loader_add(loader, STATEMENT_FORMULA, lit_make(head, false), terms->text.bytes.at);
}
