#include "protocol/formats/look_alikes.h"

#include "core/base/letters.h"
#include "core/base/names.h"

#include <stdio.h>
#include <utf8proc.h>

/* A load must not cost what the base does, so it is held against only this many of the base's
 * latest symbols, and as many more as it brings in. All of them are still found by their skeleton.
 */
enum { OLD_SYMBOLS_COMPARED = 20000 };

enum { LONGEST_DECOMPOSITION = 18, MOST_EXPLAINED = 21, LONGEST_SHOWN = 200 };

static bool is_printable_ascii(uint32_t character)
{
    return character >= ' ' && character < 0x7F;
}

bool is_own_skeleton(const char *name)
{
    while (is_printable_ascii((unsigned char)*name))
        name++;
    return !*name;
}

static bool is_invisible(utf8proc_int32_t character)
{
    const utf8proc_property_t *property = utf8proc_get_property(character);
    return property->ignorable || property->category == UTF8PROC_CATEGORY_CC;
}

/* x² and x₂ do not look like x2. */
static bool keeps_its_look(utf8proc_int32_t character)
{
    int type = utf8proc_get_property(character)->decomp_type;
    return type != UTF8PROC_DECOMP_TYPE_SUPER && type != UTF8PROC_DECOMP_TYPE_SUB &&
           type != UTF8PROC_DECOMP_TYPE_CIRCLE;
}

static utf8proc_int32_t plain_twin_of(utf8proc_int32_t character)
{
    static const struct {
        uint16_t twin;
        char plain;
    } twins[] = {
        {0x391, 'A'},   {0x392, 'B'},  {0x395, 'E'}, {0x396, 'Z'},  {0x397, 'H'},  {0x399, 'I'},
        {0x39A, 'K'},   {0x39C, 'M'},  {0x39D, 'N'}, {0x39F, 'O'},  {0x3A1, 'P'},  {0x3A4, 'T'},
        {0x3A5, 'Y'},   {0x3A7, 'X'},  {0x3BF, 'o'}, {0x405, 'S'},  {0x406, 'I'},  {0x408, 'J'},
        {0x410, 'A'},   {0x412, 'B'},  {0x415, 'E'}, {0x41A, 'K'},  {0x41C, 'M'},  {0x41D, 'H'},
        {0x41E, 'O'},   {0x420, 'P'},  {0x421, 'C'}, {0x422, 'T'},  {0x425, 'X'},  {0x430, 'a'},
        {0x435, 'e'},   {0x43E, 'o'},  {0x440, 'p'}, {0x441, 'c'},  {0x443, 'y'},  {0x445, 'x'},
        {0x455, 's'},   {0x456, 'i'},  {0x458, 'j'}, {0x2010, '-'}, {0x2012, '-'}, {0x2013, '-'},
        {0x2019, '\''}, {0x2212, '-'},
    };
    for (size_t i = 0; i < sizeof twins / sizeof *twins && twins[i].twin <= character; i++)
        if (twins[i].twin == character)
            return twins[i].plain;
    return character;
}

/* Accents above and below a letter look the same in either order. */
static void append_in_order(utf8proc_int32_t character, struct writer *room)
{
    utf8proc_uint8_t bytes[4];
    size_t size = utf8proc_encode_char(character, bytes), place = room->bytes.size;
    int class = utf8proc_get_property(character)->combining_class;
    while (class && place) {
        size_t start = place - 1, ignored;
        while ((room->bytes.at[start] & 0xC0) == 0x80)
            start--;
        uint32_t before = character_at(room->bytes.at + start, room->bytes.at + place, &ignored);
        budget_spend(pool_budget(room->pool), 2);
        if (utf8proc_get_property((utf8proc_int32_t)before)->combining_class <= class)
            break;
        place = start;
    }
    write_bytes(room, (const char *)bytes, size);
    memmove(room->bytes.at + place + size, room->bytes.at + place, room->bytes.size - size - place);
    memcpy(room->bytes.at + place, bytes, size);
}

const char *skeleton_of(const char *name, struct writer *room)
{
    room->bytes.size = 0;
    const char *end = name + strlen(name);
    for (size_t size; name < end; name += size) {
        utf8proc_int32_t character = (utf8proc_int32_t)character_at(name, end, &size);
        budget_spend(pool_budget(room->pool), 3);
        if (character < 0 || is_invisible(character))
            continue;
        utf8proc_int32_t parts[LONGEST_DECOMPOSITION];
        utf8proc_ssize_t count = utf8proc_decompose_char(
            character, parts, LONGEST_DECOMPOSITION,
            UTF8PROC_DECOMPOSE | (keeps_its_look(character) ? UTF8PROC_COMPAT : 0), NULL);
        for (utf8proc_ssize_t i = 0; i < count && i < LONGEST_DECOMPOSITION; i++)
            append_in_order(plain_twin_of(parts[i]), room);
    }
    write_bytes(room, "", 1);
    return room->bytes.at;
}

static bool is_letter_at(const char *at, const char *end)
{
    size_t size;
    uint32_t character = at < end ? character_at(at, end, &size) : ' ';
    return is_letter_or_digit(character) || character == '_' ||
           (character >= 0x80 && character != NO_CHARACTER &&
            is_invisible((utf8proc_int32_t)character));
}

