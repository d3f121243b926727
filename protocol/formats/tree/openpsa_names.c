/* What an Open-PSA model defines, and where each name can be seen. */
#include "protocol/formats/tree/openpsa.h"

/* The elements with one tag that are not read. */
struct omission {
    const struct element *first;
    size_t count;
};

struct survey {
    struct openpsa *openpsa;
    ARRAY(struct omission) omissions;
    struct dictionary *omitted_tags;
};

static const char *const kind_names[] = {
    [DEFINITION_GATE] = "gate",
    [DEFINITION_BASIC_EVENT] = "basic event",
    [DEFINITION_HOUSE_EVENT] = "house event",
    [DEFINITION_ANY_EVENT] = "event",
    [DEFINITION_PARAMETER] = "parameter",
};

static bool is_private(struct openpsa *openpsa, const struct element *element, uint32_t scope)
{
    const char *role = xml_attribute(element, "role");
    if (role && strcmp(role, "private") != 0 && strcmp(role, "public") != 0)
        loader_fail(openpsa->loader, element->place, "a role must be public or private");
    return role ? !strcmp(role, "private") : openpsa->scopes.at[scope].is_private;
}

/* It lasts until the next. */
static struct word full_name(struct openpsa *openpsa, uint32_t scope, const char *name,
                             const char *end)
{
    struct writer *writer = &openpsa->name;
    writer->bytes.size = 0;
    write_raw(writer, openpsa->scopes.at[scope].path);
    write_raw(writer, name);
    write_raw(writer, end);
    return (struct word){writer->bytes.at, writer->bytes.size};
}

static uint32_t open_scope(struct openpsa *openpsa, const struct element *element, uint32_t parent)
{
    struct pool *pool = openpsa->loader->pool;
    const char *name = openpsa_text(openpsa, element, "name");
    uint32_t *number = dictionary_entry(openpsa->scope_names, parent, text_word(name));
    if (*number == NO_VAR) {
        struct word path = full_name(openpsa, parent, name, ".");
        loader_expand(openpsa->loader, element->place, path.length / BYTES_PER_STEP);
        *number = openpsa->scopes.size;
        array_push(pool, &openpsa->scopes,
                   (struct scope){parent, .path = pool_copy(pool, path.at, path.length)});
    }
    openpsa->scopes.at[*number].is_private = is_private(openpsa, element, parent);
    return *number;
}

static struct dictionary *names_of(const struct openpsa *openpsa, enum definition_kind kind)
{
    return kind == DEFINITION_PARAMETER ? openpsa->parameter_names : openpsa->event_names;
}

static void enter_name(struct openpsa *openpsa, const struct definition *definition, uint32_t scope,
                       const char *name)
{
    uint32_t *number =
        dictionary_entry(names_of(openpsa, definition->kind), scope, text_word(name));
    if (*number != NO_VAR)
        loader_fail(openpsa->loader, definition->element->place, "%s is defined twice", name);
    *number = openpsa->definitions.size;
}

static void define(struct openpsa *openpsa, enum definition_kind kind,
                   const struct element *element, uint32_t scope, bool is_hidden)
{
    struct definition definition = {.kind = kind, .element = element, .scope = scope};
    const char *name = openpsa_text(openpsa, element, "name");
    if (kind != DEFINITION_GROUP)
        enter_name(openpsa, &definition, scope, name);
    if (kind != DEFINITION_GROUP && scope && !is_hidden)
        enter_name(openpsa, &definition, 0, name);
    if (kind < DEFINITION_ANY_EVENT) {
        struct word symbol = full_name(openpsa, is_hidden ? scope : 0, name, "");
        loader_expand(openpsa->loader, element->place, symbol.length / BYTES_PER_STEP);
        definition.symbol = loader_symbol(openpsa->loader, element->place, symbol);
    }
    array_push(openpsa->loader->pool, &openpsa->definitions, definition);
}

static void omit(struct survey *survey, const struct element *element)
{
    uint32_t *number = dictionary_entry(survey->omitted_tags, 0, text_word(element->tag));
    if (*number == NO_VAR) {
        *number = survey->omissions.size;
        array_push(survey->openpsa->loader->pool, &survey->omissions,
                   (struct omission){element, 0});
    }
    survey->omissions.at[*number].count++;
}

static void warn_of(struct loader *loader, const struct omission *omission)
{
    const struct element *first = omission->first;
    const char *name = xml_attribute(first, "name");
    struct error others = {0};
    if (omission->count > 1)
        error_set(&others, ERROR_NONE, " (nor %zu more like it)", omission->count - 1);
    loader_warn(loader, first->place,
                "<%.200s>%s%.200s was not read%s, and has no part in any answer", first->tag,
                name ? " " : "", name ? name : "", others.message);
}

static void survey_element(struct survey *survey, const struct element *element, uint32_t scope)
{
    static const char *const tags[] = {
        [DEFINITION_GATE] = "define-gate",
        [DEFINITION_BASIC_EVENT] = "define-basic-event",
        [DEFINITION_HOUSE_EVENT] = "define-house-event",
        [DEFINITION_PARAMETER] = "define-parameter",
        [DEFINITION_GROUP] = "define-CCF-group",
    };
    struct openpsa *openpsa = survey->openpsa;
    for (size_t kind = 0; kind < sizeof tags / sizeof *tags; kind++)
        if (tags[kind] && xml_is(element, tags[kind])) {
            define(openpsa, kind, element, scope, is_private(openpsa, element, scope));
            return;
        }
    if (!openpsa_is_description(element))
        omit(survey, element);
}

