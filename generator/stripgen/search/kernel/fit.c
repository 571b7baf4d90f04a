/* Local search: fit all pieces into levels whose heights are given.
 *
 * Levels may overflow on the way. Each step takes an overflowing level and makes its best exchange
 * of up to two pieces for up to two of another level. A level that stays overflowing gains weight,
 * until passing its overflow on becomes the better choice.
 */
#include "common.h"

#define NO_FIT (INT64_MAX / 16)

/* Of a crowded level, and of a long plan, one step looks at a random part only. */
enum { PIECES_SEEN = 10, LEVELS_SEEN = 40, SUBSETS = 1 + PIECES_SEEN * (PIECES_SEEN + 1) / 2 };

/* The lowest way to lie comes first, and the narrowest second. They may be the same. */
typedef struct { i64 width, height; } Size;
typedef struct { Size way[2]; } Piece;
typedef struct { i64 level, width, next, previous, left_level, may_return; } Place;
typedef struct { i64 height, load, count, first, spot; double weight; } Level;

/* Sets of up to two pieces, and their widths in the level where they are and in the other. */
typedef struct { int32_t count, pieces[SUBSETS][2]; double here[SUBSETS], there[SUBSETS]; } Subsets;

typedef struct {
    const Piece *pieces;
    Place *places;
    Level *levels;
    i64 *overflowing, overflows, level_count, roll, trim, step;
    u64 random;
} Fit;

static inline i64 width_in(const Fit *f, i64 piece, i64 level) {
    i64 height = f->levels[level].height;
    for (int way = 1; way >= 0; way--) {
        Size size = f->pieces[piece].way[way];
        if (f->trim ? size.height <= height : size.height == height) return size.width;
    }
    return NO_FIT;
}

static inline i64 overflow(const Fit *f, i64 load) { return max64(0, load - f->roll); }

static void change_load(Fit *f, i64 level, i64 change) {
    Level *l = f->levels + level;
    int was_over = l->load > f->roll;
    l->load += change;
    if (!was_over && l->load > f->roll) f->overflowing[l->spot = f->overflows++] = level;
    if (was_over && l->load <= f->roll) {
        i64 last = f->overflowing[--f->overflows];
        f->overflowing[f->levels[last].spot = l->spot] = last;
    }
}

/* The pieces of a level form a ring. */
static void put(Fit *f, i64 piece, i64 level) {
    Place *p = f->places + piece;
    Level *l = f->levels + level;
    p->level = level;
    p->next = l->count ? l->first : piece;
    p->previous = l->count ? f->places[l->first].previous : piece;
    f->places[p->previous].next = f->places[p->next].previous = l->first = piece;
    l->count++;
    change_load(f, level, p->width = width_in(f, piece, level));
}

static void move(Fit *f, i64 piece, i64 level) {
    Place *p = f->places + piece;
    Level *l = f->levels + p->level;
    f->places[p->previous].next = l->first = p->next;
    f->places[p->next].previous = p->previous;
    l->count--;
    change_load(f, p->level, -p->width);
    p->left_level = p->level;
    p->may_return = f->step + 3 + below(&f->random, 8);
    put(f, piece, level);
}

/* The sets that may go from one level to another, the empty one first. */
static inline void list_subsets(Fit *f, i64 from, i64 to, Subsets *s) {
    Level *l = f->levels + from;
    int count = 1;
    s->pieces[0][0] = s->pieces[0][1] = -1, s->here[0] = s->there[0] = 0;
    i64 piece = l->first;
    for (i64 i = min64(l->count, PIECES_SEEN); i > 0; i--, piece = f->places[piece].next) {
        const Place *p = f->places + piece;
        i64 there = width_in(f, piece, to);
        s->pieces[count][0] = (int32_t)piece, s->pieces[count][1] = -1;
        s->here[count] = (double)p->width, s->there[count] = (double)there;
        count += (there != NO_FIT) & ((p->left_level != to) | (p->may_return <= f->step));
    }
    if (l->count > PIECES_SEEN) l->first = f->places[piece].previous;
    for (int singles = count, a = 1; a < singles; a++)
        for (int b = a + 1; b < singles; b++, count++) {
            s->pieces[count][0] = s->pieces[a][0], s->pieces[count][1] = s->pieces[b][0];
            s->here[count] = s->here[a] + s->here[b], s->there[count] = s->there[a] + s->there[b];
        }
    s->count = count;
}

/* The weighted overflow of two levels, which are so far `over` before they take each set. */
static inline double cost_of(const Subsets *take, int t, const double *over, const Level *A, const Level *B) {
    double a = over[0] + take->there[t], b = over[1] - take->here[t];
    return A->weight * (a > 0 ? a : 0) + B->weight * (b > 0 ? b : 0);
}

