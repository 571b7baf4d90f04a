/* The pattern LP with cuts, as a tableau of the rows and levels that have mattered lately.
 *
 * Here every piece is cut exactly once, and a level has a lane of its own tier. Costs are in
 * units of the highest level.
 */
#pragma once
#include "cuts.h"
#include "simplex.h"

/* A slack cut stays for PATIENCE rounds, and the tableau is written anew after so many pivots. */
enum { MOST_CUTS = 100, PATIENCE = 4, REBUILD = 2000 };
enum { MOST_PIECES = 1 << 17, MOST_SPANS = 100 };

/* What a stand-in costs, and by what share costs are stirred so that ratios do not tie. */
#define STAND_IN 20.0
#define STIRRED 1e-7

/* `seen` is the last round in which it mattered, or 0 if its place is free. */
typedef struct { Cut cut; i64 seen; } Row;

/* A stand-in is no level, but keeps the LP feasible. It has one piece and lies past the last tier,
 * or has a tier and no piece. `stands_for` is that type, or the tier's member; else it is -1. */
typedef struct { i64 tier, seen, stands_for; } Level;

typedef struct { i64 member, most; } Span;
typedef struct { double value, upper, cost; int basic; } Saved;

typedef struct {
    i64 types, tiers, members, row_room, level_room, round, rebuilt;
    const i64 *heights, *demands;
    /* The spans that the node limits. */
    Span spans[MOST_SPANS];
    i64 span_count;
    /* By member: its b, and for each level its a. The b of the node's spans follow the others. */
    int32_t *limits, *entries;
    Row *rows;
    Level *levels;
    Tableau lp;
    /* The LP's counts, and work space. */
    double *counts, *scores;
    int32_t *marks;
    Term *terms;
    Saved *saved;
} Master;

static void start_master(Master *m, Arrays *own, i64 types, i64 tiers, const i64 *heights,
                         const i64 *demands) {
    i64 rows = types + tiers + MOST_SPANS + MOST_CUTS, levels = rows + 4 * (types + 30) + tiers;
    *m = (Master){types, tiers, types + 2 * tiers, rows, levels, 1, 0, heights, demands};
    OWN(own, m->limits, m->members + MOST_SPANS), OWN(own, m->entries, levels * m->members);
    OWN(own, m->rows, rows), OWN(own, m->levels, levels), OWN(own, m->counts, tiers);
    OWN(own, m->scores, levels), OWN(own, m->marks, 2 * m->members + MOST_SPANS), OWN(own, m->terms, levels);
    OWN(own, m->saved, rows + levels);
    own->failed |= !start_tableau(&m->lp, rows, levels);
}

/* The tableau's variables are the rows, then the levels. The first rows are the types'. */
static inline i64 variable_of(const Master *m, i64 level) { return m->row_room + level; }
static inline int32_t *entries_of(const Master *m, i64 level) { return m->entries + level * m->members; }
static inline i64 most_of(const Master *m, i64 tier) { return m->limits[m->types + tier]; }
static inline i64 least_of(const Master *m, i64 tier) { return -m->limits[m->types + m->tiers + tier]; }
static inline Cut alone(i64 member) { return (Cut){1, 1, {1}, {(int32_t)member}}; }

static inline i64 entry_of(const Master *m, i64 level, i64 member) {
    if (member < SPANS) return entries_of(m, level)[member];
    i64 tier = m->levels[level].tier;
    return tier < m->tiers && spans_tier(member, tier) ? entries_of(m, level)[type_in(member)] : 0;
}

/* Where `limits` has a member's b; or -1 for a span that the node does not limit. */
static inline i64 place_of(const Master *m, i64 member) {
    if (member < SPANS) return member;
    for (i64 at = m->span_count - 1; at >= 0; at--)
        if (m->spans[at].member == member) return m->members + at;
    return -1;
}

static inline i64 coefficient(const Master *m, const Cut *cut, i64 level) {
    i64 sum = 0;
    for (int at = 0; at < cut->size; at++) sum += cut->times[at] * entry_of(m, level, cut->members[at]);
    return floor_of(sum, cut->divisor);
}

