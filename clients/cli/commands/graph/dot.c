#include "clients/cli/commands/graph/dot.h"

#include "clients/cli/characters.h"
#include "clients/cli/print.h"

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

/* Even in a plain label, Graphviz reads \N as the node's name and &lt; as an entity. */
static int put_character(const char *text, int length, int32_t code)
{
    if (is_unsafe_character(code) || code == 0xfffe || code == 0xffff) /* XML forbids those */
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
        const char *start = text;
        int32_t code = next_character(&text);
        if (label->bytes > LONGEST_STRING) {
            fputs("\" + \"", stdout);
            label->bytes = 0;
        }
        if (label->column >= FOLD_ANYWHERE)
            dot_label_break(label);
        if (code == ' ' && label->column >= FOLD_AT_SPACE) {
            dot_label_break(label);
        } else {
            label->bytes += (size_t)put_character(start, (int)(text - start), code);
            label->column++;
        }
    }
}
