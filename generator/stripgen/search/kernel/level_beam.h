/* A beam search that fixes one level at a time, and ranks what is left by the LP with cuts. */
#include "appraisal.h"

/* Most is lost at the end, where LPs are small. So the beam widens from 1 to this. */
enum { WIDEST = 4 };

/* A state first tries its much used levels at once; then of a long plan about one level in BATCH, a
 * third of those, and so on; and then so many single levels. */
enum { BATCH = 20, BATCHES = 4, CHOICES = 3 };

/* It tries no more once one costs under this share of the highest level. */
#define CHEAP 0.004
#define TIE 1e-3

/* Some pieces of a level. Only a level's first entry has its tier, and the others have -1. */
typedef struct { int32_t tier, repeat, type, count; } Entry;

/* The levels that are `fixed`, what is `posed` for the rest, and the levels that its LP has `used`:
 * the most promising first, each with its whole uses. */
typedef struct {
    double bound, levels;
    i64 height, pieces, fixed_count, used_count, *posed;
    Entry *fixed, *used;
} State;

/* Dual feasible functions: for each a value by type, and then its capacity. */
typedef struct { i64 count; const i64 *rows; } Functions;

typedef struct {
    Functions functions;
    i64 *types_by_tier, *lowest, pieces, spans, by_height, by_pieces, used_room;
    Care care;
    u64 random;
    /* The layer at hand, and the next one, which is sorted and has a place to spare. */
    State *layer, *next, states[2 * WIDEST + 2];
    i64 count, found, width, at, choice;
    Arrays own;
} LevelBeam;

/* Raise the least counts to what the pieces need. Returns 0 if the node then holds no plan. */
static int need_levels(const LevelBeam *b, Master *m, State *state) {
    i64 *demands = state->posed, *most = demands + m->types, *least = most + m->tiers;
    for (i64 f = 0; f < b->functions.count; f++) {
        const i64 *values = b->functions.rows + f * (m->types + 1), capacity = values[m->types];
        for (i64 at = 0, sum = 0; at < m->types; at++) {
            i64 type = b->types_by_tier[at], *needed = least + b->lowest[type];
            sum += values[type] * demands[type];
            if (sum > *needed * capacity) *needed = (sum + capacity - 1) / capacity;
        }
    }
    m->lp.work += 3 * b->functions.count * m->types;
    for (i64 k = 0; k < m->tiers; k++) least[k] = max64(least[k], k ? least[k - 1] : 0);
    for (i64 k = m->tiers - 1; k; k--) most[k - 1] = min64(most[k - 1], most[k]);
    return can_pose(m, state->posed, b->spans);
}

/* A level is ranked by its use, times a power of its height, over a power of its pieces. Low and
 * narrow pieces fit almost anywhere, so they are best left to the end. */
static void rank_levels(LevelBeam *b, Master *m, State *state) {
    state->levels = 0, state->used_count = 0;
    for (i64 level = 0; level < m->level_room; level++) {
        double use = m->levels[level].stands_for < 0 ? use_of(m, level) : 0;
        double *score = m->scores + level, height = m->heights[min64(m->levels[level].tier, m->tiers - 1)];
        *score = use > 1e-6 ? fmin(use, 1) + below(&b->random, 1000) / 1e4 : 0;
        if (!*score) continue;
        i64 pieces = 0;
        for (i64 j = 0; j < m->types; j++) pieces += entries_of(m, level)[j];
        for (i64 n = 0; n < b->by_height; n++) *score *= height / m->heights[0];
        for (i64 n = 0; n < b->by_pieces; n++) *score /= pieces;
        state->levels += use;
    }
    for (i64 level; (level = take_best(m->scores, m->level_room)) >= 0;) {
        if (state->used_count + m->types > b->used_room) return;
        int32_t tier = (int32_t)m->levels[level].tier, repeat = (int32_t)(use_of(m, level) + 1e-6);
        for (int32_t j = 0; j < m->types; j++)
            if (entries_of(m, level)[j])
                state->used[state->used_count++] = (Entry){tier, repeat, j, entries_of(m, level)[j]}, tier = -1;
        m->lp.work += 2 * (m->level_room + m->types);
    }
}

/* Returns 0 if the LP of the rest passes `cutoff`. */
static int judge(LevelBeam *b, Lp *c, State *state, double cutoff) {
    if (!need_levels(b, &c->master, state)) return 0;
    pose(&c->master, state->posed, b->spans);
    if (!settle(c, cutoff - state->height, b->care)) return 0;
    state->bound = state->height + c->objective * (1 - 3 * STIRRED);
    if (state->bound > cutoff + TIE) return 0;
    return rank_levels(b, &c->master, state), 1;
}

