/* Pricing under cuts: the most that a level of each tier is worth, less what the cuts charge it.
 *
 * All is in integers. A cut's coefficient is the sum of what each member would have by itself, plus
 * what their rests carry. A table has the most that the shapes from each one on are worth in each
 * width. It leaves the carries out, rounds widths down and lets a type lie both ways, and so it
 * bounds a depth-first search that does none of that.
 */
#include "cuts.h"

/* No value or charge is larger, and no level that fills the roll is worth much more. */
#define MOST_WORTH ((i64)1 << 30)
#define NO_LEVEL (-((i64)1 << 60))

/* Lanes of one shape that hold up to `depth` pieces. They serve the tiers from `top` to `tier`, which is
 * as high as a full lane. Ways come by falling height, and no two of a type serve one tier. */
typedef struct { i64 width, depth, type, top, tier; } Way;
typedef struct { Cut cut; int32_t charge, rest; } Charge;
typedef struct { int32_t charge, times; } Share;
typedef struct { int32_t type, copies; } Taken;

typedef struct {
    const Way *ways;
    i64 count, types, tiers, roll, shift, cells, work;
    /* What the caller sets: each type's value, and the cuts that have a charge. */
    i64 *values, charged;
    Charge *charges;
    /* By shape: the copies that may be taken, and from `firsts` on, the gains and widths of 0, 1, ... */
    i64 *copies, *firsts, *gains, *widths;
    /* A shape that gains nothing shares the next one's row. */
    int32_t *table, **rows;
    /* From `starts` on, each type's `shares` in the cuts of several members. */
    Share *shares;
    i64 *starts;
    /* The search in one tier: the pieces at hand, and those of the best level. */
    i64 tier, best, nodes, most_nodes, depth, chosen_count;
    Taken *taken, *chosen;
} Pricing;

/* The caller has set all up to `shift`. */
static void start_pricing(Pricing *p, Arrays *own, const i64 *demands, i64 most_charged) {
    p->cells = (p->roll >> p->shift) + 1;
    if (!OWN(own, p->firsts, p->count)) return;
    for (i64 s = 0; s < p->count; s++) {
        const Way *way = p->ways + s;
        i64 most = min64(demands[way->type], p->roll / way->width * way->depth);
        p->firsts[s + 1] = p->firsts[s] + 1 + most;
    }
    if (!OWN(own, p->widths, p->firsts[p->count])) return;
    for (i64 s = 0; s < p->count; s++)
        for (i64 copies = 1; p->firsts[s] + copies < p->firsts[s + 1]; copies++)
            p->widths[p->firsts[s] + copies] = ((copies - 1) / p->ways[s].depth + 1) * p->ways[s].width;
    OWN(own, p->values, p->types), OWN(own, p->charges, most_charged), OWN(own, p->copies, p->count);
    OWN(own, p->gains, p->firsts[p->count]), OWN(own, p->table, (p->count + 1) * p->cells);
    OWN(own, p->shares, most_charged * MEMBERS), OWN(own, p->starts, p->types + 2);
    if (OWN(own, p->rows, p->count)) p->rows[p->count] = p->table;
    OWN(own, p->taken, p->count), OWN(own, p->chosen, p->count);
}

static void list_shares(Pricing *p, i64 tier) {
    memset(p->starts, 0, (p->types + 2) * sizeof(i64));
    for (int listing = 0; listing < 2; listing++) {
        for (int32_t c = 0; c < p->charged; c++) {
            const Cut *cut = &p->charges[c].cut;
            for (int at = 0; at < cut->size; at++) {
                i64 member = cut->members[at], type = type_in(member);
                if (member >= p->types && !(member >= SPANS && spans_tier(member, tier))) continue;
                if (listing) p->shares[p->starts[type + 1]++] = (Share){c, cut->times[at]};
                else p->starts[type + 2]++;
            }
        }
        for (i64 j = 0; j < p->types && !listing; j++) p->starts[j + 2] += p->starts[j + 1];
    }
}

#define EACH_SHARE(p, type, share) \
    for (const Share *share = p->shares + p->starts[type]; \
         share < p->shares + p->starts[type + 1]; share++)

/* What so many pieces are worth by themselves. */
static inline i64 gain_of(Pricing *p, i64 type, i64 copies) {
    i64 gain = copies * p->values[type];
    EACH_SHARE(p, type, share) {
        const Charge *c = p->charges + share->charge;
        gain -= c->charge * floor_of(copies * share->times, c->cut.divisor), p->work += 8;
    }
    return gain;
}

static inline int32_t max32(int32_t a, int32_t b) { return a > b ? a : b; }

/* For the ways from `first` on, in its tier and below it until the charges on spans change. Values
 * must be so small that the table's sums fit 32 bits. */
