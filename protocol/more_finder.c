#include "protocol/more_finder.h"

#include <string.h>

static const char pattern[] = "\"more\":t";
enum { NAME_LENGTH = sizeof "\"more\"" - 1, ESCAPE_LENGTH = sizeof "\\u006d" - 1 };

static void match(struct more_finder *finder, unsigned character)
{
    if (finder->matched >= NAME_LENGTH && character <= ' ')
        return;
    finder->matched = character == (unsigned char)pattern[finder->matched] ? finder->matched + 1
                                                                           : character == '"';
    finder->is_found = !pattern[finder->matched];
}

/* A name may be spelt with escapes. An escaped quote ends no name. */
static void go_on_with_escape(struct more_finder *finder, unsigned byte)
{
    if (++finder->escape == 2 && byte != 'u') {
        finder->escape = finder->matched = 0;
        return;
    }
    unsigned digit = byte <= '9' ? byte - '0' : (byte | 0x20) - 'a' + 10;
    finder->code = finder->escape == 2 ? 0 : 16 * finder->code + digit % 16;
    if (finder->escape == ESCAPE_LENGTH) {
        finder->escape = 0;
        match(finder, finder->code < 'a' ? '?' : finder->code);
    }
}

void more_finder_feed(struct more_finder *finder, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size && !finder->is_found; i++)
        if (finder->escape)
            go_on_with_escape(finder, (unsigned char)bytes[i]);
        else if (bytes[i] == '\\')
            finder->escape = 1;
        else if (finder->matched || bytes[i] == '"')
            match(finder, (unsigned char)bytes[i]);
}
