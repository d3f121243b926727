/* Text in Graphviz's DOT language, on standard output. */
#ifndef CLIENTS_CLI_COMMANDS_GRAPH_DOT_H
#define CLIENTS_CLI_COMMANDS_GRAPH_DOT_H

#include <stddef.h>

/* A label being written. Whatever goes into it is drawn as it is, but for control characters,
 * which are drawn as escapes, and long lines, which are folded. */
struct dot_label {
    size_t column;
    size_t bytes; /* since the last opening quote */
};

struct dot_label dot_label_open(void);

/* `text` is UTF-8. */
void dot_label_add(struct dot_label *label, const char *text);
void dot_label_break(struct dot_label *label);
void dot_label_close(void);

#endif
