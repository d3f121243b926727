#include "server/util/percent.h"

#include "core/base/scanner.h"

#include <ctype.h>
#include <stdlib.h>

bool percent_decode(char *name, size_t room, const char *text)
{
    size_t size = 0;
    for (; *text && size + 1 < room; text++) {
        char byte = *text;
        if (byte == '%') {
            if (!isxdigit((unsigned char)text[1]) || !isxdigit((unsigned char)text[2]))
                return false;
            byte = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
            text += 2;
        }
        name[size++] = byte;
    }
    name[size] = '\0';
    return size && !*text && strlen(name) == size && is_utf8(name, size);
}
