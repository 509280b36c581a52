/* Which instruction sets this CPU runs. It is asked directly, as some compilers' runtimes
 * answer no to everything. */
#include "sets.h"

#ifdef RLEDTW_X86
#include <cpuid.h>
#endif

/* A set is named by its place in IN_EACH_SET. Set s has 2 << s lanes of doubles. */
static inline int cpu_runs(int set)
{
#ifdef RLEDTW_X86
    const unsigned basic = bit_OSXSAVE | bit_AVX | bit_FMA, registers = set == 1 ? 0x06 : 0xE6;
    const unsigned wide = bit_AVX2 | (set == 1 ? 0 : bit_AVX512F | bit_AVX512BW);
    unsigned a, b, c, d, saved;
    if (set && __get_cpuid(1, &a, &b, &c, &d) && (c & basic) == basic) {
        __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0)); /* by the operating system */
        return (saved & registers) == registers && __get_cpuid_count(7, 0, &a, &b, &c, &d) &&
               (b & wide) == wide;
    }
#endif
    return set == 0;
}
