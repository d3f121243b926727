/* SipHash-1-3 (Aumasson and Bernstein): for tables that users fill, and for stored checksums. */
#ifndef CORE_BASE_HASH_H
#define CORE_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

uint64_t keyed_hash(const uint64_t key[2], const char *bytes, size_t length);

#endif
