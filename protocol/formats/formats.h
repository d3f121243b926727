/* Bases as text: the formats of `load` and `export`. docs/formats.md describes them. */
#ifndef PROTOCOL_FORMATS_FORMATS_H
#define PROTOCOL_FORMATS_FORMATS_H

#include "core/base/change.h"

typedef ARRAY(const char *) texts;

/* One file of a model. */
struct source {
    const char *text; /* UTF-8; it need not be terminated */
    size_t length;
    const char *file; /* its name, as a hint of its format; or NULL */
};

enum format_kind { FORMAT_STATEMENTS, FORMAT_NETLIST, FORMAT_TREE };

struct load {
    /* Set by the caller. */
    const char *format; /* "auto" is replaced by the one recognised */
    const char *text;   /* with `length` and `file`, the only source, unless there are `sources` */
    size_t length;
    const char *file;
    const struct source *sources;
    size_t source_count;
    bool soft, replace;
    const char *informant; /* or NULL */
    size_t max_nesting;
    size_t max_expansion;  /* see loader_expand; 0 for the usual limit */
    bool names;            /* dimacs: take the symbols from the comments */
    const char *top;       /* verilog and blif: the module that is the design; or NULL */
    bool has_mission_time; /* if not, the load sets the usual one */
    double mission_time;

    /* Results, in the change's pool. They start zeroed. */
    enum format_kind kind;
    size_t statements, assumptions;
    texts warnings;
    texts scale;           /* base: the names of the levels */
    texts inputs, outputs; /* of a netlist, as the text lists them */
    texts tops;            /* of a fault tree */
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
