/* Local search for whole numbers of given patterns that cover the demands at less than some cost.
 *
 * A step takes a type with too few or too many pieces, and mends it with the best pattern, alone or in
 * exchange for another. Where none gains, that fault weighs more for a while.
 */
#include "common.h"

/* A pattern's pieces of one type. */
typedef struct { i64 type, count; } Entry;

/* `extra` has each type's pieces beyond its demand, and `weights` what one too few and one too many weigh. */
typedef struct {
    const i64 *starts;
    const Entry *entries;
    const double *losses;
    i64 *uses, *extra;
    double (*weights)[2];
} Cover;

/* The weight that a missing piece returns to, what a failure adds, and how fast that fades. */
static const double LACKING = 0.4, RAISE = 0.08, FADE = 0.005;
enum { BARRED = 3 };

#define EACH_ENTRY(e, c, p) \
    for (const Entry *e = (c)->entries + (c)->starts[p]; e < (c)->entries + (c)->starts[p + 1]; e++)

static inline double fault(const double *weights, i64 extra) { return extra > 0 ? extra * weights[1] : -extra * weights[0]; }

/* What it would add to cut pattern `p` once more, or with the `sign` -1 once less. */
static inline double change(const Cover *c, i64 p, i64 sign) {
    double added = sign * c->losses[p];
    EACH_ENTRY(e, c, p) {
        i64 extra = c->extra[e->type];
        added += fault(c->weights[e->type], extra + sign * e->count) - fault(c->weights[e->type], extra);
    }
    return added;
}

static inline void use(Cover *c, i64 p, i64 sign) {
    c->uses[p] += sign;
    EACH_ENTRY(e, c, p) c->extra[e->type] += sign * e->count;
}

/* Take so many `steps` from the `uses`. `holders` lists each type's patterns, from its place in `firsts`.
 * `losses` are the patterns' reduced costs, in mean values of a piece. `room` is how much dearer the uses
 * may get. Each cover lowers it, and is written to `best`. Returns the work done. */
EXPORT i64 multicover(i64 types, i64 patterns, const i64 *starts, const Entry *entries, const i64 *firsts,
                      const i64 *holders, const double *losses, const i64 *costs, i64 *uses, i64 *extra,
                      double (*weights)[2], i64 *room, i64 *best, double temperature, i64 steps, i64 seed) {
    Cover c = {starts, entries, losses, uses, extra, weights};
    i64 barred[patterns][2], seen[patterns], faulty[types], work = 0;
    u64 random = (u64)seed;
    memset(barred, 0, sizeof barred), memset(seen, 0, sizeof seen);
    for (i64 step = 0; step < steps; step++) {
        i64 faults = 0, lacking = 0;
        for (i64 j = 0; j < types; j++) {
            faulty[faults] = j, faults += extra[j] != 0, lacking |= extra[j] < 0;
            weights[j][0] += FADE * (LACKING - weights[j][0]), weights[j][1] -= FADE * weights[j][1];
        }
        if (!lacking && *room >= 0) *room = -1, memcpy(best, uses, patterns * sizeof *uses);
        i64 j = faults ? faulty[below(&random, faults)] : below(&random, types);
        i64 sign = extra[j] > 0 ? -1 : 1, first = -1, second = -1;
        double least = -temperature * logf((below(&random, 1 << 24) + 0.5f) / (1 << 24));
        for (i64 at = firsts[j]; at < firsts[j + 1]; at++) {
            i64 p = holders[at], mark = ++work;
            if (uses[p] + sign < 0 || barred[p][sign > 0] > step) continue;
            double alone = change(&c, p, sign);
            if (alone < least && sign * costs[p] <= *room) least = alone, first = p, second = -1;
            use(&c, p, sign), seen[p] = mark;
            EACH_ENTRY(e, &c, p) {
                if (e->type == j || extra[e->type] * sign <= 0) continue;
                for (const i64 *q = holders + firsts[e->type]; q < holders + firsts[e->type + 1]; q++, work++) {
                    if (uses[*q] < sign || seen[*q] == mark || barred[*q][sign < 0] > step) continue;
                    if (sign * (costs[p] - costs[*q]) > *room) continue;
                    double both = alone + change(&c, *q, -sign);
                    seen[*q] = mark, work += 2 * (starts[*q + 1] - starts[*q]);
                    if (both < least) least = both, first = p, second = *q;
                }
            }
            use(&c, p, -sign), work += 4 * (starts[p + 1] - starts[p]);
        }
        /* A piece too many never weighs more than a piece, or it could bar every cover. */
        if (first < 0) weights[j][sign < 0] += RAISE * (sign > 0 || weights[j][1] < 1);
        else use(&c, first, sign), *room -= sign * costs[first], barred[first][sign < 0] = step + BARRED;
        if (second >= 0) use(&c, second, -sign), *room += sign * costs[second], barred[second][sign > 0] = step + BARRED;
        work += 2 * types;
    }
    return work;
}
