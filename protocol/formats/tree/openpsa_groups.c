/* Common-cause groups. Each set of members that can fail from one cause becomes a basic event,
 * named as in [PumpA PumpB], and each member becomes the OR of the sets that it is in. */
#include "protocol/formats/tree/openpsa.h"

#include <math.h>

enum model { MODEL_BETA, MODEL_MGL, MODEL_ALPHA, MODEL_PHI, MODELS };

#define SLACK_OF_A_SUM 1e-4

struct group {
    struct openpsa *openpsa;
    struct pool *pool;
    const struct definition *definition;
    const char *place;
    enum model model;
    size_t size;
    uint32_t *members; /* their symbols */
    numbers *causes;   /* by member */
    double *factors;   /* by level, up to size + 1; 0 where none is given */
    size_t last_level;
};

const struct element *openpsa_part(const struct element *group, const char *tag)
{
    xml_each (part, group)
        if (xml_is(part, tag))
            return part;
    return NULL;
}

static enum model read_model(struct openpsa *openpsa, const struct element *element)
{
    static const char *const names[MODELS] = {"beta-factor", "mgl", "alpha-factor", "phi-factor"};
    const char *name = openpsa_text(openpsa, element, "model");
    for (size_t model = 0; model < MODELS; model++)
        if (word_is_in_any_case(text_word(name), names[model]))
            return model;
    loader_fail(openpsa->loader, element->place,
                "model must be beta-factor, MGL, alpha-factor or phi-factor, but is \"%s\"", name);
}

static double read_share(struct group *group, const struct element *element)
{
    struct openpsa *openpsa = group->openpsa;
    double value = openpsa_evaluate(openpsa, openpsa_content(openpsa, element, false),
                                    group->definition->scope);
    if (value < 0 || value > 1)
        loader_fail(openpsa->loader, element->place, "this <%s> is %g, but must be from 0 to 1",
                    element->tag, value);
    return value;
}

/* Factors come level by level. A beta factor is that of all the members, whatever level it states.
 */
static void read_factor(struct group *group, const struct element *factor)
{
    struct openpsa *openpsa = group->openpsa;
    if (!xml_is(factor, "factor"))
        loader_fail(openpsa->loader, factor->place, "<%s> does not belong in a group here",
                    factor->tag);
    size_t lowest = group->model == MODEL_BETA ? group->size : group->model == MODEL_MGL ? 2 : 1;
    size_t level = group->model != MODEL_BETA && xml_attribute(factor, "level")
                       ? openpsa_count(openpsa, factor, "level")
                   : group->last_level ? group->last_level + 1
                                       : lowest;
    if (level < lowest || level > group->size || !isnan(group->factors[level]))
        loader_fail(
            openpsa->loader, factor->place,
            "this is a factor for level %zu, but the group takes one for each of %zu to %zu", level,
            lowest, group->size);
    group->factors[level] = read_share(group, factor);
    group->last_level = level;
}

/* Sets the last level to the highest, below which none may be missing. */
static void complete_factors(struct group *group)
{
    struct loader *loader = group->openpsa->loader;
    if (!group->last_level)
        loader_fail(loader, group->place, "this group has no <factor>");
    double total = 0;
    group->last_level = 0;
    for (size_t level = group->size + 1; level; level--) {
        bool is_given = !isnan(group->factors[level]);
        if (!is_given && group->last_level && group->model != MODEL_BETA &&
            (level > 1 || group->model != MODEL_MGL))
            loader_fail(loader, group->place, "this group has no factor for level %zu", level);
        if (is_given && !group->last_level)
            group->last_level = level;
        total += group->factors[level] = is_given ? group->factors[level] : 0;
    }
    if (group->model == MODEL_PHI ? fabs(total - 1) > SLACK_OF_A_SUM
                                  : group->model == MODEL_ALPHA && total == 0)
        loader_fail(loader, group->place, "the factors of this group add up to %g, not 1", total);
}

