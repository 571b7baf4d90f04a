/* Column generation and separation by turns, for any demands and any node.
 *
 * A bound follows from `appraise` and `next_slots` alone, which work in integers and are right for
 * any duals.
 */
#pragma once
#include "charged.h"
#include "separation.h"

enum { NEW_LEVELS = 8, FEW_NODES = 30 };

/* How near its optimum the LP must be to branch or dive on it, in units of the highest level. */
#define NEAR 0.002

/* No level counts as losing more, so that sums fit. */
#define MOST_LOSS ((i64)1 << 44)

/* Rounds of cuts, with so many tries for each divisor; nodes to price each tier; and work in all. */
typedef struct { i64 rounds, tries, nodes, work; } Care;

typedef struct {
    Master master;
    Pricing pricing;
    Separator separator;
    /* The last appraisal. Each tier has its best value, and the pieces of any level that improves. */
    i64 scale, earned, total, *best;
    int32_t *found;
    double *prices, objective;
    /* The tiers in which the charges on spans change. */
    char *breaks;
} Lp;

/* What is not a number becomes `least`. */
static inline i64 whole(double value, i64 least, i64 most) {
    return value > (double)most ? most : value > (double)least ? (i64)value : least;
}

/* Turn the duals into whole values and charges, and into prices for each tier beyond its height. */
static void round_duals(Lp *c) {
    const Master *m = &c->master;
    Pricing *p = &c->pricing;
    double worth = 1;
    for (const Way *way = p->ways; way < p->ways + p->count; way++)
        if (m->limits[way->type])
            worth = fmax(worth, reduced_cost(&m->lp, way->type) * way->depth * p->roll / way->width);
    for (i64 row = 0; row < m->row_room; row++)
        if (m->rows[row].seen) worth = fmax(worth, -reduced_cost(&m->lp, row));
    c->scale = whole(MOST_WORTH / worth / m->heights[0], 1, MOST_WORTH), c->earned = p->charged = 0;
    double unit = (double)c->scale * m->heights[0];
    for (i64 j = 0; j < m->types; j++)
        p->values[j] = whole(reduced_cost(&m->lp, j) * unit, -MOST_WORTH, MOST_WORTH);
    for (const Way *way = p->ways; way < p->ways + p->count; way++)
        p->values[way->type]
            = min64(p->values[way->type], MOST_WORTH * way->width / p->roll / way->depth);
    for (i64 j = 0; j < m->types; j++) c->earned += p->values[j] * m->limits[j];

    memset(c->breaks, 0, m->tiers), memset(c->prices, 0, m->tiers * sizeof(double));
    for (i64 row = m->types; row < m->row_room; row++) {
        if (!m->rows[row].seen) continue;
        const Cut *cut = &m->rows[row].cut;
        double price = -reduced_cost(&m->lp, row) * unit;
        i64 charge = whole(price, 0, MOST_WORTH);
        if (is_count(cut)) c->prices[cut->members[0] - m->types] += price;
        if (is_count(cut) || !charge) continue;
        for (int at = cut->size - 1; at >= 0 && cut->members[at] >= SPANS; at--)
            c->breaks[tier_in(cut->members[at]) + 1] = 1;
        p->charges[p->charged++] = (Charge){*cut, (int32_t)charge, 0};
        c->earned -= charge * right_side(m, cut);
    }
    for (i64 k = m->tiers - 2; k >= 0; k--) c->prices[k] += c->prices[k + 1];
}

/* After this a plan is at least `earned` high, plus for each level its height less the `best` of its
 * tier, all times `scale`. It also adds the levels that improve most, and returns how many. */
