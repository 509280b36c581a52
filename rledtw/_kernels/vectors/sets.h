/* The instruction sets that this build has loops for. */
#ifndef RLEDTW_SETS_H
#define RLEDTW_SETS_H

/* Not on Windows, where GCC does not align the stack for the vectors that it spills. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define RLEDTW_X86
#define IN_EACH_SET(name) {name##_portable, name##_avx2, name##_avx512}
#else
#define IN_EACH_SET(name) {name##_portable}
#endif

/* Whether this CPU runs a set, by its place in IN_EACH_SET. Set s has 2 << s lanes of doubles. */
static inline int cpu_runs(int set)
{
#ifdef RLEDTW_X86
    __builtin_cpu_init();
    if (set == 1)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (set == 2)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
#endif
    return set == 0;
}

#endif
