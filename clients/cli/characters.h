/* Characters of terminated UTF-8 text, classed as the daemon's readers class them. */
#ifndef CLIENTS_CLI_CHARACTERS_H
#define CLIENTS_CLI_CHARACTERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The character at `*at`, which moves past it. A byte that is not UTF-8 comes as its negative. */
int32_t next_character(const char **at);

/* Whether a terminal would obey the character, or let it reorder the text around it. */
bool is_unsafe_character(int32_t character);
bool is_safe_text(const char *text);

/* The columns that a terminal gives to the text. */
int text_width(const char *text);

/* The bytes of the character at `at`: 1 or more. */
size_t character_length(const char *at);

/* Each gives the length of such a character at `at`, or 0. White space includes line ends. */
size_t space_length(const char *at);
size_t line_end_length(const char *at);

/* Past the double quote that closes the one at `at`, or NULL if its line has none. */
const char *end_of_quoted(const char *at);

#endif