static i64 appraise(Lp *c, i64 nodes) {
    Master *m = &c->master;
    Pricing *p = &c->pricing;
    round_duals(c), p->most_nodes = nodes;
    for (i64 k = 0, first = 0, end = 0; k < m->tiers; k++, first = end) {
        while (end < p->count && p->ways[end].tier == k) end++;
        if (!k || c->breaks[k]) fill_table(p, m->limits, first);
        double price = c->prices[k] + (1 + 2 * STIRRED) * m->heights[k] * c->scale;
        i64 asked = whole(price, -((i64)1 << 50), (i64)1 << 50);
        c->best[k] = best_level(p, first, end, asked);
        m->scores[k] = most_of(m, k) ? (double)(p->best - asked) / m->heights[k] : 0;
        if (p->best <= asked) continue;
        int32_t *pieces = memset(c->found + k * m->types, 0, m->types * sizeof(int32_t));
        for (i64 at = 0; at < p->chosen_count; at++) pieces[p->chosen[at].type] += p->chosen[at].copies;
    }
    i64 added = 0;
    for (i64 k; added < NEW_LEVELS && (k = take_best(m->scores, m->tiers)) >= 0;)
        added += add_level(m, c->found + k * m->types, k, -1, -STIRRED);
    return added;
}

/* What a level of a tier is higher than it is worth. Past the last tier, that is no level. */
static inline i64 loss_of(const Lp *c, i64 tier) {
    const Master *m = &c->master;
    return tier < m->tiers ? min64(m->heights[tier] * c->scale - c->best[tier], MOST_LOSS) : 0;
}

/* Number a plan's levels from the highest. The node leaves those from `placed` to before `reached`
 * the tiers from `first` to `last`, where they lose `loss` at least. */
typedef struct { i64 placed, reached, first, last, loss; } Slots;

static int next_slots(const Lp *c, Slots *s) {
    const Master *m = &c->master;
    if ((s->placed = s->reached) >= most_of(m, m->tiers - 1)) return 0;
    while (most_of(m, s->first) <= s->placed) s->first++;
    while (s->last < m->tiers && least_of(m, s->last) <= s->placed) s->last++;
    s->reached = min64(most_of(m, s->first), s->last < m->tiers ? least_of(m, s->last) : MOST_PIECES);
    s->loss = loss_of(c, s->last);
    for (i64 k = s->first; k < s->last; k++) s->loss = min64(s->loss, loss_of(c, k));
    return 1;
}

static i64 work_done(const Lp *c) { return c->master.lp.work + c->pricing.work + c->separator.work; }

/* Solve what is posed, until the LP is near its optimum or its bound is past `cutoff`. Then no plan
 * in the node is below `total`, times `scale`. Returns 0 if it fails, or the work runs out. */
static int settle(Lp *c, double cutoff, Care care) {
    Master *m = &c->master;
    i64 before = work_done(c), pivots = -1;
    for (double enough = (cutoff + 1) / m->heights[0]; work_done(c) - before < care.work;) {
        int solved = optimise(m, enough);
        if (solved < 0) return 0;
        /* Rounding can make a level that is there seem new again and again. */
        double last = c->objective;
        shed(m), c->objective = objective(&m->lp) * m->heights[0];
        int stalls = pivots == m->lp.pivots && last - c->objective < 100 * STIRRED * m->heights[0];
        pivots = m->lp.pivots;
        /* A quick search mostly finds levels that improve. Only the bound needs a long one. */
        i64 added = appraise(c, stalls ? care.nodes : min64(care.nodes, FEW_NODES));
        if (stalls) added = 0;
        else if (!added && care.nodes > FEW_NODES) added = appraise(c, care.nodes);
        c->total = c->earned;
        for (Slots s = {0}; next_slots(c, &s);) c->total += s.loss * (s.reached - s.placed);
        double bound = (double)c->total / c->scale;
        int near = !added || (c->objective <= cutoff && c->objective - bound < NEAR * m->heights[0]);
        if (bound > cutoff + 1e-3) return 1;
        if (solved && near) {
            int ends = care.rounds-- <= 0 || 2 * (work_done(c) - before) > care.work;
            if (ends || !separate(&c->separator, m, care.tries)) return 1;
        } else if (solved) primal_simplex(&m->lp, 2 * m->lp.rows);
        else if (!added) enough = INFINITY;
    }
    return 0;
}
