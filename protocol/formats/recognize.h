/* Tells a text's format from the name of its file, or else from what it holds. */
#ifndef PROTOCOL_FORMATS_RECOGNIZE_H
#define PROTOCOL_FORMATS_RECOGNIZE_H

#include "core/base/scanner.h"

struct recognition {
    const char *format;    /* NULL for bare numbers, which may be dimacs or wcnf */
    const char *overruled; /* the format that the name suggests, if the text cannot be in it */
    const char *place;     /* of the line that shows so */
};

/* `file` may be NULL. A text with no sign of another format is `base`. It takes linear time. */
struct recognition recognize(struct scanner text, const char *file);

#endif
