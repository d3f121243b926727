/* What the JSON reader shares with the checks and the writer. */
#ifndef PROTOCOL_JSON_READ_H
#define PROTOCOL_JSON_READ_H

#include "protocol/json/json.h"

/* The line and the column, in characters and from 1, of a byte of `text`. */
void json_locate(const char *text, size_t offset, size_t *line, size_t *column);

/* The bytes of the first character of the terminated `text`, or 0 if it is not UTF-8. */
size_t json_character_bytes(const char *text);

#endif
