/* Loops over bit sets, each in a portable form and in AVX2.
 *
 * A hot function takes `path` as a constant and is compiled once for each value, the AVX2 copy
 * inside a function marked BITSET_AVX2_CODE. Its caller picks a copy with bitset_best_path. */
#ifndef CORE_SETS_BITSET_H
#define CORE_SETS_BITSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum bitset_path { BITSET_PORTABLE, BITSET_AVX2 };

/* The functions that take a path work on whole blocks of this many words. */
enum { BITSET_BLOCK = 4 };

#define BITSET_INLINE static inline __attribute__((always_inline))

typedef uint64_t bitset_block __attribute__((vector_size(32), aligned(8), may_alias));

#ifdef __x86_64__
#include <immintrin.h>

#define BITSET_AVX2_CODE __attribute__((target("avx2,popcnt,bmi"), flatten))

static inline enum bitset_path bitset_best_path(void)
{
    bool able = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("popcnt") &&
                __builtin_cpu_supports("bmi");
    return able ? BITSET_AVX2 : BITSET_PORTABLE;
}

BITSET_AVX2_CODE static inline bool bitset_avx2_is_zero(const bitset_block *block)
{
    return _mm256_testz_si256((__m256i)*block, (__m256i)*block);
}
#else
#define BITSET_AVX2_CODE

static inline enum bitset_path bitset_best_path(void)
{
    return BITSET_PORTABLE;
}
#endif

static inline size_t bitset_words(size_t bits)
{
    return (bits + 63) / 64;
}

static inline size_t bitset_block_words(size_t bits)
{
    return (bitset_words(bits) + BITSET_BLOCK - 1) / BITSET_BLOCK * BITSET_BLOCK;
}

BITSET_INLINE void bitset_add(uint64_t *set, size_t bit)
{
    set[bit / 64] |= UINT64_C(1) << bit % 64;
}

BITSET_INLINE void bitset_remove(uint64_t *set, size_t bit)
{
    set[bit / 64] &= ~(UINT64_C(1) << bit % 64);
}

/* How many bits both have. */
BITSET_INLINE uint32_t bitset_count_common(const uint64_t *a, const uint64_t *b, size_t words)
{
    uint32_t count = 0;
    for (size_t i = 0; i < words; i++)
        count += (uint32_t)__builtin_popcountll(a[i] & b[i]);
    return count;
}

/* The lowest bit that both have, or UINT32_MAX. */
BITSET_INLINE uint32_t bitset_first_common(const uint64_t *a, const uint64_t *b, size_t words)
{
    for (size_t i = 0; i < words; i++)
        if (a[i] & b[i])
            return (uint32_t)(64 * i) + (uint32_t)__builtin_ctzll(a[i] & b[i]);
    return UINT32_MAX;
}

/* Sets `to`, which may be `a`, to the bits that both have, and says whether there are any. */
BITSET_INLINE bool bitset_intersect(uint64_t *to, const uint64_t *a, const uint64_t *b,
                                    size_t words)
{
    uint64_t any = 0;
    for (size_t i = 0; i < words; i++)
        any |= to[i] = a[i] & b[i];
    return any;
}

#define bitset_block_at(set, word) (*(bitset_block *)((set) + (word)))

BITSET_INLINE bool bitset_block_is_zero(enum bitset_path path, const bitset_block *block)
{
#ifdef __x86_64__
    if (path == BITSET_AVX2)
        return bitset_avx2_is_zero(block);
#endif
    (void)path;
    return !((*block)[0] | (*block)[1] | (*block)[2] | (*block)[3]);
}

BITSET_INLINE bool bitset_is_subset(enum bitset_path path, const uint64_t *a, const uint64_t *b,
                                    size_t words)
{
    for (size_t i = 0; i < words; i += BITSET_BLOCK) {
        bitset_block outside = bitset_block_at(a, i) & ~bitset_block_at(b, i);
        if (!bitset_block_is_zero(path, &outside))
            return false;
    }
    return true;
}

/* The first word of the first block, at or after `from`, where both have a bit; or `words`. */
BITSET_INLINE size_t bitset_next_common_block(enum bitset_path path, const uint64_t *a,
                                              const uint64_t *b, size_t from, size_t words)
{
    for (; from < words; from += BITSET_BLOCK) {
        bitset_block common = bitset_block_at(a, from) & bitset_block_at(b, from);
        if (!bitset_block_is_zero(path, &common))
            break;
    }
    return from;
}

#endif
