#include "core/sets/count.h"

static void trim(numbers *digits)
{
    while (digits->size && !array_last(digits))
        digits->size--;
}

static uint64_t digit(const struct count *count, size_t place)
{
    return place < count->digits.size ? count->digits.at[place] : 0;
}

void count_set(struct pool *pool, struct count *count, uint64_t value)
{
    array_reserve(pool, &count->digits, 2);
    for (count->digits.size = 0; value; value >>= 32)
        count->digits.at[count->digits.size++] = (uint32_t)value;
}

void count_add(struct pool *pool, struct count *count, const struct count *other)
{
    size_t size = count->digits.size > other->digits.size ? count->digits.size : other->digits.size;
    array_reserve(pool, &count->digits, size + 1);
    uint64_t carry = 0;
    for (size_t i = 0; i <= size; i++, carry >>= 32) {
        carry += digit(count, i) + digit(other, i);
        count->digits.at[i] = (uint32_t)carry;
    }
    count->digits.size = size + 1;
    trim(&count->digits);
}

void count_multiply(struct pool *pool, struct count *count, const struct count *other)
{
    size_t size = count->digits.size + other->digits.size;
    numbers product = {pool_make(pool, uint32_t, size), size, size};
    for (size_t i = 0; i < other->digits.size; i++) {
        uint64_t carry = 0;
        for (size_t j = 0; j <= count->digits.size; j++, carry >>= 32) {
            carry += product.at[i + j] + digit(other, i) * digit(count, j);
            product.at[i + j] = (uint32_t)carry;
        }
    }
    trim(&product);
    array_free(pool, &count->digits);
    count->digits = product;
}

bool count_is_less(const struct count *count, const struct count *other)
{
    size_t place =
        count->digits.size > other->digits.size ? count->digits.size : other->digits.size;
    while (place && digit(count, place) == digit(other, place))
        place--;
    return digit(count, place) < digit(other, place);
}

uint64_t count_clamped(const struct count *count)
{
    return count->digits.size > 2 ? UINT64_MAX : digit(count, 1) << 32 | digit(count, 0);
}

/* Returns the remainder. */
static uint32_t divide(numbers *digits, uint32_t divisor)
{
    uint64_t rest = 0;
    for (size_t i = digits->size; i--; rest %= divisor) {
        rest = rest << 32 | digits->at[i];
        digits->at[i] = (uint32_t)(rest / divisor);
    }
    trim(digits);
    return (uint32_t)rest;
}

char *count_text(struct pool *pool, const struct count *count)
{
    numbers rest = {0};
    array_append(pool, &rest, count->digits.at, count->digits.size);
    size_t room = 10 * rest.size + 10, start = room;
    char *text = pool_make(pool, char, room + 1);
    do {
        uint32_t nine_digits = divide(&rest, 1000000000);
        for (int i = 0; i < 9; i++, nine_digits /= 10)
            text[--start] = (char)('0' + nine_digits % 10);
    } while (rest.size);
    while (text[start] == '0' && text[start + 1])
        start++;
    array_free(pool, &rest);
    return memmove(text, text + start, room + 1 - start);
}
