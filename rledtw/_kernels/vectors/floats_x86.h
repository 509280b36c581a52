/* The operations on floats that SSE2, AVX2 and AVX-512 spell alike. */
#define v_load X86(loadu_ps)
#define v_store X86(storeu_ps)
#define v_all(value) X86(set1_ps)((float)(value))
#define v_add X86(add_ps)
#define v_sub X86(sub_ps)
#define v_mul X86(mul_ps)
#define v_min X86(min_ps)
#define v_max X86(max_ps)
