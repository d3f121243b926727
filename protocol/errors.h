/* Errors as the wire shows them. */
#ifndef PROTOCOL_ERRORS_H
#define PROTOCOL_ERRORS_H

#include "protocol/json/writer.h"

/* The `data.kind` of an error, such as "not_found". */
const char *error_kind_name(enum error_kind kind);

/* What gives rise to it, as a sentence. */
const char *error_kind_cause(enum error_kind kind);

/* Its JSON-RPC code. */
int error_kind_code(enum error_kind kind);

/* Writes the error object: code, message and data. */
void write_error(struct writer *writer, const struct error *error);

#endif
