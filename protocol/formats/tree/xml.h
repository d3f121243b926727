/* XML as a list of elements, each followed by those that it holds. This wraps expat. It reads
 * nothing but the text: external entities are refused, and an external DTD is not fetched. */
#ifndef PROTOCOL_FORMATS_TREE_XML_H
#define PROTOCOL_FORMATS_TREE_XML_H

#include "core/base/column.h"
#include "protocol/formats/loader.h"

struct element {
    const char *place;
    const char *tag; /* then the attributes' names and values, each terminated, and then a NUL */
    uint32_t span;   /* how many elements it takes up, itself included */
    bool has_text;   /* of its own, other than white space */
};

/* Zeroed, it is empty. */
struct xml {
    ARRAY(struct element) elements;
    struct heap strings;
};

/* Adds the root of the text at the loader's scanner, or fails with a place. */
void xml_read(struct loader *loader, struct xml *xml);

// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
#define xml_each(child, parent)                                                                    \
    for (const struct element *child = (parent) + 1; child != (parent) + (parent)->span;           \
         child += child->span)
// NOLINTEND(bugprone-macro-parentheses)

static inline bool xml_is(const struct element *element, const char *tag)
{
    return *element->tag == *tag && !strcmp(element->tag, tag);
}

/* An attribute's value, without white space around it; or NULL. */
const char *xml_attribute(const struct element *element, const char *name);

size_t xml_count_children(const struct element *element);

#endif
