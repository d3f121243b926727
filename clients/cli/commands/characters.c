#include "clients/cli/commands/characters.h"

#include "clients/cli/print.h"

size_t character_length(const char *at)
{
    const char *end = at;
    next_character(&end);
    return (size_t)(end - at);
}

size_t line_end_length(const char *at)
{
    const char *end = at;
    int32_t code = next_character(&end);
    return code == '\n' || code == 0x85 || code == 0x2028 || code == 0x2029 ? (size_t)(end - at)
                                                                            : 0;
}

size_t space_length(const char *at)
{
    const char *end = at;
    int32_t code = next_character(&end);
    bool is_blank = code == ' ' || (code >= '\t' && code <= '\r') || code == 0xa0 ||
                    code == 0x1680 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f ||
                    code == 0x205f || code == 0x3000 || code == 0xfeff;
    return is_blank ? (size_t)(end - at) : line_end_length(at);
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
