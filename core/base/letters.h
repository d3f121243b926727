/* Classes of Unicode characters, the same under every locale. */
#ifndef CORE_BASE_LETTERS_H
#define CORE_BASE_LETTERS_H

#include <stdbool.h>
#include <stdint.h>

/* Of any script. Combining marks count, since many scripts cannot spell a word without them. */
bool is_letter_or_digit(uint32_t character);

bool is_capital(uint32_t character);

#endif
