/* Dynamic programming over free widths, for levels with trim: a beam search, or exact.
 *
 * Pieces are placed one at a time by falling height, so every open level is high enough for all that
 * follow. A state is then only its number of levels and their free widths, each rounded down to
 * what the pieces to come can fill; and of a type that may turn, how many pieces are left. Of equal
 * states the lowest is kept. Two bounds drop the states that cannot end below the cutoff:
 *
 * - Counts. Down to each of the next tiers, the width that the free widths cannot take needs levels.
 * - Values. The pieces left cost their values, less the most that each free width can take of those,
 *   plus the least that the levels still to be opened can lose.
 *
 * If more states are left than the beam is wide, it keeps the most promising, or gives up. If that
 * never happens, a search that ends with no plan proves that there is none.
 */
#include "common.h"

enum { AHEAD = 16, MOST_FREE = 120, OPENS = 0, SKIPS = 0xFFFF, MOST_STORED = 25000000, MOST_KEYS = 15000000 };
#define FAR ((i64)1 << 60)

/* One piece's turn. A type that may turn has a `counter`, else -1, and one step for each piece in
 * each way. Standing, a step may be passed over, and `due` is 0. Lying, it is taken if `due` or more
 * pieces are left. */
typedef struct { i64 width, tier, value, counter, due; } Step;
typedef struct { i64 height, least, most; } Tier;

/* `scale` turns a height into a value. The rank mixes the counts' estimate into the values' bound. */
typedef struct { i64 roll, scale, cutoff, width, gives_up; double by_counts, whole, by_frees; } Aim;

/* `key` is where its free widths, falling, and then its counters lie in the layer's keys. */
typedef struct { i64 height, value; uint32_t key, parent, hash; uint16_t size, levels, choice; float rank; } State;
typedef struct { uint32_t parent; uint16_t choice; } Trail;
typedef struct { State *states; uint16_t *keys; i64 count, room, keys_used, key_room; } Layer;
typedef struct { uint16_t of[AHEAD]; } Takes;

typedef struct {
    const Step *steps;
    const Tier *tiers;
    Aim aim;
    i64 count, tier_count, counters, most_levels, done, exact, stored, work;
    /* For the steps from i on, by free width: the most width, and the most value, that it can take.
     * And by the number of levels so far: the least loss of those that are still to be opened. */
    uint16_t *fills;
    i64 *worth, *losses;
    /* For the step at hand, and each of the next tiers: what a free width can take, the width still
     * to place, its rise and its limits. From the tier `furthest` on: the free width needed, and
     * the least height. */
    Takes *takes;
    i64 ahead, *further, furthest, needed;
    int32_t left[AHEAD], least[AHEAD], most[AHEAD];
    i64 rises[AHEAD];
    float weights[AHEAD];
    Layer now, next;
    uint32_t *slots;
    i64 slot_count;
    Trail **trails;
} Beam;

static inline i64 rise_of(const Beam *b, i64 k) {
    return b->tiers[k].height - (k + 1 < b->tier_count ? b->tiers[k + 1].height : 0);
}

VECTORISED static void fill_tables(Beam *b) {
    i64 cells = b->aim.roll + 1, levels = b->most_levels + 2;
    for (i64 i = b->count - 1; i >= 0; i--) {
        const Step *s = b->steps + i;
        uint16_t *fills = b->fills + i * cells, *filled = fills + cells;
        i64 *worth = b->worth + i * cells, *was = worth + cells;
        for (i64 c = 0; c < s->width; c++) fills[c] = filled[c], worth[c] = was[c];
        for (i64 c = s->width; c < cells; c++) {
            fills[c] = (uint16_t)max64(filled[c], filled[c - s->width] + s->width);
            worth[c] = max64(was[c], was[c - s->width] + s->value);
        }
        i64 *losses = b->losses + i * levels, *later = losses + levels;
        const Tier *tier = b->tiers + s->tier;
        int ends = i + 1 == b->count || s[1].tier != s->tier;
        for (i64 n = 0; n < levels; n++)
            if (n > tier->most || n > b->most_levels || (ends && n < tier->least)) later[n] = FAR;
        i64 loss = tier->height * b->aim.scale - s->value - was[cells - 1 - s->width];
        for (i64 n = 0; n + 1 < levels; n++)
            losses[n] = min64(later[n], later[n + 1] == FAR ? FAR : loss + later[n + 1]);
    }
}

