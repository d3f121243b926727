/* Bases as text: the formats of `load` and `export`. docs/formats.md describes them. */
#ifndef PROTOCOL_FORMATS_FORMATS_H
#define PROTOCOL_FORMATS_FORMATS_H

#include "core/base/change.h"

typedef ARRAY(const char *) texts;

struct load {
    /* Set by the caller. */
    const char *format;
    const char *text; /* UTF-8; it need not be terminated */
    size_t length;
    bool soft, replace;
    const char *informant; /* or NULL */
    size_t max_nesting;
    bool names; /* dimacs: take the symbols from the comments */

    /* Results, in the change's pool. They start zeroed. */
    size_t statements, assumptions;
    texts warnings;
    texts scale;           /* base: the names of the levels */
    texts inputs, outputs; /* bench: as the text lists them */
};

/* Makes `change`, which must be untouched, load the text. Fails with ERROR_SYNTAX and a place, with
 * ERROR_TOO_LARGE, or with ERROR_PARAMS for a format that does not exist. */
void format_load(struct change *change, struct load *load);

/* Whether a short text in this format, which may be "auto", can make a large base. */
bool format_may_expand(const char *format);

/* The text of a snapshot, terminated and in `pool`. Safe on any thread. Fails with ERROR_PARAMS for
 * a format that cannot be written, and ERROR_UNSUPPORTED when loading would not give it back. */
const char *format_export(struct pool *pool, const struct snapshot *snapshot, const char *format,
                          size_t *length);

#endif