static inline i64 right_side(const Master *m, const Cut *cut) {
    i64 sum = 0;
    for (int at = 0; at < cut->size; at++) {
        i64 place = place_of(m, cut->members[at]);
        sum += cut->times[at] * m->limits[place < 0 ? type_in(cut->members[at]) : place];
    }
    return floor_of(sum, cut->divisor);
}

static inline int is_count(const Cut *cut) { return cut->divisor == 1 && cut->members[0] < SPANS; }

static inline double use_of(const Master *m, i64 level) {
    return m->levels[level].seen ? value_of(&m->lp, variable_of(m, level)) : 0;
}

/* A cut's lower bound is never reached. */
static void bound_row(Master *m, i64 row) {
    const Cut *cut = &m->rows[row].cut;
    Variable *v = m->lp.variables + row;
    v->upper = (double)right_side(m, cut);
    v->lower = row < m->types ? v->upper
        : is_count(cut) ? (double)least_of(m, cut->members[0] - m->types)
        : -1.0 - MEMBERS * most_of(m, m->tiers - 1);
}

/* Nor is a level's upper bound, unless it is 0: then the level has more than is wanted. */
VECTORISED static void bound_level(Master *m, i64 level) {
    const int32_t *entries = entries_of(m, level);
    i64 tier = m->levels[level].tier;
    int32_t most = tier < m->tiers ? (int32_t)most_of(m, tier) : 2 * MOST_PIECES;
    for (i64 j = 0; j < m->types; j++) {
        float wanted = m->limits[j] + (entries[j] ? 0.5f : 2 * MOST_PIECES);
        int32_t fits = (int32_t)(wanted / (entries[j] ? entries[j] : 1));
        most = fits < most ? fits : most;
    }
    m->lp.variables[variable_of(m, level)].upper = most ? most + 1.25 : 0;
    m->lp.work += 20 + m->types / 2;
}

/* What is `posed` has the demands, then each tier's most count, then its least, and then the spans. */
static int can_pose(const Master *m, const i64 *posed, i64 spans) {
    const i64 *most = posed + m->types, *least = most + m->tiers;
    const Span *span = (const Span *)(posed + m->members);
    int can = spans >= 0 && spans <= MOST_SPANS && least[0] >= 0 && most[m->tiers - 1] <= MOST_PIECES;
    for (i64 j = 0; j < m->types; j++) can &= posed[j] >= 0 && posed[j] <= m->demands[j];
    for (i64 k = 0; k < m->tiers; k++)
        can &= least[k] <= most[k] && (!k || (least[k - 1] <= least[k] && most[k - 1] <= most[k]));
    for (; can && spans--; span++)
        can = span->member >= SPANS && tier_in(span->member) < m->tiers && type_in(span->member) < m->types
            && span->most >= 0 && span->most <= MOST_PIECES;
    return can;
}

static void pose(Master *m, const i64 *posed, i64 spans) {
    memcpy(m->spans, posed + m->members, (m->span_count = spans) * sizeof(Span));
    for (i64 at = 0; at < spans; at++) m->limits[m->members + at] = (int32_t)m->spans[at].most;
    for (i64 j = 0; j < m->members; j++)
        m->limits[j] = (int32_t)(j < m->types + m->tiers ? posed[j] : -posed[j]);
    for (i64 row = 0; row < m->row_room; row++)
        if (m->rows[row].seen) bound_row(m, row);
    for (i64 level = 0; level < m->level_room; level++)
        if (m->levels[level].seen) bound_level(m, level);
}

/* Once it has its tier and its pieces. Returns its cost, which is always the same for the same level,
 * so that one which is there already does not come again. */
static double finish_level(Master *m, i64 level) {
    int32_t *entries = entries_of(m, level), tier = (int32_t)m->levels[level].tier, tiers = (int32_t)m->tiers;
    for (int32_t k = 0, *counts = entries + m->types; k < tiers; k++)
        counts[k] = tier <= k, counts[tiers + k] = -(tier <= k);
    u64 hash = (u64)tier;
    for (i64 j = 0; j < m->types; j++) hash += (u64)entries[j] * (u64)((j + 1) * (j + 77) * (j + 1001));
    double cost = m->levels[level].stands_for < 0 ? (double)m->heights[tier] / m->heights[0] : STAND_IN;
    m->lp.work += 2 * m->members;
    return cost * (1 + STIRRED * below(&hash, 1 << 20) / (1 << 20));
}