/* Add to `further` the height that tier `k` forces on a state, or with the `sign` -1 take it out. */
static void count_further(Beam *b, i64 k, i64 sign) {
    i64 least = b->tiers[k].least, rise = sign * rise_of(b, k);
    for (i64 n = 0; n < least && n <= b->most_levels; n++) b->further[n] += rise * (least - n);
}

/* Prepare the counts' bound for the states after step `i`. */
static void look_ahead(Beam *b, i64 i) {
    i64 roll = b->aim.roll, first = b->steps[i].tier, left = 0, words = roll / 64 + 1;
    u64 sums[1024] = {1};
    b->ahead = b->counters ? 0 : min64(AHEAD, b->tier_count - first), b->needed = -FAR;
    while (b->furthest < first + b->ahead) count_further(b, b->furthest++, -1);
    memset(b->weights, 0, sizeof b->weights), memset(b->rises, 0, sizeof b->rises);
    for (i64 t = 0; t < AHEAD; t++) b->left[t] = b->least[t] = 0, b->most[t] = INT32_MAX;
    for (i64 k = first, j = i + 1; k < b->tier_count; k++) {
        i64 t = k - first;
        for (; j < b->count && b->steps[j].tier == k && !b->counters; j++) {
            i64 width = b->steps[j].width, whole = width / 64, part = width % 64;
            left += width;
            for (i64 w = words - 1; w >= whole && t < b->ahead; w--)
                sums[w] |= sums[w - whole] << part
                    | (part && w > whole ? sums[w - whole - 1] >> (64 - part) : 0);
        }
        if (t >= b->ahead) {
            if (!b->counters) b->needed = max64(b->needed, left - min64(b->tiers[k].most, b->most_levels) * roll);
            continue;
        }
        for (i64 c = 0, most = 0; c <= roll; c++)
            b->takes[c].of[t] = (uint16_t)(most = sums[c / 64] >> c % 64 & 1 ? c : most);
        b->left[t] = (int32_t)left, b->least[t] = (int32_t)b->tiers[k].least;
        b->most[t] = (int32_t)min64(b->tiers[k].most, b->most_levels);
        b->weights[t] = (float)(b->rises[t] = rise_of(b, k));
    }
    b->work += (b->ahead * roll + b->count - i) / 16;
}

/* Sums over a state's free widths. */
typedef struct { int32_t takes[AHEAD]; i64 worth, total; float spread; u64 hash; } Sums;

static inline u64 mix(u64 x) { return x *= 0x9E3779B97F4A7C15u, x ^= x >> 29, x * 0xBF58476D1CE4E5B9u; }

static inline void count_free(const Beam *b, Sums *sums, const i64 *worth, i64 free, int sign) {
    for (int t = 0; t < AHEAD; t++) sums->takes[t] += sign * b->takes[free].of[t];
    sums->worth += sign * worth[free], sums->total += sign * free, sums->hash += sign * mix(free);
    sums->spread += sign * (5 * free < b->aim.roll ? 5.0f * free / b->aim.roll : 1);
}

