/* After a solve: narrow the node by the reduced costs, and choose where to split it. */
#include "appraisal.h"

/* How much the LP has risen after splits, and how much was guessed: for fewer levels, and for more. */
typedef struct { double rises[2], guesses[2]; } PseudoCost;

/* Of the last parts that splits on a span have made, how many there were and how many were closed. */
typedef struct { double made, closed; } Record;

/* Where a node came from: a split in `tier`, or -1; its `side`; the guess; and its parent's LP. */
typedef struct { double tier, side, guess, objective; } Origin;

/* Of the levels in `tier` or above, or of the pieces of `type` in them: at most `count`, or more. */
typedef struct { i64 tier, type, count; } Split;

/* Close to each level the tiers that would lift the bound past `cutoff`, which it is not yet. */
static void narrow(const Lp *c, i64 cutoff, i64 *least, i64 *most) {
    const Master *m = &c->master;
    i64 spare = cutoff * c->scale - c->total;
    for (Slots s = {0}; next_slots(c, &s);) {
        i64 first = s.first, last = s.last;
        while (loss_of(c, first) - s.loss > spare) first++;
        while (loss_of(c, last) - s.loss > spare) last--;
        if (first) most[first - 1] = min64(most[first - 1], s.placed);
        if (last < m->tiers) least[last] = max64(least[last], s.reached);
    }
    for (i64 k = 1; k < m->tiers; k++) least[k] = max64(least[k], least[k - 1]);
    for (i64 k = m->tiers - 1; k; k--) most[k - 1] = min64(most[k - 1], most[k]);
}

static inline double fraction_of(double count) {
    double fraction = count - floor(count + 1e-6);
    return fraction > 1e-5 ? fraction : 0;
}

/* `costs` has one for each tier, and one for all of them. */
static void learn(const Lp *c, PseudoCost *costs, const Origin *origin, double cutoff) {
    double rise = positive(fmin(c->objective, cutoff + 1) - origin->objective);
    PseudoCost *own = costs + (i64)origin->tier, *all = costs + c->master.tiers;
    int side = origin->side > 0;
    own->rises[side] += rise, own->guesses[side] += origin->guess;
    all->rises[side] += rise, all->guesses[side] += origin->guess;
}

/* On the fractional count whose two parts promise to rise most. A guess at that, from the height
 * that rounding moves, is put right by what earlier splits in the tier gained. */
static Split split_count(const Master *m, const PseudoCost *costs, double *guesses) {
    const PseudoCost *all = costs + m->tiers;
    double step = (double)m->heights[0] / m->tiers, weight = step / 2, best = 0;
    Split split = {-1, -1, 0};
    for (i64 k = 0; k < m->tiers; k++) {
        double fraction = fraction_of(m->counts[k]), whole = m->counts[k] - fraction, moved[2] = {0};
        if (!fraction || whole < least_of(m, k) - 0.5 || whole > most_of(m, k) - 0.5) continue;
        for (i64 t = 0; t < m->tiers; t++) {
            double rise = (double)(m->heights[t] - (t + 1 < m->tiers ? m->heights[t + 1] : 0));
            if (t <= k) moved[0] += rise * positive(m->counts[t] - whole);
            if (t >= k) moved[1] += rise * positive(whole + 1 - m->counts[t]);
        }
        double score = 1;
        for (int side = 0; side < 2; side++) {
            double usual = (all->rises[side] + 0.3 * weight) / (all->guesses[side] + weight);
            moved[side] = sqrt(moved[side] * step * (side ? 1 - fraction : fraction));
            score *= moved[side] * (costs[k].rises[side] + usual * weight);
            score /= costs[k].guesses[side] + weight;
        }
        if (score > best)
            best = score, split = (Split){k, -1, llround(whole)}, memcpy(guesses, moved, sizeof moved);
    }
    return split;
}

/* `records` has one for each type, and then one for each tier. */
static void record(const Master *m, Record *records, i64 span, int closed) {
    Record *own[] = {records + type_in(span), records + m->types + tier_in(span)};
    for (int at = 0; at < 2; at++)
        *own[at] = (Record){0.95 * own[at]->made + 1, 0.95 * own[at]->closed + closed};
}

static inline double promise_of(const Record *record) {
    double share = (record->closed + 0.6) / (record->made + 2);
    return share * share;
}

/* On the pieces of a wide type that the LP shares evenly around a high tier. Whole counts leave the
 * LP's value flat, so it also goes by the types and tiers whose splits have closed nodes. */
static Split split_span(Lp *c, const Record *records) {
    const Master *m = &c->master;
    Split split = {-1, -1, 0};
    double best = 0, *pieces = c->prices;
    for (const Way *way = c->pricing.ways; way < c->pricing.ways + c->pricing.count; way++) {
        memset(pieces, 0, (m->tiers + 1) * sizeof(double));
        for (i64 i = 0; i < m->lp.rows; i++) {
            i64 level = m->lp.of_row[i] - m->row_room;
            if (level >= 0)
                pieces[m->levels[level].tier] += m->lp.basics[i] * entries_of(m, level)[way->type];
        }
        for (i64 k = 0; k <= way->tier; k++) {
            double fraction = fraction_of(pieces[k] += k ? pieces[k - 1] : 0);
            double weight = way->width * promise_of(records + way->type) * promise_of(records + m->types + k);
            weight /= m->tiers + 15 * k;
            double score = fraction * (1 - fraction) * weight * weight;
            if (k >= way->top && score > best && pieces[k] > 0 && pieces[k] < m->limits[way->type])
                best = score, split = (Split){k, way->type, llround(pieces[k] - fraction)};
        }
    }
    return split;
}