/* Returns the probability that a member fails, from whatever cause. */
static double read_parts(struct group *group)
{
    const struct element *element = group->definition->element;
    const struct element *members = openpsa_part(element, "members");
    const struct element *distribution = openpsa_part(element, "distribution");
    if (!distribution)
        loader_fail(group->openpsa->loader, group->place, "this group has no <distribution>");
    for (size_t level = 0; level <= group->size + 1; level++)
        group->factors[level] = NAN;
    xml_each (part, element)
        if (xml_is(part, "factors")) {
            xml_each (factor, part)
                read_factor(group, factor);
        } else if (part != members && part != distribution && !openpsa_is_description(part)) {
            read_factor(group, part);
        }
    complete_factors(group);
    return read_share(group, distribution);
}

/* The share of a member's failures that falls to one set of `level` members. */
static double share_of_set(const struct group *group, size_t level)
{
    const double *factors = group->factors;
    if (group->model == MODEL_BETA)
        return level == 1 ? 1 - factors[group->size] : factors[level];
    if (group->model == MODEL_PHI)
        return factors[level];
    double sets_of_member = 1, reached = 1, weights = 0;
    for (size_t i = 1; i < level; i++) {
        sets_of_member *= (double)(group->size - i) / (double)i;
        reached *= factors[i + 1];
    }
    if (group->model == MODEL_MGL)
        return reached * (1 - factors[level + 1]) / sets_of_member;
    for (size_t i = 1; i <= group->last_level; i++)
        weights += (double)i * factors[i];
    return (double)level * factors[level] / weights / sets_of_member;
}

/* The set of all members takes the group's name if theirs would be too long. */
static void add_cause(struct group *group, const size_t *set, size_t level, double probability)
{
    struct openpsa *openpsa = group->openpsa;
    struct writer *name = &openpsa->name;
    name->bytes.size = 0;
    for (size_t i = 0; i < level; i++) {
        write_raw(name, i ? " " : "[");
        write_raw(name, change_name(openpsa->loader->change, group->members[set[i]]));
    }
    loader_expand(openpsa->loader, group->place, 4 * level + name->bytes.size / BYTES_PER_STEP);
    if (level == group->size && name->bytes.size >= LONGEST_SYMBOL) {
        name->bytes.size = strlen("[");
        write_raw(name, xml_attribute(group->definition->element, "name"));
    }
    write_raw(name, "]");
    uint32_t cause = loader_symbol(openpsa->loader, group->place,
                                   (struct word){name->bytes.at, name->bytes.size});
    tree_add_basic_event(&openpsa->tree, group->place, cause, probability);
    for (size_t i = 0; i < level; i++)
        array_push(group->pool, &group->causes[set[i]], cause);
}

static void add_level(struct group *group, size_t level, double probability)
{
    size_t *set = pool_make(group->pool, size_t, level);
    for (size_t kept = 1;; set[kept - 1]++) {
        for (size_t i = kept; i < level; i++)
            set[i] = set[i - 1] + 1;
        add_cause(group, set, level, probability);
        for (kept = level; set[kept - 1] == group->size - level + kept - 1;)
            if (!--kept)
                return;
    }
}

static void add_member(struct group *group, size_t member, const char *place)
{
    struct tree *tree = &group->openpsa->tree;
    term any = NO_TERM;
    array_each (cause, &group->causes[member])
        any = term_chain(&tree->terms, TERM_OR, any, tree_input(tree, place, *cause));
    tree_add_gate(tree, place, group->members[member], any, false);
}

void openpsa_add_group(struct openpsa *openpsa, const struct definition *definition)
{
    struct pool *pool = pool_child(openpsa->loader->pool);
    const struct element *members = openpsa_part(definition->element, "members");
    size_t size = openpsa_count_operands(openpsa, members, 2, SIZE_MAX), count = 0;
    struct group group = {openpsa,
                          pool,
                          definition,
                          definition->element->place,
                          read_model(openpsa, definition->element),
                          size,
                          pool_make(pool, uint32_t, size),
                          pool_make(pool, numbers, size),
                          .factors = pool_make(pool, double, size + 2)};
    xml_each (member, members)
        group.members[count++] =
            openpsa_resolve(openpsa, member, definition->scope, DEFINITION_BASIC_EVENT)->symbol;
    double probability = read_parts(&group);
    for (size_t level = 1; level <= group.last_level; level++)
        if (group.model != MODEL_BETA || level == 1 || level == size)
            add_level(&group, level, probability * share_of_set(&group, level));
    count = 0;
    xml_each (member, members)
        add_member(&group, count++, member->place);
    pool_delete(pool);
}
