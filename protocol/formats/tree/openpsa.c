/* The fault trees of the Open-PSA Model Exchange Format: events and their formulas. */
#include "protocol/formats/tree/openpsa.h"

#include "core/base/formula.h"

#include <math.h>

static const struct connective {
    const char *tag;
    enum term_kind joint;
    bool inverts;
    size_t least, most;
} connectives[] = {
    {"or", TERM_OR, false, 1, SIZE_MAX},
    {"and", TERM_AND, false, 1, SIZE_MAX},
    {"atleast", TERM_COMMA, false, 1, SIZE_MAX},
    {"cardinality", TERM_COMMA, false, 1, SIZE_MAX},
    {"not", TERM_AND, true, 1, 1},
    {"xor", TERM_XOR, false, 1, SIZE_MAX},
    {"nand", TERM_AND, true, 1, SIZE_MAX},
    {"nor", TERM_OR, true, 1, SIZE_MAX},
    {"iff", TERM_EQUIVALENT, false, 2, SIZE_MAX},
    {"imply", TERM_IMPLIES, false, 2, 2},
};

static const char *const event_tags[] = {
    [DEFINITION_GATE] = "gate",
    [DEFINITION_BASIC_EVENT] = "basic-event",
    [DEFINITION_HOUSE_EVENT] = "house-event",
    [DEFINITION_ANY_EVENT] = "event",
};

const char *openpsa_text(struct openpsa *openpsa, const struct element *element, const char *name)
{
    const char *text = xml_attribute(element, name);
    if (!text || !*text)
        loader_fail(openpsa->loader, element->place, "<%s> needs the attribute %s", element->tag,
                    name);
    return text;
}

uint32_t openpsa_count(struct openpsa *openpsa, const struct element *element, const char *name)
{
    const char *text = openpsa_text(openpsa, element, name);
    struct scanner digits = {.at = text, .end = text + strlen(text)};
    uint64_t count;
    if (!take_whole(&digits, &count) || *digits.at || count > FORMULA_HIGHEST_NUMBER)
        loader_fail(openpsa->loader, element->place, "%s must be a count, but is \"%s\"", name,
                    text);
    return (uint32_t)count;
}

bool openpsa_truth(struct openpsa *openpsa, const struct element *element)
{
    struct word text = text_word(openpsa_text(openpsa, element, "value"));
    bool holds = word_is_in_any_case(text, "true") || word_is(text, "1");
    if (!holds && !word_is_in_any_case(text, "false") && !word_is(text, "0"))
        loader_fail(openpsa->loader, element->place, "value must be true or false, but is \"%s\"",
                    text.at);
    return holds;
}

bool openpsa_is_description(const struct element *element)
{
    return xml_is(element, "label") || xml_is(element, "attributes");
}

static void refuse_text(struct openpsa *openpsa, const struct element *element)
{
    if (element->has_text)
        loader_fail(openpsa->loader, element->place, "<%s> holds text, where only elements belong",
                    element->tag);
}

const struct element *openpsa_content(struct openpsa *openpsa, const struct element *element,
                                      bool may_be_empty)
{
    const struct element *content = NULL;
    refuse_text(openpsa, element);
    xml_each (child, element) {
        if (openpsa_is_description(child))
            continue;
        if (content)
            loader_fail(openpsa->loader, child->place,
                        "<%s> takes one formula or expression, but this is a second", element->tag);
        content = child;
    }
    if (!content && !may_be_empty)
        loader_fail(openpsa->loader, element->place, "<%s> is empty", element->tag);
    return content;
}

size_t openpsa_count_operands(struct openpsa *openpsa, const struct element *element, size_t least,
                              size_t most)
{
    size_t count = xml_count_children(element);
    refuse_text(openpsa, element);
    if (count < least || count > most)
        loader_fail(openpsa->loader, element->place, "<%s> has %zu operands, but takes %s%zu",
                    element->tag, count,
                    least == most   ? ""
                    : count < least ? "at least "
                                    : "at most ",
                    count < least ? least : most);
    return count;
}

/* `list` has `count` operands. */
static term vote(struct openpsa *openpsa, const struct element *element, term list, size_t count)
{
    struct terms *terms = &openpsa->tree.terms;
    uint32_t least = openpsa_count(openpsa, element, "min");
    size_t most = xml_is(element, "cardinality") ? openpsa_count(openpsa, element, "max") : count;
    if (least > count || least > most)
        loader_fail(openpsa->loader, element->place, "min is %u, but at most %zu inputs can count",
                    least, most < count ? most : count);
    term enough = least ? term_make(terms, TERM_AT_LEAST, list, least) : TERM_TRUE;
    if (most >= count)
        return enough;
    return term_join(terms, TERM_AND, enough,
                     term_not(terms, term_make(terms, TERM_AT_LEAST, list, most + 1)));
}

