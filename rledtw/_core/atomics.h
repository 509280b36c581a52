/* Counters that threads share. What a thread wrote before it changed one is seen by a
 * thread that reads the change. */
#ifndef RLEDTW_ATOMICS_H
#define RLEDTW_ATOMICS_H

#include <stdint.h>

#ifdef __GNUC__
#define atomic_get(at) __atomic_load_n(at, __ATOMIC_ACQUIRE)
#define atomic_set(at, value) __atomic_store_n(at, value, __ATOMIC_RELEASE)
#define atomic_add(at, value) __atomic_fetch_add(at, value, __ATOMIC_ACQ_REL)
#define atomic_replace(at, old, value) __sync_bool_compare_and_swap(at, old, value)
#else
#include <intrin.h>
#define atomic_get(at) _InterlockedOr64((int64_t *)(at), 0)
#define atomic_set(at, value) ((void)_InterlockedExchange64(at, value))
#define atomic_add(at, value) _InterlockedExchangeAdd64(at, value)
#define atomic_replace(at, old, value) (_InterlockedCompareExchange64(at, value, old) == (old))
#endif

#endif
