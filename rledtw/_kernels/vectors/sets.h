/* The instruction sets that this build has loops for. */
#ifndef RLEDTW_SETS_H
#define RLEDTW_SETS_H

/* On Windows, GCC does not align the stack for the vectors that it spills. So there the assembler
 * must make all moves of vectors unaligned ones, which setup.py asks it to. */
#if defined(__GNUC__) && defined(__x86_64__) && \
    (defined(RLEDTW_UNALIGNED) || !(defined(_WIN32) || defined(__CYGWIN__)))
#define RLEDTW_X86
#define IN_EACH_SET(name) {name##_portable, name##_avx2, name##_avx512}
#else
#define IN_EACH_SET(name) {name##_portable}
#endif

#endif
