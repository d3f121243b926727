/* Evaluates Open-PSA's expressions, with stacks of its own. A parameter is evaluated once, when it
 * is first needed. A value that is out of range is a fault only where a probability rests on it. */
#include "protocol/formats/tree/openpsa.h"
#include "protocol/formats/tree/openpsa_operations.h"

#include <math.h>

/* An expression is gone through from its last element, which leaves first operands on top. */
struct evaluation {
    const struct element *root, *last_done;
    uint32_t scope;
    struct definition *parameter; /* whose value it is, or NULL */
};

static void push(struct openpsa *openpsa, struct quantity quantity)
{
    array_push(openpsa->loader->pool, &openpsa->quantities, quantity);
}

static struct quantity pop(struct openpsa *openpsa)
{
    return array_pop(&openpsa->quantities);
}

static void start(struct openpsa *openpsa, const struct element *root, uint32_t scope,
                  struct definition *parameter)
{
    array_push(openpsa->loader->pool, &openpsa->evaluations,
               (struct evaluation){root, root + root->span, scope, parameter});
}

static void check_unit(struct openpsa *openpsa, const struct element *element)
{
    const char *unit = xml_attribute(element, "unit");
    if (!unit || openpsa->has_warned_of_units ||
        (strcmp(unit, "fit") != 0 && !word_starts(text_word(unit), "years")))
        return;
    openpsa->has_warned_of_units = true;
    loader_warn(openpsa->loader, element->place,
                "the unit here is %s, but no unit is converted: rates and times must agree", unit);
}

static double number_of(struct openpsa *openpsa, const struct element *element)
{
    const char *text = openpsa_text(openpsa, element, "value");
    double value = decimal_value(text_word(text + (*text == '-' || *text == '+')));
    if (isnan(value))
        loader_fail(openpsa->loader, element->place, "value must be a number, but is \"%s\"", text);
    return *text == '-' ? -value : value;
}

static void use_parameter(struct openpsa *openpsa, const struct element *reference, uint32_t scope)
{
    struct definition *parameter = openpsa_resolve(openpsa, reference, scope, DEFINITION_PARAMETER);
    if (parameter->has_value) {
        push(openpsa, parameter->value);
        return;
    }
    if (parameter->is_being_evaluated)
        loader_fail(openpsa->loader, reference->place, "the parameter %s depends on itself",
                    xml_attribute(reference, "name"));
    parameter->is_being_evaluated = true;
    check_unit(openpsa, parameter->element);
    start(openpsa, openpsa_content(openpsa, parameter->element, false), parameter->scope,
          parameter);
}

static bool is_pair(const struct element *element)
{
    return xml_is(element, "case") || xml_is(element, "bin");
}

/* How many values its children have left, of which those from `first` up to `end` must be pairs
 * with this tag, and no other. */
static size_t count_values(struct openpsa *openpsa, const struct element *element, const char *tag,
                           size_t first, size_t end)
{
    size_t index = 0;
    xml_each (child, element) {
        bool is_due = index >= first && index < end;
        if (is_due ? !xml_is(child, tag) : is_pair(child))
            loader_fail(openpsa->loader, child->place, "<%s> does not belong here in <%s>",
                        child->tag, element->tag);
        index++;
    }
    return index + end - first;
}

/* Conditions and values in turn, and last the value for when none holds. */
static void choose(struct openpsa *openpsa, size_t count)
{
    const struct quantity *next = &array_last(&openpsa->quantities);
    openpsa->quantities.size -= count;
    for (; count > 1 && !next->culprit && next->value == 0; count -= 2)
        next -= 2;
    push(openpsa, count > 1 && !next->culprit ? next[-1] : *next);
}

static void operate(struct openpsa *openpsa, const struct element *element,
                    const struct operation *operation)
{
    bool is_histogram = xml_is(element, "histogram");
    size_t count = openpsa_count_operands(openpsa, element, operation->least, operation->most);
    count = count_values(openpsa, element, "bin", 1, is_histogram ? count : 1);
    if (is_histogram && !openpsa->has_warned_of_histogram)
        loader_warn(openpsa->loader, element->place,
                    "tools disagree on <histogram>; here a bin is its upper bound and its weight, "
                    "as in SCRAM");
    openpsa->has_warned_of_histogram |= is_histogram;
    const struct element *culprit = NULL;
    for (openpsa->arguments.size = 0; openpsa->arguments.size < count;) {
        struct quantity operand = pop(openpsa);
        array_push(openpsa->loader->pool, &openpsa->arguments, operand.value);
        culprit = culprit ? culprit : operand.culprit;
    }
    double value = culprit ? NAN : operation_apply(operation, openpsa->arguments.at, count);
    push(openpsa, (struct quantity){value, culprit || isfinite(value) ? culprit : element});
}

static bool take_leaf(struct openpsa *openpsa, const struct element *element, uint32_t scope)
{
    if (xml_is(element, "float") || xml_is(element, "int"))
        push(openpsa, (struct quantity){.value = number_of(openpsa, element)});
    else if (xml_is(element, "bool") || xml_is(element, "constant"))
        push(openpsa, (struct quantity){.value = openpsa_truth(openpsa, element)});
    else if (xml_is(element, "system-mission-time") || xml_is(element, "mission-time"))
        push(openpsa, (struct quantity){.value = openpsa->loader->load->mission_time});
    else if (xml_is(element, "parameter"))
        use_parameter(openpsa, element, scope);
    else
        return false;
    openpsa_count_operands(openpsa, element, 0, 0);
    check_unit(openpsa, element);
    return true;
}

static void take(struct openpsa *openpsa, const struct element *element, uint32_t scope)
{
    if (take_leaf(openpsa, element, scope))
        return;
    const struct operation *operation = operation_find(element->tag);
    if (operation) {
        operate(openpsa, element, operation);
    } else if (is_pair(element) || xml_is(element, "ite")) {
        size_t count = is_pair(element) ? 2 : 3;
        openpsa_count_operands(openpsa, element, count, count);
        count_values(openpsa, element, "", 0, 0);
        if (count == 3)
            choose(openpsa, count);
    } else if (xml_is(element, "switch")) {
        size_t cases = openpsa_count_operands(openpsa, element, 1, SIZE_MAX) - 1;
        choose(openpsa, count_values(openpsa, element, "case", 0, cases));
    } else {
        loader_fail(openpsa->loader, element->place, "<%s> is not an expression that can be read",
                    element->tag);
    }
}

static void finish(struct openpsa *openpsa)
{
    struct evaluation done = array_pop(&openpsa->evaluations);
    if (is_pair(done.root))
        loader_fail(openpsa->loader, done.root->place, "<%s> does not belong here", done.root->tag);
    if (done.parameter) {
        done.parameter->value = array_last(&openpsa->quantities);
        done.parameter->has_value = true;
    }
}

double openpsa_evaluate(struct openpsa *openpsa, const struct element *expression, uint32_t scope)
{
    for (start(openpsa, expression, scope, NULL); openpsa->evaluations.size;) {
        struct evaluation *evaluation = &array_last(&openpsa->evaluations);
        budget_spend(pool_budget(openpsa->loader->pool), 20);
        if (evaluation->last_done == evaluation->root)
            finish(openpsa);
        else
            take(openpsa, --evaluation->last_done, evaluation->scope);
    }
    struct quantity result = pop(openpsa);
    if (result.culprit)
        loader_fail(openpsa->loader, result.culprit->place,
                    "<%s> has no value: its operands are out of range, or not as many as it takes",
                    result.culprit->tag);
    return result.value;
}