/* Where the name first stands as a word of its own, or NULL if it is written with escapes. */
static const char *find_place(const struct loader *loader, const char *name)
{
    size_t length = strlen(name);
    for (const struct scanner *text = loader->texts; text < loader->texts + loader->text_count;
         text++)
        for (const char *at = text->start; (at = memmem(at, text->end - at, name, length));
             at += length) {
            const char *before = at - (at > text->start);
            while (before > text->start && (*before & 0xC0) == 0x80)
                before--;
            budget_spend(pool_budget(loader->pool), 5);
            if (!is_letter_at(before, at) && !is_letter_at(at + length, text->end))
                return at;
        }
    return NULL;
}

/* The name with all but ASCII as escapes, as it could be typed between quotes. */
static const char *spell_out(struct pool *pool, const char *name)
{
    struct writer text = {.pool = pool};
    const char *end = name + strlen(name);
    for (size_t size; name < end && text.bytes.size < LONGEST_SHOWN; name += size) {
        uint32_t character = character_at(name, end, &size), beyond = character - 0x10000;
        char escape[sizeof "\\uD800\\uDC00" + 8];
        if (is_printable_ascii(character))
            snprintf(escape, sizeof escape, "%c", (char)character);
        else if (character < 0x10000)
            snprintf(escape, sizeof escape, "\\u%04x", character);
        else
            snprintf(escape, sizeof escape, "\\u%04x\\u%04x", 0xD800 + (beyond >> 10),
                     0xDC00 + (beyond & 0x3FF));
        write_raw(&text, escape);
    }
    write_raw(&text, name < end ? "..." : "");
    write_bytes(&text, "", 1);
    return text.bytes.at;
}

struct comparison {
    struct loader *loader;
    uint32_t first_compared, first_new;
    struct names skeletons; /* of the names that are not their own */
    numbers first_with;     /* for each skeleton, a symbol */
    struct heap heap;
    struct writer room;
    size_t explained;
};

static bool is_in_use(const struct comparison *c, uint32_t symbol)
{
    return symbol != NO_VAR &&
           (symbol >= c->first_new || snapshot_knows(change_before(c->loader->change), symbol));
}

static void warn_of_pair(struct comparison *c, uint32_t one, uint32_t other)
{
    struct loader *loader = c->loader;
    if (one < c->first_new && other < c->first_new)
        return;
    const char *earlier = change_name(loader->change, one < other ? one : other);
    const char *later = change_name(loader->change, one < other ? other : one);
    loader_warn(loader, find_place(loader, later),
                "two names look alike, but are different symbols: \"%s\" here, and \"%s\" before",
                spell_out(loader->pool, later), spell_out(loader->pool, earlier));
    c->explained++;
}

/* Whether the name is ASCII but for characters that do not show. */
static bool hides_characters(const char *name)
{
    const char *end = name + strlen(name);
    for (size_t size; name < end; name += size) {
        uint32_t character = character_at(name, end, &size);
        if (character == '\n' || character == '\t' ||
            (!is_printable_ascii(character) && !is_invisible((utf8proc_int32_t)character)))
            return false;
    }
    return true;
}

static void compare(struct comparison *c, uint32_t symbol, const char *name)
{
    struct loader *loader = c->loader;
    const char *skeleton = skeleton_of(name, &c->room);
    size_t length = c->room.bytes.size - 1;
    uint32_t number = names_intern(loader->pool, &c->skeletons, &c->heap, skeleton, length);
    if (number < c->first_with.size) {
        warn_of_pair(c, c->first_with.at[number], symbol);
        return;
    }
    array_push(loader->pool, &c->first_with, symbol);
    uint32_t plain = change_find_symbol(loader->change, skeleton, length);
    /* One that is not ASCII comes by in its turn, unless it is too old. */
    if (plain != symbol && is_in_use(c, plain) &&
        (is_own_skeleton(skeleton) || plain < c->first_compared)) {
        warn_of_pair(c, plain, symbol);
    } else if (symbol >= c->first_new && hides_characters(name)) {
        loader_warn(loader, find_place(loader, name),
                    "the name \"%s\" has an invisible character, so it is not what it looks like",
                    spell_out(loader->pool, name));
        c->explained++;
    }
}

void warn_of_look_alikes(struct loader *loader)
{
    const struct snapshot *before = change_before(loader->change);
    uint32_t end = change_symbol_slots(loader->change);
    struct comparison c = {.loader = loader,
                           .first_new = loader->load->replace ? 0 : snapshot_symbol_slots(before),
                           .skeletons.key = {snapshot_lineage(before)},
                           .room.pool = loader->pool};
    if (end <= c.first_new)
        return;
    uint32_t old = OLD_SYMBOLS_COMPARED + (end - c.first_new);
    c.first_compared = c.first_new > old ? c.first_new - old : 0;
    for (uint32_t symbol = c.first_compared; symbol < end && c.explained < MOST_EXPLAINED;
         symbol++) {
        const char *name = change_name(loader->change, symbol);
        budget_spend(pool_budget(loader->pool), 2);
        if (!is_own_skeleton(name) && is_in_use(&c, symbol))
            compare(&c, symbol, name);
    }
}
