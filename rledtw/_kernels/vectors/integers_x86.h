/* The operations on integers that AVX2 and AVX-512 spell alike. */

/* With the intrinsics' own type, GCC keeps two copies of each vector in a loop. */
typedef num OWN(vector) __attribute__((vector_size(sizeof(RAW))));
#define vec OWN(vector)

#define APPLY(op, a, b) ((vec)op((RAW)(a), (RAW)(b)))
#define v_all(value) ((vec)EITHER(X86(set1_epi16), X86(set1_epi32))((num)(value)))
#define v_add(a, b) APPLY(EITHER(X86(adds_epi16), X86(add_epi32)), a, b)
#define v_mul(a, b) APPLY(EITHER(X86(mullo_epi16), X86(mullo_epi32)), a, b)
#define v_min(a, b) APPLY(EITHER(X86(min_epi16), X86(min_epi32)), a, b)
#define v_max(a, b) APPLY(EITHER(X86(max_epi16), X86(max_epi32)), a, b)
#define v_sub(a, b) APPLY(X86(sub_epi16), a, b)
#define v_abs(gap) ((vec)X86(abs_epi16)((RAW)(gap)))
#define v_product(a, b) APPLY(EITHER(X86(mullo_epi16), X86(madd_epi16)), a, b)
#define v_if_less(a, b, yes, no) ((((a) < (b)) & (yes)) | (~((a) < (b)) & (no)))
#define v_unless_equal(a, b, value) (~((a) == (b)) & (value))
/* PARTS_UP and PARTS_DOWN are v_up and v_down for the parts of 128 bits. */
#define v_up(a, below) ((vec)X86(alignr_epi8)((RAW)(a), PARTS_UP(a, below), 16 - BITS / 8))
#define v_down(a, above) ((vec)X86(alignr_epi8)(PARTS_DOWN(a, above), (RAW)(a), BITS / 8))
