/* The pattern LP with cuts: what Python calls, for the nodes of a tree and for beams over levels. */
#include "basis.h"
#include "level_beam.h"
#include "splitting.h"

typedef struct {
    Lp lp;
    PseudoCost *costs;
    Record *records;
    LevelBeam beam;
    Arrays own;
} Cutting;

EXPORT i64 end_cutting(Cutting *c) {
    free_arrays(&c->own), free_arrays(&c->beam.own), free(c->lp.master.lp.block), free(c);
    return 0;
}

static void start_beam_arrays(LevelBeam *b, const Pricing *p, const Master *m, const i64 *demands) {
    i64 states = 2 * WIDEST + 2, posed = m->members + 2 * MOST_SPANS, *all, listed = 0;
    Entry *entries;
    for (i64 j = 0; j < m->types; j++) b->pieces += demands[j];
    b->used_room = m->types + 16 * m->row_room;
    OWN(&b->own, b->types_by_tier, m->types), OWN(&b->own, b->lowest, m->types);
    OWN(&b->own, all, states * posed), OWN(&b->own, entries, states * (b->pieces + b->used_room));
    if (b->own.failed) return;
    for (i64 at = 0; at < states; at++, all += posed, entries += b->pieces + b->used_room)
        b->states[at] = (State){.posed = all, .fixed = entries, .used = entries + b->pieces};
    b->layer = b->states, b->next = b->states + WIDEST + 1;
    for (i64 s = 0; s < p->count; s++) b->lowest[p->ways[s].type] = p->ways[s].tier;
    for (i64 k = 0; k < m->tiers; k++)
        for (i64 j = 0; j < m->types; j++)
            if (b->lowest[j] == k) b->types_by_tier[listed++] = j;
}

/* The table drops the last `shift` bits of widths. `ways`, `demands`, `heights` and the dual feasible
 * `functions` must outlive the LP. */
EXPORT i64 start_cutting(i64 count, const Way *ways, i64 types, const i64 *demands, i64 tiers,
                         const i64 *heights, i64 function_count, const i64 *functions, i64 roll,
                         i64 shift, i64 seed, Cutting **started) {
    Cutting *c = calloc(1, sizeof(Cutting));
    if (!c) return NO_MEMORY;
    Lp *lp = &c->lp;
    lp->pricing = (Pricing){ways, count, types, tiers, roll, shift};
    c->beam = (LevelBeam){{function_count, functions}, .random = ~(u64)seed};
    start_master(&lp->master, &c->own, types, tiers, heights, demands);
    start_pricing(&lp->pricing, &c->own, demands, lp->master.row_room);
    start_separator(&lp->separator, &c->own, &lp->master, seed);
    start_beam_arrays(&c->beam, &lp->pricing, &lp->master, demands);
    OWN(&c->own, lp->best, tiers), OWN(&c->own, lp->found, tiers * types), OWN(&c->own, lp->prices, tiers);
    OWN(&c->own, lp->breaks, tiers), OWN(&c->own, c->costs, tiers + 1);
    OWN(&c->own, c->records, types + tiers);
    if (c->own.failed || c->beam.own.failed) return end_cutting(c), NO_MEMORY;
    for (i64 j = 0; j < types; j++) add_cut(&lp->master, alone(j));
    *started = c;
    return 0;
}

/* Levels to start from: for each, its pieces of each type and its tier. */
EXPORT i64 offer_levels(Cutting *c, i64 count, const i64 *pieces, const i64 *tiers) {
    Master *m = &c->lp.master;
    for (i64 at = 0; at < count && m->lp.columns < 2 * m->types + 60; at++) {
        for (i64 j = 0; j < m->types; j++) c->lp.found[j] = (int32_t)pieces[at * m->types + j];
        add_level(m, c->lp.found, tiers[at], -1, INFINITY);
    }
    return 0;
}

/* What a solve writes in integers. Then come the values, and for each tier its best, its least count
 * and its most. */
typedef struct { i64 work, scale, earned, total; Split split; i64 rest[]; } Proof;

/* And what proves nothing: the LP's value, the guesses for the split's two parts, and the counts. */
typedef struct { double objective, guesses[2], counts[]; } Solution;