/* Give a state after step `i` its rank. False if it cannot end below the cutoff. */
static inline int judge(const Beam *b, i64 i, State *s, const Sums *sums) {
    const Aim *aim = &b->aim;
    i64 loss = b->losses[(i + 1) * (b->most_levels + 2) + s->levels];
    i64 by_values = s->height * aim->scale + s->value - sums->worth + loss;
    if (loss == FAR || by_values > aim->cutoff * aim->scale) return 0;
    if (sums->total - s->levels * aim->roll < b->needed) return 0;
    i64 by_counts = s->height + b->further[s->levels];
    int32_t over = 0, roll = (int32_t)aim->roll;
    float whole = 0, linear = 0, share = 1.0f / roll;
    for (int t = 0; t < AHEAD; t++) {
        int32_t width = b->left[t] > sums->takes[t] ? b->left[t] - sums->takes[t] : 0;
        /* The quotient in floats may be one too low, and never too high. */
        int32_t more = (int32_t)(width * share * 0.999999f);
        more += more * roll < width, more += more * roll < width;
        whole += b->weights[t] * more, linear += b->weights[t] * width * share;
        more = more > b->least[t] - s->levels ? more : b->least[t] - s->levels;
        over |= s->levels + more > b->most[t];
        by_counts += b->rises[t] * more;
    }
    if (over || by_counts > aim->cutoff) return 0;
    i64 tier = b->steps[i].tier, below = tier + b->ahead;
    double rest = below < b->tier_count ? (double)b->tiers[below].height * sums->total * share : 0;
    s->rank = (float)((1 - aim->by_counts) * ((double)by_values / aim->scale - aim->cutoff)
        + aim->by_counts * (s->height - aim->cutoff + linear - rest) + aim->whole * (whole - linear)
        + aim->by_frees * b->tiers[tier].height * sums->spread);
    return 1;
}

static int grow(void **array, i64 *room, i64 needed, size_t each) {
    if (needed <= *room) return 1;
    void *larger = needed < INT32_MAX / 2 ? realloc(*array, 2 * needed * each) : NULL;
    if (larger) *array = larger, *room = 2 * needed;
    return larger != NULL;
}

/* Add a state whose key has just been written, unless an equal one is as low. */
static inline void admit(Beam *b, State s, u64 hash) {
    Layer *l = &b->next;
    i64 length = s.size + b->counters, slot = mix(hash + s.levels) >> 32 & (b->slot_count - 1);
    /* With the size in the hash too, no one slip can take a state for a longer one. */
    s.hash = (uint32_t)hash << 16 | s.size, s.key = (uint32_t)l->keys_used;
    for (; b->slots[slot]; slot = (slot + 1) & (b->slot_count - 1)) {
        State *old = l->states + b->slots[slot] - 1;
        if (old->hash != s.hash || old->size != s.size || old->levels != s.levels) continue;
        if (memcmp(l->keys + old->key, l->keys + s.key, length * sizeof(uint16_t))) continue;
        if (s.height < old->height) s.key = old->key, *old = s;
        return;
    }
    l->keys_used += length;
    l->states[l->count++] = s;
    b->slots[slot] = (uint32_t)l->count;
}

/* All that step `i` can make of one state. */
VECTORISED static void expand(Beam *b, i64 i, i64 parent) {
    const Step *step = b->steps + i;
    const State *from = b->now.states + parent;
    const uint16_t *frees = b->now.keys + from->key, *counters = frees + from->size;
    i64 cells = b->aim.roll + 1, size = from->size, first = 0, last = size + 1;
    const uint16_t *fills = b->fills + (i + 1) * cells;
    const i64 *worth = b->worth + (i + 1) * cells;
    Sums base = {0};
    for (i64 f = 0; f < size; f++) count_free(b, &base, worth, fills[frees[f]], 1);
    for (i64 c = 0; c < b->counters; c++) base.hash += counters[c] * mix(0x10000 + c);

    /* Choices: a free width, then a new level, then passing the step over. */
    if (step->counter < 0) last = size;
    else if (counters[step->counter] < max64(1, step->due)) first = last;
    else if (step->due) last = size;
    /* Where all that could go instead is no wider than this piece, it may as well change places. */
    for (i64 f = 0; f < size && frees[f] >= step->width && !b->counters; f++)
        if (fills[frees[f]] <= step->width) first = last = f;
    for (i64 f = first; f <= last; f++) {
        if (f < size && (frees[f] < step->width || (f > first && frees[f] == frees[f - 1]))) continue;
        State s = *from;
        Sums sums = base;
        i64 free = f > size ? 0 : fills[(f < size ? frees[f] : b->aim.roll) - step->width];
        s.parent = (uint32_t)parent, s.choice = f < size ? frees[f] : f == size ? OPENS : SKIPS;
        if (f < size) count_free(b, &sums, worth, fills[frees[f]], -1);
        if (f == size) s.height += b->tiers[step->tier].height, s.levels++;
        if (f <= size) count_free(b, &sums, worth, free, 1), s.value -= step->value;
        b->work++;
        if (!judge(b, i, &s, &sums)) continue;
        uint16_t *key = b->next.keys + b->next.keys_used;
        s.size = 0;
        for (i64 g = 0; g < size && fills[frees[g]]; g++) {
            if (g == f) continue;
            if (free > fills[frees[g]]) key[s.size++] = (uint16_t)free, free = 0;
            key[s.size++] = fills[frees[g]];
        }
        if (free) key[s.size++] = (uint16_t)free;
        if (s.size > MOST_FREE) s.size = MOST_FREE, b->exact = 0;
        memcpy(key + s.size, counters, b->counters * sizeof(uint16_t));
        if (f <= size && step->counter >= 0)
            key[s.size + step->counter]--, sums.hash -= mix(0x10000 + step->counter);
        admit(b, s, sums.hash);
        b->work += 1 + (size + b->counters) / 16;
    }
    b->work += 1 + (size + b->counters) / 8;
}