VECTORISED static void fill_table(Pricing *p, const int32_t *demands, i64 first) {
    list_shares(p, p->ways[first].tier);
    for (i64 s = p->count - 1; s >= first; s--) {
        int32_t *restrict row = p->table + (s + 1) * p->cells, most = 0;
        const int32_t *restrict later = p->rows[s] = p->rows[s + 1];
        i64 type = p->ways[s].type;
        p->copies[s] = min64(demands[type], p->firsts[s + 1] - p->firsts[s] - 1);
        for (i64 copies = 1; copies <= p->copies[s]; copies++) {
            i64 width = p->widths[p->firsts[s] + copies] >> p->shift, gain = gain_of(p, type, copies);
            if ((p->gains[p->firsts[s] + copies] = gain) <= most) continue;
            /* Where one more piece adds no width and gains too, it does all that these would. */
            i64 more = p->firsts[s] + copies + 1;
            if (copies < p->copies[s] && p->widths[more] == p->widths[more - 1]
                && gain_of(p, type, copies + 1) >= gain) continue;
            if (!most) {
                memcpy(row, later, width * sizeof(int32_t)), p->rows[s] = row, most = (int32_t)gain;
                for (i64 c = width; c < p->cells; c++) row[c] = max32(later[c], later[c - width] + most);
            } else {
                most = (int32_t)gain;
                for (i64 c = width; c < p->cells; c++) row[c] = max32(row[c], later[c - width] + most);
            }
            p->work += 40 + p->cells / 2;
        }
    }
}

static inline i64 at_most(const Pricing *p, i64 s, i64 room) {
    return p->rows[s][room >> p->shift];
}

/* Put pieces into the level at hand, or take them `out`. Returns what their carries are charged. */
static inline i64 carry(Pricing *p, i64 type, i64 copies, int out) {
    i64 total = 0;
    EACH_SHARE(p, type, share) {
        Charge *c = p->charges + share->charge;
        int32_t divisor = c->cut.divisor, own = (int32_t)rest_of(copies * share->times, divisor);
        int32_t sum = c->rest + (out ? divisor - own : own), carries = -(sum >= divisor);
        c->rest = sum - (divisor & carries), total += c->charge & carries;
    }
    p->work += 10 + 10 * (p->starts[type + 1] - p->starts[type]);
    return total;
}

/* Go on with a shape from `first` to before `end`. Only a level's first may be worth nothing. */
static void deepen(Pricing *p, i64 first, i64 end, i64 room, i64 value) {
    for (i64 s = first; s < end && value + at_most(p, s, room) > p->best; s++) {
        const Way *way = p->ways + s;
        p->work += 15;
        if (way->top > p->tier || way->width > room) continue;
        for (i64 copies = p->copies[s]; copies && p->nodes > 0; copies--, p->work += 10) {
            i64 left = room - p->widths[p->firsts[s] + copies];
            i64 more = value + p->gains[p->firsts[s] + copies];
            if (left < 0 || more + at_most(p, s + 1, left) <= p->best) continue;
            if (more <= value && room < p->roll) continue;
            more -= carry(p, way->type, copies, 0), p->nodes--;
            p->taken[p->depth++] = (Taken){(int32_t)way->type, (int32_t)copies};
            if (more > p->best)
                p->best = more, memcpy(p->chosen, p->taken, (p->chosen_count = p->depth) * sizeof(Taken));
            deepen(p, s + 1, p->count, left, more);
            carry(p, way->type, copies, 1), p->depth--;
        }
    }
}

/* What the cuts make of a level in this tier that has no piece yet. */
static i64 open_level(Pricing *p, i64 tier) {
    i64 value = 0;
    for (Charge *c = p->charges; c < p->charges + p->charged; c++) {
        i64 sum = 0;
        for (int at = c->cut.size - 1; at >= 0 && c->cut.members[at] >= p->types; at--) {
            i64 k = c->cut.members[at] - p->types;
            if (c->cut.members[at] < SPANS)
                sum += c->cut.times[at] * (k < p->tiers ? tier <= k : -(tier <= k - p->tiers));
        }
        value -= c->charge * floor_of(sum, c->cut.divisor);
        c->rest = (int32_t)rest_of(sum, c->cut.divisor);
    }
    p->tier = tier, p->work += 8 * p->charged;
    return value;
}

/* A bound on the levels that have a lane of one tier's ways, from `first` to before `end`.
 * If it finds one that is worth more than `asked`, `best` is that, and `chosen` has the level. */
static i64 best_level(Pricing *p, i64 first, i64 end, i64 asked) {
    i64 bound = NO_LEVEL, start = open_level(p, p->ways[first].tier);
    for (i64 s = first; s < end; s++)
        for (i64 copies = 1; copies <= p->copies[s]; copies++) {
            i64 rest = at_most(p, s + 1, p->roll - p->widths[p->firsts[s] + copies]);
            bound = max64(bound, start + p->gains[p->firsts[s] + copies] + rest);
        }
    p->best = asked, p->nodes = p->most_nodes;
    if (bound > asked) deepen(p, first, end, p->roll, start);
    return p->nodes > 0 ? min64(bound, p->best) : bound;
}