/* One step. Returns the work that it took. */
VECTORISED static i64 relieve(Fit *f, i64 a) {
    Subsets give, take = {0};
    int32_t given[2] = {-1, -1}, taken[2] = {-1, -1};
    const Level *A = f->levels + a;
    i64 partner = -1, ties = 0, work = 0, seen = min64(f->level_count, LEVELS_SEEN);
    double best = 0;
    for (i64 i = 0; i < seen; i++) {
        i64 b = i;
        if (f->level_count > seen) { /* levels come by height, and near ones have most to offer */
            i64 reach = min64(f->level_count, (i64)8 << below(&f->random, 6));
            b = a - reach + below(&f->random, 2 * reach + 1);
        }
        if (b == a || b < 0 || b >= f->level_count) continue;
        const Level *B = f->levels + b;
        double now = A->weight * overflow(f, A->load) + B->weight * overflow(f, B->load);
        if (-now > best) continue;
        list_subsets(f, a, b, &give), work += 30 + 4 * give.count;
        if (give.count < 2) continue;
        list_subsets(f, b, a, &take), work += 4 * take.count + give.count * (6 + take.count / 6);
        for (int g = 1; g < give.count; g++) {
            double over[] = {A->load - f->roll - give.here[g], B->load - f->roll + give.there[g]};
            /* Few are as good as the best, and all lanes can find that out at once. */
            u64 good = 0;
            for (i64 t = 0; t < (take.count + 7) / 8 * 8; t++)
                good |= (u64)(cost_of(&take, (int)t, over, A, B) - now <= best) << t;
            for (good &= ((u64)1 << take.count) - 1; good; good &= good - 1, work += 5) {
                int t = __builtin_ctzll(good);
                double change = cost_of(&take, t, over, A, B) - now;
                if (change > best) continue;
                ties = change < best ? 1 : ties + 1;
                best = change;
                if (ties > 1 && below(&f->random, ties)) continue;
                partner = b, memcpy(given, give.pieces[g], sizeof given), memcpy(taken, take.pieces[t], sizeof taken);
            }
        }
    }
    for (int i = 0; i < 2; i++) {
        if (given[i] >= 0) move(f, given[i], partner);
        if (taken[i] >= 0) move(f, taken[i], a);
    }
    if (best == 0 && A->load > f->roll && (f->levels[a].weight *= 1.2) > 300)
        for (i64 level = 0; level < f->level_count; level++) f->levels[level].weight = 1;
    return work + 30;
}

/* Put a piece where it overflows least, and among equals in the lowest level. */
static int place_anywhere(Fit *f, i64 piece) {
    i64 best = -1, least = NO_FIT / 2;
    for (i64 level = 0; level < f->level_count; level++) {
        i64 over = overflow(f, f->levels[level].load + width_in(f, piece, level));
        if (over <= least) least = over, best = level;
    }
    if (best >= 0) put(f, piece, best);
    return best >= 0;
}

/* `heights` fall. `level_of` has each piece's level, or -1; it is overwritten with the last state.
 * Takes from `work`, and returns the number of levels that still overflow. */
EXPORT i64 fit(i64 count, const Piece *pieces, i64 *level_of, i64 level_count, const i64 *heights,
               i64 roll, i64 trim, i64 seed, i64 *work) {
    Fit f = {
        .pieces = pieces, .level_count = level_count, .roll = roll, .trim = trim, .random = seed,
        .places = calloc(count + 1, sizeof(Place)),
        .levels = calloc(level_count + 1, sizeof(Level)),
        .overflowing = calloc(level_count + 1, sizeof(i64)),
    };
    i64 left = NO_MEMORY;
    if (f.places && f.levels && f.overflowing) {
        int placed = 1;
        for (i64 level = 0; level < level_count; level++)
            f.levels[level] = (Level){.height = heights[level], .weight = 1};
        for (i64 piece = 0; piece < count; piece++) {
            if (level_of[piece] >= 0 && width_in(&f, piece, level_of[piece]) != NO_FIT)
                put(&f, piece, level_of[piece]);
            else level_of[piece] = -1;
        }
        for (i64 piece = 0; piece < count; piece++)
            if (level_of[piece] < 0) placed &= place_anywhere(&f, piece);
        /* Every third step stirs a level that fits, or the full ones would never change. */
        for (; placed && f.overflows && *work > 0; f.step++)
            *work -= relieve(&f, f.step % 3 ? f.overflowing[below(&f.random, f.overflows)]
                                            : below(&f.random, level_count));
        for (i64 piece = 0; placed && piece < count; piece++) level_of[piece] = f.places[piece].level;
        left = placed ? f.overflows : TOO_MANY;
    }
    free(f.places);
    free(f.levels);
    free(f.overflowing);
    return left;
}