/* The k-th least of the values, which it reorders. */
static float select_least(float *values, i64 count, i64 k) {
    for (i64 low = 0, high = count - 1; low < high;) {
        float pivot = values[k];
        i64 i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot) i++;
            while (values[j] > pivot) j--;
            if (i > j) break;
            float swapped = values[i];
            values[i++] = values[j], values[j--] = swapped;
        }
        if (j < k) low = i;
        if (k < i) high = j;
    }
    return values[k];
}

static int narrow(Beam *b) {
    Layer *l = &b->next;
    i64 width = b->stored < MOST_STORED ? b->aim.width : min64(b->aim.width, 1000);
    /* A state's next step takes memory by the square of its free widths. */
    i64 size = l->count ? l->keys_used / l->count - b->counters + 2 : 1;
    if (!b->aim.gives_up) width = min64(width, 1 + MOST_KEYS / (size * (size + b->counters + 20)));
    if (l->count <= width) return 1;
    if (b->aim.gives_up) return l->count = b->exact = 0, 1;
    float *ranks = malloc(l->count * sizeof(float));
    if (!ranks) return 0;
    for (i64 at = 0; at < l->count; at++) ranks[at] = l->states[at].rank;
    float worst = select_least(ranks, l->count, width - 1);
    i64 kept = 0, ties = width;
    for (i64 at = 0; at < l->count; at++) ties -= l->states[at].rank < worst;
    for (i64 at = 0; at < l->count; at++)
        if (l->states[at].rank < worst || (l->states[at].rank == worst && ties-- > 0))
            l->states[kept++] = l->states[at];
    l->count = kept, b->exact = 0;
    free(ranks);
    return 1;
}

static int take_step(Beam *b) {
    i64 i = b->done++, states = 0, keys = 0;
    Layer *l = &b->next;
    look_ahead(b, i);
    for (i64 at = 0; at < b->now.count; at++) {
        const State *s = b->now.states + at;
        const uint16_t *frees = b->now.keys + s->key;
        i64 ways = 2;
        for (i64 f = 0; f < s->size && frees[f] >= b->steps[i].width; f++)
            ways += !f || frees[f] != frees[f - 1];
        states += ways, keys += ways * (s->size + 1 + b->counters);
    }
    for (b->slot_count = 16; b->slot_count < states + states / 2;) b->slot_count *= 2;
    free(b->slots);
    l->count = l->keys_used = 0;
    if (!(b->slots = calloc(b->slot_count, sizeof(uint32_t)))
        || !grow((void **)&l->states, &l->room, states, sizeof(State))
        || !grow((void **)&l->keys, &l->key_room, keys, sizeof(uint16_t))) return 0;
    for (i64 at = 0; at < b->now.count; at++) expand(b, i, at);
    if (!narrow(b) || !(b->trails[i] = malloc((l->count + 1) * sizeof(Trail)))) return 0;
    for (i64 at = 0; at < l->count; at++)
        b->trails[i][at] = (Trail){l->states[at].parent, l->states[at].choice};
    b->stored += l->count;
    Layer before = b->now;
    b->now = *l, *l = before;
    return 1;
}

