/* Find cuts that the LP's solution breaks: in a pool of old ones, and by a greedy search.
 *
 * Where all members are tight, q times a cut's violation is the rest of its right side by q, less
 * the rests of the levels in use. The search adds one member at a time, so as to raise that most.
 * It keeps what each member would add with each u, and mends that for the few levels that change.
 */
#pragma once
#include "master.h"

/* A round adds so many cuts, and the pool keeps one for so many rounds. */
enum { NEW_CUTS = 20, CROWD = 4, POOL = 1024, OLD = 300 };

/* Uses count in parts of ONE, and at most so many tight members are tried. */
enum { ONE = 1024, MOST_TIGHT = 2048, BARRED = -(1 << 28) };
#define BROKEN 0.05f

/* A level in a member's list, or a member in a level's; and the rest of that a. */
typedef struct { int16_t to, rest; } Link;
typedef struct { int32_t *starts; Link *links; } Lists;
typedef int32_t Gains[LANES];

typedef struct {
    i64 levels, stride, tight_count, work;
    /* The levels in use, and by member their a. The node's spans follow the other members. */
    float *uses, *entries;
    int32_t *weights, *tight;
    /* For one divisor: the tight members' levels, the levels' tight members, the rests of the right
     * sides, and the gains of each member by itself. */
    Lists by_member, by_level;
    uint8_t *rights;
    Gains *first;
    /* For the cut at hand: each level's rest, and by u what each member would add to their sum.
     * For u = 0 that is not 0 where the member has a level with a rest. */
    uint8_t *rests;
    Gains *gains;
    Row pool[POOL];
    float depths[POOL];
    int32_t broken[POOL], broken_count;
    u64 random;
    /* By divisor, a rest r and an a: how r changes if u a is added, for each u. */
    Gains changes[DIVISORS + 1][DIVISORS][DIVISORS];
} Separator;

static void start_separator(Separator *s, Arrays *own, const Master *m, i64 seed) {
    i64 levels = s->stride = padded(m->row_room), members = m->members + MOST_SPANS;
    OWN(own, s->uses, levels), OWN(own, s->entries, members * levels), OWN(own, s->weights, levels);
    OWN(own, s->tight, members), OWN(own, s->rights, members), OWN(own, s->rests, levels);
    OWN(own, s->by_member.starts, members), OWN(own, s->by_member.links, members * levels);
    OWN(own, s->by_level.starts, levels + 1), OWN(own, s->by_level.links, members * levels);
    OWN(own, s->first, members), OWN(own, s->gains, members);
    s->random = (u64)seed;
    for (int q = 2; q <= DIVISORS; q++)
        for (int r = 0; r < q; r++)
            for (int a = 0; a < q; a++)
                EACH_LANE(u) s->changes[q][r][a][u] = u ? (r + u * a) % q - r : r > 0;
}

static inline i64 member_at(const Master *m, i64 place) {
    return place < m->members ? place : m->spans[place - m->members].member;
}

static void take_solution(Separator *s, const Master *m) {
    i64 members = m->members + m->span_count;
    s->levels = s->tight_count = 0;
    for (i64 level = 0; level < m->level_room && s->levels < s->stride; level++) {
        double use = use_of(m, level);
        if (use < 1e-6) continue;
        for (i64 j = 0; j < members; j++)
            s->entries[j * s->stride + s->levels] = (float)entry_of(m, level, member_at(m, j));
        s->weights[s->levels] = 1 + (int32_t)(fmin(use, DIVISORS) * ONE);
        s->uses[s->levels++] = (float)use;
    }
    for (i64 p = s->levels; p < padded(s->levels); p++) {
        for (i64 j = 0; j < members; j++) s->entries[j * s->stride + p] = 0;
        s->uses[p] = 0;
    }
    for (i64 row = 0; row < m->row_room && s->tight_count < min64(members, MOST_TIGHT); row++) {
        const Cut *cut = &m->rows[row].cut;
        int limit = row >= m->types, counts = limit && cut->members[0] < SPANS;
        if (!m->rows[row].seen || cut->divisor > 1 || (limit && m->lp.variables[row].basic)) continue;
        i64 place = place_of(m, cut->members[0] + (counts && reduced_cost(&m->lp, row) > 0 ? m->tiers : 0));
        if (place >= 0 && m->limits[place]) s->tight[s->tight_count++] = (int32_t)place;
    }
    s->work += 4 * s->levels * members;
}

