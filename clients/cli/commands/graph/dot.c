#include "clients/cli/commands/graph/dot.h"

#include "clients/cli/commands/characters.h"

#include <stdbool.h>
#include <stdio.h>

/* Graphviz refuses a quoted string of 16 KB, but joins shorter ones with a plus sign. */
enum { LONGEST_STRING = 4000, FOLD_AT_SPACE = 40, FOLD_ANYWHERE = 72 };

struct dot_label dot_label_open(void)
{
    fputs("label=\"", stdout);
    return (struct dot_label){0};
}

void dot_label_close(void)
{
    putchar('"');
}

void dot_label_break(struct dot_label *label)
{
    label->bytes += (size_t)printf("\\n");
    label->column = 0;
}

/* Controls, and the characters that XML forbids or that turn the direction of the text around. */
static bool is_unprintable(unsigned code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

/* Even in a plain label, Graphviz reads \N as the node's name and &lt; as an entity. */
static int put_character(const char *text, int length, unsigned code)
{
    if (is_unprintable(code))
        return printf("\\\\u%04x", code);
    if (code == '"' || code == '\\')
        return printf("\\%c", code);
    if (code == '&')
        return printf("&amp;");
    return printf("%.*s", length, text);
}

void dot_label_add(struct dot_label *label, const char *text)
{
    while (*text) {
        unsigned code;
        int length = (int)character_read(text, &code);
        if (label->bytes > LONGEST_STRING) {
            fputs("\" + \"", stdout);
            label->bytes = 0;
        }
        if (label->column >= FOLD_ANYWHERE)
            dot_label_break(label);
        if (code == ' ' && label->column >= FOLD_AT_SPACE) {
            dot_label_break(label);
        } else {
            label->bytes += (size_t)put_character(text, length, code);
            label->column++;
        }
        text += length;
    }
}