/* Solve the node that is `posed`, with so many `spans`. Returns 0 if that fails. */
EXPORT i64 solve_cutting(Cutting *c, const i64 *posed, i64 spans, double cutoff, const Care *care,
                         const Origin *origin, Proof *proof, Solution *solution) {
    Lp *lp = &c->lp;
    Master *m = &lp->master;
    if (!can_pose(m, posed, spans) || !(origin->tier < m->tiers)) return WRONG;
    i64 before = work_done(lp), settled = (pose(m, posed, spans), settle(lp, cutoff, *care));
    i64 *best = proof->rest + m->types, *least = best + m->tiers, *most = least + m->tiers;
    *proof = (Proof){work_done(lp) - before, lp->scale, lp->earned, lp->total, {-1, -1, 0}};
    if (!settled) return 0;
    if (origin->tier >= 0) learn(lp, c->costs, origin, cutoff);
    else if (spans) record(m, c->records, m->spans[spans - 1].member, lp->objective > cutoff + TIE);
    count_levels(m), solution->objective = lp->objective;
    memcpy(proof->rest, lp->pricing.values, m->types * sizeof(i64));
    memcpy(solution->counts, m->counts, m->tiers * sizeof(double));
    for (i64 k = 0; k < m->tiers; k++)
        best[k] = lp->best[k], least[k] = least_of(m, k), most[k] = most_of(m, k);
    i64 highest = whole(cutoff, -1, MOST_PIECES * m->heights[0]);
    if (lp->total > highest * lp->scale) return 1;
    narrow(lp, highest, least, most);
    proof->split = split_count(m, c->costs, solution->guesses);
    if (proof->split.tier < 0 && spans < MOST_SPANS) proof->split = split_span(lp, c->records);
    return 1;
}

/* Write the LP's basis, if there is `room` for any. Returns its bytes, or else those that it may need. */
EXPORT i64 get_basis(Cutting *c, i64 room, Basis *basis) {
    Master *m = &c->lp.master;
    if (room < basis_bytes(m->row_room, most_pieces(m))) return basis_bytes(m->row_room, most_pieces(m));
    return save_basis(m, basis), basis_bytes(basis->rows, basis->pieces);
}

/* Go on from what `get_basis` wrote for the same problem. Returns its work. */
EXPORT i64 set_basis(Cutting *c, const Basis *basis) {
    i64 before = work_done(&c->lp);
    return restore_basis(&c->lp.master, basis), work_done(&c->lp) - before;
}

/* After a solve: the cuts in its proof, one for each row at most. Returns how many. */
EXPORT i64 charged_cuts(Cutting *c, i64 room, Charge *charges) {
    const Pricing *p = &c->lp.pricing;
    if (p->charged > room) return TOO_MANY;
    memcpy(charges, p->charges, p->charged * sizeof(Charge));
    return p->charged;
}

/* Begin a beam in the node that is `posed`, for plans up to `cutoff`. Returns its work. */
EXPORT i64 start_level_beam(Cutting *c, const i64 *posed, i64 spans, double cutoff, const Care *care,
                            i64 by_height, i64 by_pieces) {
    LevelBeam *b = &c->beam;
    const Master *m = &c->lp.master;
    State *state = b->next;
    i64 before = work_done(&c->lp);
    if (!can_pose(m, posed, spans)) return WRONG;
    b->spans = spans, b->care = *care, b->by_height = by_height, b->by_pieces = by_pieces;
    memcpy(state->posed, posed, (m->members + 2 * spans) * sizeof(i64));
    state->height = state->pieces = state->fixed_count = b->at = b->count = 0;
    for (i64 j = 0; j < m->types; j++) state->pieces += posed[j];
    b->found = judge(b, &c->lp, state, cutoff);
    return work_done(&c->lp) - before;
}

/* Go on for about so much `work`, which gets what was done. Returns TOO_MANY once the beam has ended,
 * or else how many entries it wrote of a plan up to `cutoff`: one for each piece at most. */
EXPORT i64 advance_level_beam(Cutting *c, double cutoff, i64 *work, Entry *plan) {
    i64 before = work_done(&c->lp), going = 1;
    const State *found = NULL;
    while (!found && work_done(&c->lp) - before < *work && (going = has_state(&c->beam)))
        found = try_choice(&c->beam, &c->lp, cutoff);
    *work = work_done(&c->lp) - before;
    if (found) memcpy(plan, found->fixed, found->fixed_count * sizeof(Entry));
    return found ? found->fixed_count : going ? 0 : TOO_MANY;
}
