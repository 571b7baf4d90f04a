/* Without trim, each piece that may turn needs a level of one of its two heights. So the heights in
 * use are a vertex cover. An unused one puts all its pieces into its neighbours' levels.
 *
 * A depth-first search chooses the unused heights. Cliques bound what those can still save: at most
 * one height of each is unused, and a height's cost may be shared among several cliques.
 */
#include "common.h"

/* Pieces that are `width` wide in all if they must lie in the tier `to`. */
typedef struct { i64 to, width; } Link;

/* A node has chosen one more tier to be `unused`. `cost` is that of all tiers but the unused ones. It
 * has `left` open tiers to try, each with the most that it and those before it can save. */
typedef struct { i64 unused, cost, left; } Frame;
typedef struct { i64 tier, saving; } Choice;

/* The search's `depth`, or -1 before it starts; and the most that a cover may cost. */
typedef struct { i64 depth, cutoff, work; } Progress;

#define EACH_WORD(w) for (i64 w = 0; w < words; w++)

static inline i64 first_in(const u64 *set, i64 words) {
    EACH_WORD(w) if (set[w]) return 64 * w + __builtin_ctzll(set[w]);
    return -1;
}

static inline void take_out(u64 *set, i64 tier) { set[tier / 64] &= ~((u64)1 << tier % 64); }

/* Share the heights of the `open` tiers among cliques. Lists those past what saves less than `wanted`. */
static i64 list_choices(i64 words, const u64 *neighbours, const i64 *heights, const u64 *open, i64 wanted,
                        Choice *choices, i64 *work) {
    u64 left[words], joining[words];
    i64 rests[64 * words], clique[64 * words], saving = 0, count = 0;
    EACH_WORD(w)
        for (u64 bits = left[w] = open[w]; bits; bits &= bits - 1)
            rests[64 * w + __builtin_ctzll(bits)] = heights[64 * w + __builtin_ctzll(bits)];
    for (i64 tier; (tier = first_in(left, words)) >= 0;) {
        i64 size = 0, share = INT64_MAX;
        for (memcpy(joining, left, sizeof left); tier >= 0; tier = first_in(joining, words)) {
            clique[size++] = tier, share = min64(share, rests[tier]);
            EACH_WORD(w) joining[w] &= neighbours[tier * words + w];
        }
        saving += share, *work += size * (4 + words);
        while (size--) {
            if (rests[tier = clique[size]] -= share) continue;
            take_out(left, tier);
            if (saving >= wanted) choices[count++] = (Choice){tier, saving};
        }
    }
    return count;
}

static inline i64 levels_for(i64 width, i64 roll) { return width <= roll ? 1 : (width - 1) / roll + 1; }

/* Move a tier's pieces to its neighbours, or with the `sign` -1 back. Returns what that adds. */
static i64 pass_on(const Link *link, const Link *end, i64 sign, const i64 *heights, i64 roll, i64 *loads) {
    i64 added = 0;
    for (; link < end; link++) {
        i64 before = levels_for(loads[link->to], roll);
        added += heights[link->to] * (levels_for(loads[link->to] += sign * link->width, roll) - before);
    }
    return added;
}

/* Go on for so much `work`. A tier is open at first if it has no load. `open`, `frames` and `choices`
 * have room for each depth. A cover that it finds lowers the cutoff, and is written to `used`.
 * Returns 1 once none is left. */
EXPORT i64 search_covers(i64 tiers, const i64 *heights, const u64 *neighbours, const i64 *starts,
                         const Link *links, i64 roll, i64 *loads, u64 *open, Frame *frames,
                         Choice *choices, i64 *used, Progress *p, i64 work) {
    i64 words = (tiers + 63) / 64, entered = p->depth < 0;
    if (entered) {
        frames[p->depth = 0] = (Frame){0}, memset(open, 0, words * sizeof(u64));
        for (i64 k = 0; k < tiers; k++)
            frames->cost += heights[k] * levels_for(loads[k], roll), open[k / 64] |= (u64)!loads[k] << k % 64;
    }
    for (p->work = 0; entered || p->work < work; p->work += 20) {
        Frame *f = frames + p->depth;
        u64 *own = open + p->depth * words;
        Choice *listed = choices + p->depth * tiers;
        if (entered && f->cost <= p->cutoff) {
            p->cutoff = f->cost - 1;
            for (i64 k = 0; k < tiers; k++) used[k] = 1;
            for (const Frame *chosen = f; chosen > frames; chosen--) used[chosen->unused] = 0;
        }
        if (entered)
            f->left = list_choices(words, neighbours, heights, own, f->cost - p->cutoff, listed, &p->work);
        if ((entered = f->left && f->cost - listed[f->left - 1].saving <= p->cutoff)) {
            i64 k = listed[--f->left].tier;
            take_out(own, k), p->depth++;
            EACH_WORD(w) own[words + w] = own[w] & ~neighbours[k * words + w];
            i64 added = pass_on(links + starts[k], links + starts[k + 1], 1, heights, roll, loads);
            f[1] = (Frame){k, f->cost - heights[k] + added}, p->work += 4 * (starts[k + 1] - starts[k]);
        } else if (p->depth--) {
            pass_on(links + starts[f->unused], links + starts[f->unused + 1], -1, heights, roll, loads);
        } else return 1;
    }
    return 0;
}

/* Tabu search for a light cover, which counts one level for each tier. It starts from the one that is
 * `used`, and writes the best after that there. A step drops a tier, and takes its neighbours. */
EXPORT i64 walk_covers(i64 tiers, const i64 *heights, const i64 *starts, const Link *links,
                       const i64 *loads, i64 *used, i64 steps, i64 seed) {
    i64 gains[tiers], barred[tiers], own[tiers], saved = 0, best = INT64_MIN;
    u64 random = (u64)seed;
    for (i64 k = 0; k < tiers; k++) {
        own[k] = used[k], gains[k] = heights[k], barred[k] = loads[k] || !own[k] ? INT64_MAX : 0;
        for (i64 e = starts[k]; e < starts[k + 1]; e++) gains[k] -= !used[links[e].to] * heights[links[e].to];
    }
    for (i64 step = 0; step < steps; step++) {
        i64 k = below(&random, tiers), most = INT64_MIN;
        for (i64 at = 0; step % 200 && at < tiers; at++)
            most = max64(most, barred[at] <= step ? gains[at] : INT64_MIN);
        while (most > INT64_MIN && (gains[k] != most || barred[k] > step)) k = k + 1 < tiers ? k + 1 : 0;
        if (barred[k] > step) continue;
        saved += gains[k], own[k] = 0, barred[k] = INT64_MAX;
        for (const Link *link = links + starts[k]; link < links + starts[k + 1]; link++) {
            i64 other = link->to;
            gains[other] -= heights[k];
            if (own[other]) continue;
            own[other] = 1, barred[other] = step + 5 + below(&random, 10);
            for (i64 e = starts[other]; e < starts[other + 1]; e++) gains[links[e].to] += heights[other];
        }
        if (saved > best) best = saved, memcpy(used, own, sizeof own);
    }
    return 0;
}