/* Its operands are on the stack, with the first on top. */
static term connect(struct openpsa *openpsa, const struct element *element,
                    const struct connective *connective)
{
    struct terms *terms = &openpsa->tree.terms;
    size_t count = openpsa_count_operands(openpsa, element, connective->least, connective->most);
    term all = NO_TERM;
    for (size_t i = 0; i < count; i++)
        all = term_chain(terms, connective->joint, all, array_pop(&openpsa->operands));
    if (connective->joint == TERM_COMMA)
        return vote(openpsa, element, all, count);
    return connective->inverts ? term_make(terms, TERM_NOT, all, 0) : all;
}

static term refer(struct openpsa *openpsa, const struct element *element, uint32_t scope,
                  enum definition_kind kind)
{
    const char *type = kind == DEFINITION_ANY_EVENT ? xml_attribute(element, "type") : NULL;
    for (size_t i = 0; type && i < DEFINITION_ANY_EVENT; i++)
        if (!strcmp(type, event_tags[i]))
            kind = i;
    openpsa_count_operands(openpsa, element, 0, 0);
    return tree_input(&openpsa->tree, element->place,
                      openpsa_resolve(openpsa, element, scope, kind)->symbol);
}

static term term_of(struct openpsa *openpsa, const struct element *element, uint32_t scope)
{
    for (size_t kind = 0; kind <= DEFINITION_ANY_EVENT; kind++)
        if (xml_is(element, event_tags[kind]))
            return refer(openpsa, element, scope, kind);
    for (size_t i = 0; i < sizeof connectives / sizeof *connectives; i++)
        if (xml_is(element, connectives[i].tag))
            return connect(openpsa, element, &connectives[i]);
    if (!xml_is(element, "constant"))
        loader_fail(openpsa->loader, element->place,
                    "expected an event or a connective such as <or>, found <%s>", element->tag);
    openpsa_count_operands(openpsa, element, 0, 0);
    return openpsa_truth(openpsa, element) ? TERM_TRUE : TERM_FALSE;
}

/* From the last element back to the first, operands come before what joins them. */
static void add_gate(struct openpsa *openpsa, const struct definition *gate)
{
    const struct element *formula = openpsa_content(openpsa, gate->element, false);
    for (const struct element *element = formula + formula->span; element-- > formula;) {
        term next = term_of(openpsa, element, gate->scope);
        array_push(openpsa->loader->pool, &openpsa->operands, next);
    }
    tree_add_gate(&openpsa->tree, gate->element->place, gate->symbol, array_pop(&openpsa->operands),
                  true);
}

static void add_basic_event(struct openpsa *openpsa, const struct definition *event)
{
    const struct element *expression = openpsa_content(openpsa, event->element, true);
    tree_add_basic_event(&openpsa->tree, event->element->place, event->symbol,
                         expression ? openpsa_evaluate(openpsa, expression, event->scope) : NAN);
}

/* One with no value is false. */
static void add_house_event(struct openpsa *openpsa, const struct definition *event)
{
    const struct element *value = openpsa_content(openpsa, event->element, true);
    if (value && !xml_is(value, "constant") && !xml_is(value, "bool"))
        loader_fail(openpsa->loader, value->place, "expected <constant>, found <%s>", value->tag);
    tree_add_house_event(&openpsa->tree, event->element->place, event->symbol,
                         value && openpsa_truth(openpsa, value));
}

void read_openpsa(struct loader *loader)
{
    struct pool *pool = loader->pool;
    struct openpsa openpsa = {loader,
                              tree_make(loader),
                              .scope_names = dictionary_new(pool),
                              .event_names = dictionary_new(pool),
                              .parameter_names = dictionary_new(pool),
                              .name.pool = pool};
    do
        xml_read(loader, &openpsa.xml);
    while (loader_next_text(loader));
    openpsa_declare(&openpsa);
    array_each (definition, &openpsa.definitions)
        if (definition->kind == DEFINITION_GATE)
            add_gate(&openpsa, definition);
        else if (definition->kind == DEFINITION_BASIC_EVENT && !definition->is_member)
            add_basic_event(&openpsa, definition);
        else if (definition->kind == DEFINITION_HOUSE_EVENT)
            add_house_event(&openpsa, definition);
        else if (definition->kind == DEFINITION_GROUP)
            openpsa_add_group(&openpsa, definition);
    array_free(pool, &openpsa.xml.elements);
    heap_truncate(pool, &openpsa.xml.strings, (struct heap){0});
    tree_finish(&openpsa.tree);
}