/* Add a level with so many `pieces` of each type, if its reduced cost is below `wanted`. */
static int add_level(Master *m, const int32_t *pieces, i64 tier, i64 stands_for, double wanted) {
    i64 level = 0, count = 0;
    while (level < m->level_room && m->levels[level].seen) level++;
    if (level == m->level_room) return 0;
    memcpy(entries_of(m, level), pieces, m->types * sizeof(int32_t));
    m->levels[level] = (Level){tier, 0, stands_for};
    double cost = finish_level(m, level), reduced = cost;
    for (i64 row = 0; row < m->row_room; row++) {
        i64 a = m->rows[row].seen ? coefficient(m, &m->rows[row].cut, level) : 0;
        if (!a) continue;
        m->terms[count++] = (Term){(int32_t)row, (double)a}, reduced -= a * reduced_cost(&m->lp, row);
    }
    m->lp.work += 25 * m->lp.rows;
    if (!(reduced < wanted)) return 0;
    m->levels[level].seen = m->round;
    add_column(&m->lp, variable_of(m, level), cost, m->terms, count);
    bound_level(m, level);
    return 1;
}

static void enter_row(Master *m, i64 row) {
    i64 count = 0;
    for (i64 level = 0; level < m->level_room; level++) {
        i64 a = m->levels[level].seen ? coefficient(m, &m->rows[row].cut, level) : 0;
        if (a) m->terms[count++] = (Term){(int32_t)variable_of(m, level), (double)a};
    }
    m->lp.work += 30 * m->lp.columns;
    add_row(&m->lp, row, m->terms, count);
    bound_row(m, row);
}

static int add_cut(Master *m, Cut cut) {
    for (i64 row = 0; row < m->row_room; row++)
        if (!m->rows[row].seen) return m->rows[row] = (Row){cut, m->round}, enter_row(m, row), 1;
    return 0;
}

/* From the rows and levels, and what is `saved` of them. With `keep`, at that basis. */
static void write_tableau(Master *m, int keep) {
    Tableau *lp = &m->lp;
    clear_tableau(lp);
    for (i64 variable = m->row_room; variable < variable_of(m, m->level_room); variable++) {
        if (!m->levels[variable - m->row_room].seen) continue;
        add_column(lp, variable, m->saved[variable].cost, NULL, 0);
        lp->variables[variable].upper = m->saved[variable].upper;
    }
    for (i64 row = 0; row < m->row_room; row++)
        if (m->rows[row].seen) enter_row(m, row);
    for (i64 j = 0; keep && j < lp->columns; j++) {
        i64 r = -1;
        double largest = PIVOT;
        for (i64 i = 0; i < lp->rows && m->saved[lp->of_column[j]].basic; i++)
            if (!m->saved[lp->of_row[i]].basic && fabs(row_of(lp, i)[j]) > largest)
                largest = fabs(row_of(lp, r = i)[j]);
        if (r >= 0) pivot(lp, r, j, m->saved[lp->of_row[r]].value);
    }
    m->rebuilt = lp->pivots;
}

/* Rounding errors grow with each pivot. */
static void rebuild(Master *m, int keep) {
    const Tableau *lp = &m->lp;
    for (i64 at = 0; at < lp->rows + lp->columns; at++) {
        i64 variable = at < lp->rows ? lp->of_row[at] : lp->of_column[at - lp->rows];
        const Variable *v = lp->variables + variable;
        m->saved[variable] = (Saved){value_of(lp, variable), v->upper, v->cost, v->basic};
    }
    write_tableau(m, keep);
}

