/* each_set.h, for both types of integers. */
#define BITS 32
#include "each_set.h"
#define BITS 16
#include "each_set.h"
