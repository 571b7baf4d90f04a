/* A solved LP in a few kilobytes, so that any thread can go on from it later.
 *
 * It has the cuts that are tight. Without them a node's parts would have to find those again, and
 * the trees are about a third larger.
 */
#pragma once
#include "master.h"

/* Beside the basic levels, it keeps so many of the cheapest. */
enum { SPARE_LEVELS = 40 };

/* Some pieces of a level. Only a level's first has its tier, and the others have -1. */
typedef struct { int16_t tier, type; int32_t count; } Pieces;

/* The tight `rows`, and after them the `pieces` of the levels, of which the first are `basic`. */
typedef struct { int32_t rows, pieces, basic, unused; Cut cuts[]; } Basis;

static inline i64 most_pieces(const Master *m) { return m->types + 24 * m->row_room; }

static inline i64 basis_bytes(i64 rows, i64 pieces) {
    return (i64)(sizeof(Basis) + rows * sizeof(Cut) + pieces * sizeof(Pieces));
}

static void save_basis(Master *m, Basis *basis) {
    *basis = (Basis){0};
    for (i64 row = 0; row < m->row_room; row++)
        if (m->rows[row].seen && !m->lp.variables[row].basic) basis->cuts[basis->rows++] = m->rows[row].cut;
    Pieces *pieces = (Pieces *)(basis->cuts + basis->rows);
    for (i64 level = 0; level < m->level_room; level++) {
        const Variable *v = m->lp.variables + variable_of(m, level);
        int real = m->levels[level].seen && m->levels[level].stands_for < 0 && (v->basic || v->upper > 0);
        m->scores[level] = !real ? 0 : v->basic ? 2 : 1 / (1 + fabs(m->lp.reduced[v->place]));
    }
    for (i64 level = 0, spare = SPARE_LEVELS; basis->pieces + m->types <= most_pieces(m);) {
        while (level < m->level_room && m->scores[level] < 2) level++;
        i64 next = level < m->level_room ? level : spare-- ? take_best(m->scores, m->level_room) : -1;
        if (next < 0) break;
        m->scores[next] = 0, basis->basic += next == level, m->lp.work += 2 * m->types + m->level_room / 2;
        for (int16_t j = 0, tier = (int16_t)m->levels[next].tier; j < m->types; j++)
            if (entries_of(m, next)[j])
                pieces[basis->pieces++] = (Pieces){tier, j, entries_of(m, next)[j]}, tier = -1;
    }
}

/* In place of all rows and levels. The caller then poses a node. */
static void restore_basis(Master *m, const Basis *basis) {
    for (i64 row = 0; row < m->row_room; row++) m->rows[row].seen = m->saved[row].basic = row < m->types;
    for (i64 at = 0, next = m->types; at < basis->rows; at++) {
        const Cut *cut = basis->cuts + at;
        i64 row = cut->divisor == 1 && cut->members[0] < m->types ? cut->members[0] : next++;
        m->rows[row] = (Row){*cut, m->round}, m->saved[row] = (Saved){(double)right_side(m, cut)};
    }
    const Pieces *at = (const Pieces *)(basis->cuts + basis->rows), *end = at + basis->pieces;
    for (i64 level = 0; level < m->level_room; level++) {
        m->levels[level].seen = 0;
        if (at == end) continue;
        int32_t *entries = memset(entries_of(m, level), 0, m->types * sizeof(int32_t));
        i64 tier = at->tier;
        do entries[at->type] = at->count;
        while (++at < end && at->tier < 0);
        m->levels[level] = (Level){tier, m->round, -1};
        m->saved[variable_of(m, level)] = (Saved){.cost = finish_level(m, level), .basic = level < basis->basic};
    }
    write_tableau(m, 1);
}
