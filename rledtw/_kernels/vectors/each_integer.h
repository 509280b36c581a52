/* each_set.h, for both types of integers. */
#define TYPE i32
#include "each_set.h"
#define TYPE i16
#include "each_set.h"
