/* Shared by the kernels. They keep no state of their own, so threads may call them at once. */
#pragma once
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

typedef int64_t i64;
typedef uint64_t u64;

/* What a kernel returns in place of a count. */
enum { NO_MEMORY = -1, TOO_MANY = -2, WRONG = -3 };

static inline i64 min64(i64 a, i64 b) { return a < b ? a : b; }
static inline i64 max64(i64 a, i64 b) { return a > b ? a : b; }

/* SplitMix64, scaled to 0 .. count - 1. */
static inline i64 below(u64 *random, i64 count) {
    u64 z = *random += 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return (i64)(((z ^ z >> 31) >> 32) * (u64)count >> 32);
}

/* The place of the greatest score above 0, which becomes 0; or -1. */
static inline i64 take_best(double *scores, i64 count) {
    i64 best = -1;
    double most = 0;
    for (i64 at = 0; at < count; at++)
        if (scores[at] > most) most = scores[best = at];
    if (best >= 0) scores[best] = 0;
    return best;
}

/* Arrays of zeros that are freed together. Each has one place to spare. */
typedef struct { void *all[64]; int count, failed; } Arrays;

static inline void *own_array(Arrays *own, i64 count, size_t each) {
    void *array = own->all[own->count++] = calloc(count + 1, each);
    own->failed |= !array;
    return array;
}

#define OWN(own, array, count) (array = own_array(own, count, sizeof *array))

static inline void free_arrays(Arrays *own) {
    while (own->count) free(own->all[--own->count]);
}