static void survey_model(struct survey *survey, const struct element *root)
{
    struct openpsa *openpsa = survey->openpsa;
    struct pool *pool = openpsa->loader->pool;
    if (!xml_is(root, "opsa-mef") && !xml_is(root, "open-psa"))
        loader_fail(openpsa->loader, root->place, "expected <opsa-mef>, found <%s>", root->tag);
    ARRAY(struct container {
        const struct element *end;
        uint32_t scope;
    }) path = {0};
    array_push(pool, &path, (struct container){root + root->span, 0});
    for (const struct element *element = root + 1; element < root + root->span;) {
        while (element == array_last(&path).end)
            path.size--;
        uint32_t scope = array_last(&path).scope;
        bool is_scope = xml_is(element, "define-fault-tree") || xml_is(element, "define-component");
        if (is_scope || xml_is(element, "model-data")) {
            array_push(pool, &path,
                       (struct container){element + element->span,
                                          is_scope ? open_scope(openpsa, element, scope) : scope});
            element++;
        } else {
            survey_element(survey, element, scope);
            element += element->span;
        }
    }
    array_free(pool, &path);
}

/* Follows a name such as a.b.c down from a scope. */
static uint32_t find_from(struct openpsa *openpsa, struct dictionary *names, uint32_t scope,
                          const char *name)
{
    uint32_t found = dictionary_find(names, scope, text_word(name));
    if (found != NO_VAR || !strchr(name, '.'))
        return found;
    for (const char *dot; scope != NO_VAR && (dot = strchr(name, '.')); name = dot + 1)
        scope = dictionary_find(openpsa->scope_names, scope, (struct word){name, dot - name});
    return scope == NO_VAR ? NO_VAR : dictionary_find(names, scope, text_word(name));
}

/* Looks in the scope, then in the model, and then in the scopes between them. What is of another
 * kind is returned only if nothing better is found. */
static struct definition *find(struct openpsa *openpsa, const struct element *reference,
                               uint32_t scope, enum definition_kind kind)
{
    const char *name = openpsa_text(openpsa, reference, "name");
    struct definition *other = NULL;
    for (size_t step = 0; step < 2 || scope; step++) {
        loader_expand(openpsa->loader, reference->place, 1 + strlen(name) / BYTES_PER_STEP);
        uint32_t number = find_from(openpsa, names_of(openpsa, kind), step == 1 ? 0 : scope, name);
        struct definition *found = number == NO_VAR ? NULL : &openpsa->definitions.at[number];
        if (found && (found->kind == kind || kind == DEFINITION_ANY_EVENT))
            return found;
        other = other ? other : found;
        if (step)
            scope = openpsa->scopes.at[scope].parent;
    }
    return other;
}

struct definition *openpsa_resolve(struct openpsa *openpsa, const struct element *reference,
                                   uint32_t scope, enum definition_kind kind)
{
    struct definition *found = find(openpsa, reference, scope, kind);
    if (!found)
        loader_fail(openpsa->loader, reference->place,
                    "the %s %s is not defined; if another file has it, load them together",
                    kind_names[kind], xml_attribute(reference, "name"));
    if (found->kind != kind && kind != DEFINITION_ANY_EVENT)
        loader_fail(openpsa->loader, reference->place, "%s is a %s, not a %s",
                    xml_attribute(reference, "name"), kind_names[found->kind], kind_names[kind]);
    return found;
}

/* A group defines its members, though some tools define them apart as well. */
static void declare_members(struct openpsa *openpsa, struct definition group)
{
    struct loader *loader = openpsa->loader;
    const struct element *members = openpsa_part(group.element, "members");
    if (!members)
        loader_fail(loader, group.element->place, "this group has no <members>");
    xml_each (member, members) {
        if (!xml_is(member, "basic-event"))
            loader_fail(loader, member->place, "expected <basic-event>, found <%s>", member->tag);
        bool is_hidden = is_private(openpsa, group.element, group.scope);
        const struct definition *known = find(openpsa, member, group.scope, DEFINITION_BASIC_EVENT);
        if (!known || (is_hidden && known->scope != group.scope))
            define(openpsa, DEFINITION_BASIC_EVENT, member, group.scope, is_hidden);
        struct definition *event =
            openpsa_resolve(openpsa, member, group.scope, DEFINITION_BASIC_EVENT);
        if (event->is_member)
            loader_fail(loader, member->place, "%s is a member of a group already",
                        xml_attribute(member, "name"));
        event->is_member = true;
        if (openpsa_content(openpsa, event->element, true))
            loader_warn(loader, event->element->place,
                        "%s takes its probability from its group, and not from here",
                        xml_attribute(member, "name"));
    }
}

void openpsa_declare(struct openpsa *openpsa)
{
    struct pool *pool = openpsa->loader->pool;
    struct survey survey = {openpsa, .omitted_tags = dictionary_new(pool)};
    array_push(pool, &openpsa->scopes, (struct scope){.path = ""});
    for (size_t root = 0; root < openpsa->xml.elements.size;
         root += openpsa->xml.elements.at[root].span)
        survey_model(&survey, &openpsa->xml.elements.at[root]);
    array_each (omission, &survey.omissions)
        warn_of(openpsa->loader, omission);
    for (size_t i = 0; i < openpsa->definitions.size; i++)
        if (openpsa->definitions.at[i].kind == DEFINITION_GROUP)
            declare_members(openpsa, openpsa->definitions.at[i]);
}
