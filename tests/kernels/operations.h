/* Each vector operation as a function of arrays, for test_vectors.py. */

#define OPERATION(name, result)                                                      \
    TARGET void OWN(try_##name)(const num *in, num *out)                             \
    {                                                                                \
        const vec a = v_load(in), b = v_load(in + LANES), c = v_load(in + 2 * LANES); \
        const vec d = v_load(in + 3 * LANES);                                        \
        v_store(out, result);                                                        \
    }

OPERATION(load, a)
OPERATION(store, d)
OPERATION(all, v_all(in[LANES]))
OPERATION(add, v_add(a, b))
OPERATION(sub, v_sub(a, b))
OPERATION(mul, v_mul(a, b))
OPERATION(min, v_min(a, b))
OPERATION(max, v_max(a, b))
OPERATION(abs, v_abs(v_sub(a, b)))
OPERATION(if_less, v_if_less(a, b, c, d))
OPERATION(up, v_up(a, b))

#if FLOATS
OPERATION(square_onto, v_square_onto(a, b))
#else
OPERATION(product, v_product(v_sub(a, b), v_sub(c, d)))
OPERATION(all_less, v_all(v_all_less(a, b)))
OPERATION(down, v_down(a, b))
#endif

#if !INTEGERS
OPERATION(look_up, v_look_up(in + LANES, a))
#endif

#if BITS == 64
OPERATION(first, v_all(v_first(a)))
OPERATION(set_first, v_set_first(a, in[LANES]))
OPERATION(rotate, v_rotate(a))
OPERATION(all_first, v_all_first(a))
OPERATION(all_last, v_all_last(a))
OPERATION(less_bits, v_all((double)v_less_bits(a, b)))
/* The distance is the first lane of b. */
OPERATION(raise, in[LANES] == 1 ? v_raise(a, 1) : in[LANES] == 2 ? v_raise(a, 2) : v_raise(a, 4))
OPERATION(lower, in[LANES] == 1 ? v_lower(a, 1) : in[LANES] == 2 ? v_lower(a, 2) : v_lower(a, 4))
#elif INTEGERS
OPERATION(unless_equal, v_unless_equal(a, b, c))

#include "conversions.h"
TARGET void OWN(try_narrow)(const double *in, num *out) { OWN(narrow)(out, in, 21, 1e6, 30000); }
TARGET void OWN(try_widen)(const num *in, double *out) { OWN(widen)(out, in, 21, 1e6); }
#endif

#undef OPERATION
