/* Build the loops in the file that LOOPS names, once for each instruction set.
 *
 * TYPE chooses the numbers: f64 by default, or f32, i32 or i16. Each lanes_*.h defines
 * the same few operations on a type `vec` of LANES numbers of the type `num`, and the loops
 * are written in terms of those alone. A module is compiled for the baseline CPU;
 * only these functions carry a target attribute. `OWN(loop)` is named loop_TYPE_set.
 */
#include "specialise.h"

#ifndef TYPE
#define TYPE f64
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

#undef TYPE
