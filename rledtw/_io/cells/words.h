/* Eight bytes of text at a time, for scan.pyx. Each function is exact without its shortcut. */
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define BY_WORDS
#define EACH(byte) (0x0101010101010101u * (uint64_t)(byte))
/* The lowest bit that this sets is in the first byte of `word` that is `byte`. */
#define FIND(word, byte) ((((word) ^ EACH(byte)) - EACH(1)) & ~((word) ^ EACH(byte)))
#endif

/* The first of two marks, or else the line break that comes before `end`. */
static inline const uint8_t *cell_stop(const uint8_t *at, const uint8_t *end, uint8_t mark,
                                       uint8_t other)
{
#ifdef BY_WORDS
    /* Most cells are short, and a branch that is guessed right costs less than a word. */
    for (int few = 0; few < 4; few++, at++)
        if (*at == mark || *at == other || *at == '\n')
            return at;
    for (uint64_t word; end - at >= 8; at += 8) {
        memcpy(&word, at, 8);
        word = (FIND(word, mark) | FIND(word, other) | FIND(word, '\n')) & EACH(0x80);
        if (word)
            return at + __builtin_ctzll(word) / 8;
    }
#endif
    while (*at != mark && *at != other && *at != '\n')
        at++;
    return at;
}

/* Append the digits from `at` on to a number, which may wrap, and give where they stop. */
static inline const uint8_t *take_digits(const uint8_t *at, const uint8_t *stop, uint64_t *number)
{
    uint64_t found = *number;
#ifdef BY_WORDS
    for (uint64_t word; stop - at >= 8; at += 8) {
        memcpy(&word, at, 8);
        word ^= EACH('0');
        if ((word | (word + EACH(6))) & EACH(0xF0))
            break;
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFu;
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFu;
        found = found * 100000000 + (uint32_t)(word * 10000 + (word >> 32));
    }
#endif
    for (; at < stop && (uint8_t)(*at - '0') < 10; at++)
        found = 10 * found + (uint8_t)(*at - '0');
    *number = found;
    return at;
}
