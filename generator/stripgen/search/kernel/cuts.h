/* Chvátal-Gomory cuts of rank 1, on a few rows of the pattern LP.
 *
 * A *member* is a row Σ a x ≤ b over a plan's levels. First come the types, with their pieces; then
 * each tier's count, with its most; then that count negated, with its least; then the *spans*. For
 * any whole u ≥ 0 and q > 0, each plan has Σ ⌊Σ u a / q⌋ x ≤ ⌊Σ u b / q⌋. The right side is worked
 * out from the b at hand, so a cut that was found for one node and one demand holds for all.
 */
#pragma once
#include "common.h"

enum { MEMBERS = 6, DIVISORS = 8, SPANS = 1 << 13 };

/* `members` rise, and each has its u in `times`. A row by itself is a cut with the divisor 1. */
typedef struct { int8_t size, divisor, times[MEMBERS]; int32_t members[MEMBERS]; } Cut;

/* A span has the pieces of one type that lie in a tier or above, or those that lie `lower`. */
static inline i64 span_of(i64 type, i64 tier, int lower) { return (1 + 2 * tier + lower) * SPANS + type; }
static inline i64 type_in(i64 span) { return span % SPANS; }
static inline i64 tier_in(i64 span) { return (span / SPANS - 1) / 2; }
static inline int spans_tier(i64 span, i64 tier) { return (tier <= tier_in(span)) == (span / SPANS & 1); }

/* Multiplying is quicker than dividing, and exact while a sum is within 2^24 of 0. */
static inline i64 floor_of(i64 sum, i64 divisor) {
#define SHARE(q) (((i64)1 << 32) / q + 1)
    static const i64 shares[DIVISORS + 1] = {
        0, SHARE(1), SHARE(2), SHARE(3), SHARE(4), SHARE(5), SHARE(6), SHARE(7), SHARE(8),
    };
    return ((sum + (divisor << 24)) * shares[divisor] >> 32) - (1 << 24);
}

static inline i64 rest_of(i64 sum, i64 divisor) { return sum - floor_of(sum, divisor) * divisor; }