/* End a round: drop the rows that have long been slack, and the levels that are old and dear. */
static void shed(Master *m) {
    Tableau *lp = &m->lp;
    i64 idle = 0, patience = lp->rows > m->types + m->tiers + 3 * MOST_CUTS / 4 ? 0 : PATIENCE;
    m->round++;
    for (i64 row = m->types; row < m->row_room; row++) {
        Row *r = m->rows + row;
        if (!r->seen) continue;
        if (!lp->variables[row].basic) r->seen = m->round;
        if (m->round - r->seen > patience * (r->cut.divisor == 1 ? 4 : 1)) drop(lp, row), r->seen = 0;
    }
    for (i64 level = 0; level < m->level_room; level++) {
        Level *l = m->levels + level;
        i64 variable = variable_of(m, level);
        if (use_of(m, level) != 0) l->seen = m->round;
        m->scores[level] = 0;
        if (!l->seen || l->stands_for >= 0 || lp->variables[variable].basic) continue;
        m->scores[level] = (m->round - l->seen) * (1e-3 + fabs(reduced_cost(lp, variable))), idle++;
    }
    i64 too_many = idle - 3 * (m->types + 30) / 2;
    for (i64 worst; too_many-- > 0 && (worst = take_best(m->scores, m->level_room)) >= 0;)
        drop(lp, variable_of(m, worst)), m->levels[worst].seen = 0, lp->work += 2 * m->level_room;
}

static void count_levels(Master *m) {
    memset(m->counts, 0, (m->tiers + 1) * sizeof(double));
    for (i64 level = 0; level < m->level_room; level++)
        m->counts[m->levels[level].tier] += use_of(m, level);
    for (i64 k = 1; k < m->tiers; k++) m->counts[k] += m->counts[k - 1];
}

/* Of a run of tiers with equal limits, one speaks for all. */
static inline int least_rises(const Master *m, i64 k) {
    return least_of(m, k) > (k ? least_of(m, k - 1) : 0);
}

static inline int most_rises(const Master *m, i64 k) {
    return k + 1 == m->tiers || most_of(m, k + 1) > most_of(m, k);
}

/* A count gets a row only once it leaves the node. */
static i64 add_counts(Master *m) {
    i64 added = 0;
    count_levels(m);
    for (i64 k = 0; k < m->tiers; k++) {
        int low = m->counts[k] < least_of(m, k) - 1e-6 && least_rises(m, k);
        int high = m->counts[k] > most_of(m, k) + 1e-6 && most_rises(m, k);
        if (low || high) added += add_cut(m, alone(m->types + k));
    }
    for (const Span *span = m->spans; span < m->spans + m->span_count; span++) {
        double pieces = 0;
        for (i64 i = 0; i < m->lp.rows; i++)
            if (m->lp.of_row[i] >= m->row_room)
                pieces += m->lp.basics[i] * entry_of(m, m->lp.of_row[i] - m->row_room, span->member);
        if (pieces > span->most + 1e-6) added += add_cut(m, alone(span->member));
    }
    return added;
}

/* Stand-ins for all pieces, and for the levels that the node demands. */
static i64 add_stand_ins(Master *m) {
    int32_t *has = memset(m->marks, 0, 2 * m->members * sizeof(int32_t)), *pieces = has + m->members;
    i64 added = 0;
    for (const Level *l = m->levels; l < m->levels + m->level_room; l++)
        if (l->seen && l->stands_for >= 0) has[l->stands_for] = 1;
    for (i64 j = 0; j < m->types; j++)
        if (!has[j]) pieces[j] = 1, added += add_level(m, pieces, m->tiers, j, INFINITY), pieces[j] = 0;
    for (i64 k = 0; k < m->tiers; k++)
        if (!has[m->types + k] && least_rises(m, k))
            added += add_level(m, pieces, k, m->types + k, INFINITY);
    return added;
}

/* Solve the LP over the levels at hand. Returns 1 at its optimum, 0 if it has passed `enough` on the
 * way, and -1 if it fails. */
static int optimise(Master *m, double enough) {
    for (int failures = 0; failures < 3;) {
        if (m->lp.pivots - m->rebuilt > REBUILD) rebuild(m, 1);
        int solved = dual_simplex(&m->lp, 20 * m->lp.rows + 200, enough);
        if (solved > 0 && !add_counts(m)) return 1;
        if (!solved && objective(&m->lp) > enough) return 0;
        if (solved <= 0 && !(solved < 0 && add_stand_ins(m))) rebuild(m, !failures++);
    }
    return -1;
}
