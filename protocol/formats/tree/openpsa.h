/* What the parts of the reader of the Open-PSA Model Exchange Format share. */
#ifndef PROTOCOL_FORMATS_TREE_OPENPSA_H
#define PROTOCOL_FORMATS_TREE_OPENPSA_H

#include "protocol/formats/dictionary.h"
#include "protocol/formats/tree/tree.h"
#include "protocol/formats/tree/xml.h"

/* The model, a fault tree or a component. The model is scope 0, and also has all public names. */
struct scope {
    uint32_t parent;
    const char *path; /* such as "Tree.pumps." */
    bool is_private;  /* the role of its definitions that state none */
};

enum definition_kind {
    DEFINITION_GATE,
    DEFINITION_BASIC_EVENT,
    DEFINITION_HOUSE_EVENT,
    DEFINITION_ANY_EVENT, /* only as what a reference asks for */
    DEFINITION_PARAMETER,
    DEFINITION_GROUP, /* of events with a common cause */
};

/* A number, or else the element that has kept it from being one. */
struct quantity {
    double value;
    const struct element *culprit;
};

struct definition {
    enum definition_kind kind;
    const struct element *element;
    uint32_t scope;
    uint32_t symbol;                    /* of an event */
    bool is_member;                     /* of a group, which gives it its probability */
    bool is_being_evaluated, has_value; /* a parameter */
    struct quantity value;
};

struct openpsa {
    struct loader *loader;
    struct tree tree;
    struct xml xml;
    ARRAY(struct scope) scopes;
    ARRAY(struct definition) definitions;
    struct dictionary *scope_names, *event_names, *parameter_names;
    struct writer name;
    numbers operands; /* terms */
    ARRAY(struct evaluation) evaluations;
    ARRAY(struct quantity) quantities;
    ARRAY(double) arguments;
    bool has_warned_of_units, has_warned_of_histogram;
};

/* Finds the definitions in all the texts, and warns of what else is there. */
void openpsa_declare(struct openpsa *openpsa);

/* What `reference` names, from within `scope`. Fails if there is none, or it is of another kind. */
struct definition *openpsa_resolve(struct openpsa *openpsa, const struct element *reference,
                                   uint32_t scope, enum definition_kind kind);

/* These fail if the attribute is missing, or is not of that type. */
const char *openpsa_text(struct openpsa *openpsa, const struct element *element, const char *name);
uint32_t openpsa_count(struct openpsa *openpsa, const struct element *element, const char *name);
bool openpsa_truth(struct openpsa *openpsa, const struct element *element);

/* Whether it only describes its parent to people. */
bool openpsa_is_description(const struct element *element);

/* The one child that is no description. Fails if there are more; or none, unless that is allowed.
 */
const struct element *openpsa_content(struct openpsa *openpsa, const struct element *element,
                                      bool may_be_empty);

/* Counts the children, and fails unless there are from `least` to `most`. */
size_t openpsa_count_operands(struct openpsa *openpsa, const struct element *element, size_t least,
                              size_t most);

/* The value of an expression, with each random deviate at its mean. It is finite. */
double openpsa_evaluate(struct openpsa *openpsa, const struct element *expression, uint32_t scope);

/* The part of a group that has this tag, or NULL. */
const struct element *openpsa_part(const struct element *group, const char *tag);

/* Adds the events that stand for a group's causes, and makes each member the OR of its own. */
void openpsa_add_group(struct openpsa *openpsa, const struct definition *definition);

#endif
