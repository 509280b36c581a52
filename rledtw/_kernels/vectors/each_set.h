/* Build the loops in the file that LOOPS names, once for each instruction set.
 *
 * BITS chooses the numbers: 64 for doubles, 32 or 16 for integers. Each lanes_*.h defines
 * the same few operations on a type `vec` of LANES numbers of the type `num`, and the loops
 * are written in terms of those alone. A module is compiled for the baseline CPU;
 * only these functions carry a target attribute. `OWN(loop)` is named loop_BITS_set.
 */
#include "specialise.h"

#ifndef BITS
#define BITS 64
#endif

#include "lanes_portable.h"
#include "cell.h"
#include LOOPS
#include "lanes_end.h"

#ifdef RLEDTW_X86
#include <immintrin.h>

#include "lanes_avx2.h"
#include "cell.h"
#include LOOPS
#include "lanes_end.h"

#include "lanes_avx512.h"
#include "cell.h"
#include LOOPS
#include "lanes_end.h"
#endif

#undef BITS