/* Cut the level from `first` to before `end` too, as often as its pieces are wanted. */
static void fix_level(const LevelBeam *b, const Master *m, State *state, const Entry *first,
                      const Entry *end, i64 repeat) {
    i64 *demands = state->posed, *most = demands + m->types, *least = most + m->tiers;
    Span *spans = (Span *)(demands + m->members);
    for (const Entry *e = first; e < end; e++) repeat = min64(repeat, demands[e->type] / e->count);
    for (const Entry *e = first; repeat && e < end; e++) {
        demands[e->type] -= repeat * e->count, state->pieces -= repeat * e->count;
        state->fixed[state->fixed_count++] = (Entry){e->tier, (int32_t)repeat, e->type, e->count};
        for (Span *span = spans; span < spans + b->spans; span++)
            if (type_in(span->member) == e->type && spans_tier(span->member, first->tier))
                span->most -= repeat * e->count;
    }
    for (i64 k = first->tier; k < m->tiers; k++) most[k] -= repeat, least[k] -= repeat;
    state->height += repeat * m->heights[first->tier];
}

/* The child of a state by one of its choices. Returns how many patterns that fixes. Two of a much
 * used one are left, so that the rest can come out even. */
static i64 make_child(const LevelBeam *b, const Master *m, const State *state, i64 choice, State *child) {
    const Entry *last = state->used + state->used_count;
    i64 batch = 0, patterns = 0, rank = 0;
    for (const Entry *e = state->used; e < last; e++) batch += e->tier >= 0 && e->repeat;
    batch = min64(batch, (i64)(state->levels / BATCH));
    for (i64 n = 1; n < choice; n++) batch /= 3;
    if (choice && choice <= BATCHES && batch <= 2) return 0;
    child->height = state->height, child->pieces = state->pieces, child->fixed_count = state->fixed_count;
    memcpy(child->posed, state->posed, (m->members + 2 * b->spans) * sizeof(i64));
    memcpy(child->fixed, state->fixed, state->fixed_count * sizeof(Entry));
    for (const Entry *e = state->used, *end; e < last; e = end, rank++) {
        for (end = e + 1; end < last && end->tier < 0;) end++;
        int batched = choice ? e->repeat && patterns < batch : e->repeat > 3;
        if (choice > BATCHES ? rank == choice - BATCHES - 1 : batched)
            fix_level(b, m, child, e, end, max64(1, e->repeat - 2)), patterns++;
    }
    return child->pieces < state->pieces ? patterns : 0;
}

static inline void swap_states(State *a, State *b) {
    State kept = *a;
    *a = *b, *b = kept;
}

/* Go on to the next layer, if this one is done. Returns 0 if that is empty. */
static int has_state(LevelBeam *b) {
    if (b->at < b->count) return 1;
    State *old = b->layer;
    b->layer = b->next, b->next = old, b->count = b->found, b->found = b->at = b->choice = 0;
    double done = 1 - (double)b->layer->pieces / b->pieces;
    b->width = (i64)(1.5 + (WIDEST - 1) * done * done);
    return b->count > 0;
}

/* Try one more choice of the state at hand. Returns its child if that is a plan up to `cutoff`. */
static const State *try_choice(LevelBeam *b, Lp *c, double cutoff) {
    const Master *m = &c->master;
    State *state = b->layer + b->at, *child = b->next + b->found;
    double limit = b->found < b->width ? cutoff : fmin(cutoff, child[-1].bound - 2 * TIE);
    if (state->bound > limit + TIE || b->choice > BATCHES + CHOICES) return b->at++, b->choice = 0, NULL;
    i64 patterns = make_child(b, m, state, b->choice++, child), twin = 0;
    if (!patterns || !child->pieces) return patterns && child->height <= cutoff ? child : NULL;
    while (memcmp(b->next[twin].posed, child->posed, m->types * sizeof(i64))) twin++;
    if ((twin < b->found && b->next[twin].height <= child->height) || !judge(b, c, child, limit)) return NULL;
    if (child->bound < state->bound + CHEAP * m->heights[0] * patterns) b->at++, b->choice = 0;
    /* The child joins the layer, which then loses its twin or its worst state. */
    for (i64 at = twin; at < b->found; at++) swap_states(b->next + at, b->next + at + 1);
    b->found += twin == b->found;
    for (i64 at = b->found - 1; at && b->next[at].bound < b->next[at - 1].bound; at--)
        swap_states(b->next + at, b->next + at - 1);
    b->found = min64(b->found, b->width);
    return NULL;
}
