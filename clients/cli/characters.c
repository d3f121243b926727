#include "clients/cli/characters.h"

#include <wchar.h>

int32_t next_character(const char **at)
{
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*at)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    int tail = bytes[0] >= 0xf0 ? 3 : bytes[0] >= 0xe0 ? 2 : 1;
    int32_t code = bytes[0] & 0x3f >> tail;
    for (int i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return -bytes[0];
        code = code << 6 | (bytes[i] & 0x3f);
    }
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || code < least[tail] || code > 0x10ffff ||
        (code & ~0x7ff) == 0xd800)
        return -bytes[0];
    *at += tail;
    return code;
}

bool is_unsafe_character(int32_t character)
{
    return character < ' ' || (character >= 0x7f && character < 0xa0) ||
           (character >= 0x2028 && character <= 0x202e) ||
           (character >= 0x2066 && character <= 0x2069);
}

bool is_safe_text(const char *text)
{
    while (*text)
        if (is_unsafe_character(next_character(&text)))
            return false;
    return true;
}

int text_width(const char *text)
{
    int width = 0;
    while (*text) {
        int own = wcwidth(next_character(&text));
        width += own < 0 ? 1 : own;
    }
    return width;
}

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