/* How far the solution lies beyond a cut, or 0. Cuts on one member cost pricing nothing. */
VECTORISED static float depth_of(Separator *s, const Master *m, const Cut *cut) {
    float sums[LANES] = {0}, squares[LANES] = {0}, share = 1.0f / cut->divisor, length = 1;
    const float *entries[MEMBERS];
    i64 right = 0;
    for (int at = 0; at < cut->size; at++) {
        i64 place = place_of(m, cut->members[at]);
        if (place < 0) return 0;
        entries[at] = s->entries + place * s->stride, right += cut->times[at] * m->limits[place];
    }
    for (i64 p = 0; p < s->levels; p += LANES) {
        float own[LANES] = {0};
        for (int at = 0; at < cut->size; at++) EACH_LANE(l) own[l] += cut->times[at] * entries[at][p + l];
        EACH_LANE(l) {
            float whole = (float)((int32_t)(own[l] * share + (MEMBERS + 0.05f)) - MEMBERS);
            sums[l] += whole * s->uses[p + l], squares[l] += whole * whole;
        }
    }
    float broken = (float)-floor_of(right, cut->divisor);
    for (int l = 0; l < LANES; l++) broken += sums[l], length += squares[l];
    s->work += 60 + s->levels * (2 + cut->size) / 3;
    return broken > BROKEN ? broken / sqrtf(length) * (cut->size == 1 ? 1.5f : 1) : 0;
}

static void add_member(Cut *cut, i64 member, i64 times) {
    int at = cut->size++;
    for (; at && cut->members[at - 1] > member; at--)
        cut->members[at] = cut->members[at - 1], cut->times[at] = cut->times[at - 1];
    cut->members[at] = (int32_t)member, cut->times[at] = (int8_t)times;
}

#define EACH_LINK(lists, at, link) \
    for (const Link *link = (lists).links + (lists).starts[at]; \
         link < (lists).links + (lists).starts[(at) + 1]; link++)

VECTORISED static void set_divisor(Separator *s, const Master *m, i64 divisor) {
    int32_t *starts = memset(s->by_level.starts, 0, (s->levels + 2) * sizeof(int32_t)), listed = 0;
    for (i64 at = 0; at < s->tight_count; at++) {
        const float *entries = s->entries + s->tight[at] * s->stride;
        for (int16_t p = 0; p < s->levels; p++) {
            s->by_member.links[listed] = (Link){p, (int16_t)rest_of((i64)entries[p], divisor)};
            listed += s->by_member.links[listed].rest > 0;
        }
        s->by_member.starts[at + 1] = listed;
        s->rights[at] = (uint8_t)rest_of(m->limits[s->tight[at]], divisor);
        Gains own = {0};
        EACH_LINK(s->by_member, at, link) {
            EACH_LANE(u) own[u] += s->weights[link->to] * s->changes[divisor][0][link->rest][u];
            starts[link->to + 2]++;
        }
        memcpy(s->first[at], own, sizeof own);
    }
    for (i64 p = 0; p < s->levels; p++) starts[p + 2] += starts[p + 1];
    for (int16_t at = 0; at < s->tight_count; at++)
        EACH_LINK(s->by_member, at, link) s->by_level.links[starts[link->to + 1]++] = (Link){at, link->rest};
    s->work += 4 * s->tight_count * s->levels + 10 * listed;
}

/* A cut's place in the pool follows from its terms. There it takes over from one that is less deep. */
static void remember(Separator *s, const Master *m, const Cut *cut) {
    u64 hash = (u64)cut->divisor;
    for (int at = 0; at < cut->size; at++)
        hash = (hash + (u64)cut->members[at] * DIVISORS + (u64)cut->times[at]) * 0x9E3779B97F4A7C15u;
    i64 place = below(&hash, POOL);
    if (s->depths[place] && !memcmp(&s->pool[place].cut, cut, sizeof *cut)) return;
    float depth = depth_of(s, m, cut);
    if (depth <= s->depths[place]) return;
    if (!s->depths[place]) s->broken[s->broken_count++] = (int32_t)place;
    s->pool[place] = (Row){*cut, 0}, s->depths[place] = depth;
}

/* From one tight member, grow a cut up to `size`. Remember the one on the way that is most broken,
 * where a larger one must be so by a tenth more. */
