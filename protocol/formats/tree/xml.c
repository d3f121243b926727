#include "protocol/formats/tree/xml.h"

#include <expat.h>

/* Expat keeps a copy of each piece, and reads a token again for each piece that it spans. */
enum { PIECE = 1 << 23 };

/* Expat recurses on entities that name others. */
enum { MOST_ENTITIES = 100 };

#define SPACE " \t\r\n"

struct reader {
    struct loader *loader;
    struct xml *xml;
    XML_Parser parser;
    const char *start;
    numbers open; /* elements */
    size_t entities;
    bool has_unread_dtd;
    enum stop stop;

    /* What the handler at work was given. */
    const char *text, **attributes;
    size_t length;
};

static const char *place_of(const struct reader *reader)
{
    XML_Index index = XML_GetCurrentByteIndex(reader->parser);
    const char *end = reader->loader->scanner.end;
    return index >= 0 && index < end - reader->start ? reader->start + index : end;
}

/* Nothing may unwind through expat. */
static void handle(struct reader *reader, budget_work *work)
{
    if (!reader->stop &&
        (reader->stop = budget_try(pool_budget(reader->loader->pool), work, reader)))
        XML_StopParser(reader->parser, XML_FALSE);
}

static char *put_trimmed(char *to, const char *text)
{
    text += strspn(text, SPACE);
    size_t length = strlen(text);
    while (length && strchr(SPACE, text[length - 1]))
        length--;
    to = mempcpy(to, text, length);
    *to = '\0';
    return to + 1;
}

static void refuse_entity(void *argument)
{
    struct reader *reader = argument;
    loader_fail(reader->loader, place_of(reader),
                "external entities are not read; load the files together instead");
}

/* Where a DTD that it has not read might define an entity, expat drops it from an attribute. */
static void check_references(struct reader *reader)
{
    struct scanner tag = {.at = place_of(reader)};
    tag.end = tag.at + XML_GetCurrentByteCount(reader->parser);
    while (tag.at < tag.end)
        if (*tag.at++ == '&' && !scanner_sees(&tag, "#") && !scanner_sees(&tag, "amp;") &&
            !scanner_sees(&tag, "lt;") && !scanner_sees(&tag, "gt;") &&
            !scanner_sees(&tag, "quot;") && !scanner_sees(&tag, "apos;"))
            refuse_entity(reader);
}

static void open_element(void *argument)
{
    struct reader *reader = argument;
    struct loader *loader = reader->loader;
    const char *place = place_of(reader);
    size_t size = strlen(reader->text) + 2;
    for (const char **text = reader->attributes; *text; text++)
        size += strlen(*text) + 1;
    loader_check_nesting(loader, place, reader->open.size);
    loader_expand(loader, place, 1 + size / BYTES_PER_STEP);
    if (reader->has_unread_dtd)
        check_references(reader);
    char *tag = heap_take(loader->pool, &reader->xml->strings, size),
         *to = put_trimmed(tag, reader->text);
    for (const char **text = reader->attributes; *text; text++)
        to = put_trimmed(to, *text);
    *to = '\0';
    array_push(loader->pool, &reader->open, reader->xml->elements.size);
    array_push(loader->pool, &reader->xml->elements, (struct element){.place = place, .tag = tag});
}

static void on_start(void *argument, const char *tag, const char **attributes)
{
    struct reader *reader = argument;
    reader->text = tag;
    reader->attributes = attributes;
    handle(reader, open_element);
}

static void on_end(void *argument, const char *tag)
{
    struct reader *reader = argument;
    (void)tag;
    if (reader->stop)
        return;
    uint32_t index = array_pop(&reader->open);
    reader->xml->elements.at[index].span = reader->xml->elements.size - index;
}

static void count_text(void *argument)
{
    struct reader *reader = argument;
    loader_expand(reader->loader, place_of(reader), 1 + reader->length / BYTES_PER_STEP);
}

static void on_text(void *argument, const char *text, int length)
{
    struct reader *reader = argument;
    reader->length = length;
    if (reader->entities)
        handle(reader, count_text);
    for (int i = 0; i < length && !reader->stop; i++)
        if ((unsigned char)text[i] > ' ') {
            reader->xml->elements.at[array_last(&reader->open)].has_text = true;
            return;
        }
}

static void count_entity(void *argument)
{
    struct reader *reader = argument;
    if (++reader->entities > MOST_ENTITIES)
        loader_fail_limit(reader->loader, place_of(reader),
                          "a text may declare %d entities at most", MOST_ENTITIES);
}

static void on_entity(void *reader, const char *name, int is_parameter, const char *value,
                      int length, const char *base, const char *system, const char *public,
                      const char *notation)
{
    (void)name, (void)is_parameter, (void)length, (void)base, (void)system, (void)public,
        (void)notation;
    handle(reader, value ? count_entity : refuse_entity);
}

static void on_skipped_entity(void *reader, const char *name, int is_parameter)
{
    (void)name, (void)is_parameter;
    handle(reader, refuse_entity);
}

static int on_unread_dtd(void *argument)
{
    ((struct reader *)argument)->has_unread_dtd = true;
    return XML_STATUS_OK;
}

static bool parse(struct reader *reader)
{
    XML_Parser parser = reader->parser;
    XML_SetUserData(parser, reader);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    XML_SetEntityDeclHandler(parser, on_entity);
    XML_SetSkippedEntityHandler(parser, on_skipped_entity);
    XML_SetNotStandaloneHandler(parser, on_unread_dtd);
    for (const char *at = reader->start;; at += PIECE) {
        size_t left = reader->loader->scanner.end - at;
        if (XML_Parse(parser, at, left < PIECE ? (int)left : PIECE, left <= PIECE) != XML_STATUS_OK)
            return false;
        if (left <= PIECE)
            return true;
    }
}

void xml_read(struct loader *loader, struct xml *xml)
{
    struct budget *budget = pool_budget(loader->pool);
    scanner_skip_space(&loader->scanner);
    const char *start = loader->scanner.at, *nul = memchr(start, '\0', loader->scanner.end - start);
    if (nul) /* which would make expat guess at UTF-16 */
        loader_fail(loader, nul, "XML cannot hold a NUL; is the text not UTF-8?");
    /* Whatever the text declares, the client has made it UTF-8. */
    struct reader reader = {loader, xml, XML_ParserCreate("UTF-8"), .start = start};
    if (!reader.parser)
        run_out_of_memory(budget);
    bool is_whole = parse(&reader);
    enum XML_Error error = XML_GetErrorCode(reader.parser);
    const char *place = place_of(&reader);
    XML_ParserFree(reader.parser);
    if (reader.stop)
        budget_stop(budget, reader.stop);
    if (error == XML_ERROR_NO_MEMORY)
        run_out_of_memory(budget);
    if (error == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
        loader_fail_limit(loader, place, "entities make this text over 100 times as long");
    if (error == XML_ERROR_NO_ELEMENTS && reader.open.size)
        loader_fail(loader, place, "the text ends inside <%s>",
                    xml->elements.at[array_last(&reader.open)].tag);
    if (!is_whole)
        loader_fail(loader, place, "this is not XML: %s", XML_ErrorString(error));
}

const char *xml_attribute(const struct element *element, const char *name)
{
    for (const char *at = strchr(element->tag, '\0') + 1; *at;) {
        const char *value = strchr(at, '\0') + 1;
        if (!strcmp(at, name))
            return value;
        at = strchr(value, '\0') + 1;
    }
    return NULL;
}

size_t xml_count_children(const struct element *element)
{
    size_t count = 0;
    xml_each (child, element)
        count++;
    return count;
}