EXPORT i64 end_beam(Beam *b) {
    for (i64 i = 0; b->trails && i < b->count; i++) free(b->trails[i]);
    void *owned[] = {b->fills, b->worth, b->losses, b->takes, b->further, b->slots, b->trails,
                     b->now.states, b->now.keys, b->next.states, b->next.keys, b};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) free(owned[i]);
    return 0;
}

/* Steps come by falling height, and each tier has some. `pieces` has the counters' first values, and
 * `value` is that of all pieces. The arrays must outlive the search, which `end_beam` frees. */
EXPORT i64 start_beam(i64 count, const Step *steps, i64 tier_count, const Tier *tiers, const Aim *aim,
                      i64 counters, const i64 *pieces, i64 value, Beam **started) {
    Beam *b = calloc(1, sizeof(Beam));
    if (!b) return NO_MEMORY;
    *b = (Beam){steps, tiers, *aim, count, tier_count, counters, .exact = 1};
    b->most_levels = min64(count, tiers[tier_count - 1].most);
    b->fills = calloc((count + 1) * (aim->roll + 1), sizeof(uint16_t));
    b->worth = calloc((count + 1) * (aim->roll + 1), sizeof(i64));
    b->losses = calloc((count + 1) * (b->most_levels + 2), sizeof(i64));
    b->takes = calloc(aim->roll + 1, sizeof(Takes));
    b->further = calloc(b->most_levels + 2, sizeof(i64));
    b->trails = calloc(count, sizeof(Trail *));
    b->now = (Layer){calloc(1, sizeof(State)), calloc(counters + 1, sizeof(uint16_t)), 1, 1, 0, 1};
    if (!(b->fills && b->worth && b->losses && b->takes && b->further && b->trails
          && b->now.states && b->now.keys)) return end_beam(b), NO_MEMORY;
    b->now.states->value = value;
    for (i64 c = 0; c < counters; c++) b->now.keys[c] = (uint16_t)pieces[c];
    fill_tables(b);
    for (i64 k = 0; k < tier_count; k++) count_further(b, k, 1);
    b->work = count * aim->roll / 32;
    *started = b;
    return 0;
}

/* Take steps until about so much `work` is done, and set it to what was. Returns the steps left, or
 * 0 at the end. Then `outcome` has the least height or 0, and whether the search was exact; and
 * `levels` has the level of each step's piece, or -1 where it was passed over. */
EXPORT i64 advance_beam(Beam *b, i64 *work, i64 *outcome, i64 *levels) {
    while (b->done < b->count && b->now.count && b->work < *work)
        if (!take_step(b)) return NO_MEMORY;
    *work = b->work, b->work = 0;
    if (b->done < b->count && b->now.count) return b->count - b->done;
    outcome[0] = 0, outcome[1] = b->exact;
    if (!b->now.count) return 0;
    i64 best = 0, opened = 0, *frees = malloc(b->count * sizeof(i64));
    if (!frees) return NO_MEMORY;
    for (i64 at = 0; at < b->now.count; at++)
        if (b->now.states[at].height < b->now.states[best].height) best = at;
    outcome[0] = b->now.states[best].height;
    for (i64 i = b->count - 1; i >= 0; i--)
        levels[i] = b->trails[i][best].choice, best = b->trails[i][best].parent;
    for (i64 i = 0; i < b->count; i++) {
        i64 choice = levels[i], level = 0;
        if (choice == OPENS) frees[level = opened++] = b->aim.roll;
        else if (choice != SKIPS) while (frees[level] != choice) level++;
        if (choice != SKIPS) frees[level] -= b->steps[i].width;
        levels[i] = choice == SKIPS ? -1 : level;
        for (i64 l = 0; l < opened; l++) frees[l] = b->fills[(i + 1) * (b->aim.roll + 1) + frees[l]];
    }
    free(frees);
    return 0;
}