VECTORISED static void grow_cut(Separator *s, const Master *m, i64 divisor, i64 at, i64 times, i64 size) {
    Gains (*changes)[DIVISORS] = s->changes[divisor], *restrict gains = s->gains, rights[DIVISORS];
    Cut cut = {.divisor = (int8_t)divisor}, best = {0};
    i64 rests = 0, right = 0, most = (i64)(BROKEN * ONE) * divisor;
    if (size > 1) memset(s->rests, 0, s->levels), memcpy(gains, s->first, s->tight_count * sizeof(Gains));
    for (;;) {
        add_member(&cut, member_at(m, s->tight[at]), times);
        rests += (size > 1 ? gains : s->first)[at][times], right += changes[right][s->rights[at]][times];
        if (right * ONE - rests > most) best = cut, most = (right * ONE - rests) * 11 / 10;
        if (cut.size == size) break;
        EACH_LINK(s->by_member, at, link) {
            int32_t weight = s->weights[link->to], old = s->rests[link->to];
            int32_t new = s->rests[link->to] = (uint8_t)(old + changes[old][link->rest][times]);
            EACH_LINK(s->by_level, link->to, other) {
                const int32_t *before = changes[old][other->rest], *after = changes[new][other->rest];
                EACH_LANE(u) gains[other->to][u] += weight * (after[u] - before[u]);
            }
            s->work += 20 + 5 * (s->by_level.starts[link->to + 1] - s->by_level.starts[link->to]);
        }
        EACH_LANE(u) gains[at][u] -= BARRED;
        for (int r = 0; r < divisor; r++)
            EACH_LANE(u) rights[r][u] = u && u < divisor ? ONE * changes[right][r][u] : BARRED;
        /* A key has the gain in its high bits, and the member and u in its low ones. */
        Gains keys = {0};
        for (int32_t other = 0; other < s->tight_count; other++) {
            int32_t alone = gains[other][0] ? 16 * ONE : BARRED;
            EACH_LANE(u) {
                int32_t gain = rights[s->rights[other]][u] - gains[other][u] + alone;
                int32_t key = (gain < 0 ? 0 : gain > 64 * ONE ? 64 * ONE : gain) * (LANES * MOST_TIGHT);
                key += other * LANES + u;
                keys[u] = key > keys[u] ? key : keys[u];
            }
        }
        int32_t key = 0;
        EACH_LANE(u) key = keys[u] > key ? keys[u] : key;
        s->work += 100 + 8 * s->tight_count;
        if (key < LANES * MOST_TIGHT) break;
        at = key / LANES % MOST_TIGHT, times = key % LANES;
    }
    if (best.size) remember(s, m, &best);
}

/* Add the deepest cuts, of which no more than CROWD share a member. Each divisor gets so many greedy
 * `tries`. */
static i64 separate(Separator *s, Master *m, i64 tries) {
    take_solution(s, m);
    s->broken_count = 0;
    for (int32_t at = 0; at < POOL; at++) {
        const Row *pooled = s->pool + at;
        s->depths[at] = pooled->seen && m->round - pooled->seen < OLD ? depth_of(s, m, &pooled->cut) : 0;
        if (s->depths[at]) s->broken[s->broken_count++] = at;
    }
    for (i64 divisor = 2; s->tight_count && divisor <= DIVISORS; divisor++) {
        set_divisor(s, m, divisor);
        for (i64 at = 0; at < s->tight_count; at++)
            for (i64 times = 1; times < divisor && m->limits[s->tight[at]] > 1; times++)
                grow_cut(s, m, divisor, at, times, 1);
        for (i64 n = 0; n < tries; n++) {
            i64 at = below(&s->random, s->tight_count), times = 1 + below(&s->random, divisor - 1);
            grow_cut(s, m, divisor, at, times, MEMBERS);
        }
    }
    i64 added = 0, room = MOST_CUTS;
    for (const Row *r = m->rows; r < m->rows + m->row_room; r++) room -= r->seen && r->cut.divisor > 1;
    memset(m->marks, 0, (m->members + m->span_count) * sizeof(int32_t));
    while (added < min64(NEW_CUTS, room) && s->broken_count) {
        i64 best = 0;
        for (i64 at = 1; at < s->broken_count; at++)
            if (s->depths[s->broken[at]] > s->depths[s->broken[best]]) best = at;
        Row *pooled = s->pool + s->broken[best];
        const Cut *cut = &pooled->cut;
        int crowded = 0;
        s->broken[best] = s->broken[--s->broken_count], s->work += 3 * s->broken_count;
        for (int at = 0; at < cut->size; at++) crowded |= m->marks[place_of(m, cut->members[at])] >= CROWD;
        if (crowded || !add_cut(m, *cut)) continue;
        for (int at = 0; at < cut->size; at++) m->marks[place_of(m, cut->members[at])]++;
        pooled->seen = m->round, added++;
    }
    return added;
}
