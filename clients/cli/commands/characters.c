#include "clients/cli/commands/characters.h"

#include <stdbool.h>

size_t character_read(const char *at, unsigned *code)
{
    unsigned char first = (unsigned char)*at;
    size_t length = 1;
    *code = first & (first < 0xc0 ? 0xff : first < 0xe0 ? 0x1f : first < 0xf0 ? 0x0f : 0x07);
    for (; first >= 0xc0 && length < 4 && (at[length] & 0xc0) == 0x80; length++)
        *code = *code << 6 | (at[length] & 0x3f);
    return length;
}

size_t line_end_length(const char *at)
{
    unsigned code;
    size_t length = character_read(at, &code);
    return code == '\n' || code == 0x85 || code == 0x2028 || code == 0x2029 ? length : 0;
}

size_t space_length(const char *at)
{
    unsigned code;
    size_t length = character_read(at, &code);
    bool is_blank = code == ' ' || (code >= '\t' && code <= '\r') || code == 0xa0 ||
                    code == 0x1680 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f ||
                    code == 0x205f || code == 0x3000 || code == 0xfeff;
    return is_blank ? length : line_end_length(at);
}

const char *end_of_quoted(const char *at)
{
    for (at++; *at != '"'; at++) {
        at += *at == '\\';
        if (!*at || *at == '\n')
            return NULL;
    }
    return at + 1;
}
