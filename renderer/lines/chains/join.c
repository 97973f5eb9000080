/* Joins chains end to end. End e belongs to chain e / 2, and is its last point if e is odd. */
#include "renderer/base/hash_table.h"
#include "renderer/base/math/noise.h"
#include "renderer/lines/chains/chains.h"

/* Where more ends than this crowd together, the rest are not considered. */
enum { MOST_CANDIDATES = 48 };

struct end {
    struct vec2 at, heading; /* the heading leads out of the chain */
    float reach;             /* the widest gap it may bridge */
    uint32_t part;
    uint32_t class; /* only ends of one class and part join */
    uint32_t next;  /* in its cell */
    uint32_t best, partner;
};

struct joiner {
    struct task *task;
    const struct chains *chains;
    struct end *ends;
    uint32_t count;
    struct hash_table cells; /* numbers each cell and class that holds an end */
    uint32_t *heads;         /* by that number: the first end of its list */
    float per_pixel;         /* cells */
};

static float reach_of(const struct chain *chain, const struct ink *ink) {
    if (!ink)
        return LINES.same_point;
    float width = chain_width(chain, ink);
    if (chain->traits & TRAIT_ORGANIC)
        return clamp(LINES.organic_gap * width, 1.5f, LINES.widest_organic_gap * ink->size + 1.5f);
    return chain->traits & TRAIT_CURVED
               ? clamp(LINES.curved_gap * width, 1, LINES.widest_curved_gap * ink->size + 1)
               : LINES.straight_gap;
}

static struct end end_of(const struct chains *chains, uint32_t number, const struct ink *ink) {
    const struct chain *chain = &chains->list.items[number / 2];
    const struct vec2 *points = &chains->points.items[chain->first];
    struct vec2 at = points[number % 2 ? chain->count - 1 : 0], inner = at;

    for (uint32_t i = 1; i < chain->count && distance2(at, inner) < LINES.heading_length; i++)
        inner = points[number % 2 ? chain->count - 1 - i : i];
    return (struct end){at,
                        unit2(sub2(at, inner)),
                        reach_of(chain, ink),
                        chain->part,
                        chain->kind << 8 | (chain->traits & TRAIT_HIDDEN),
                        NO_INDEX,
                        NO_INDEX,
                        NO_INDEX};
}

static int cell_of(const struct joiner *joiner, float coordinate) {
    float cells = coordinate * joiner->per_pixel + 0.3f;
    return (int)cells - (cells < 0);
}

/* Cells with equal hashes share a list, which is harmless: cost_of_joining checks each end. */
static struct hash_probe probe_cell(const struct joiner *joiner, int column, int row,
                                    uint32_t class) {
    return hash_probe(&joiner->cells, hash_numbers(column, row, class));
}

static float cost_of_joining(const struct joiner *joiner, uint32_t from, uint32_t to) {
    const struct end *a = &joiner->ends[from], *b = &joiner->ends[to];
    struct vec2 gap = sub2(b->at, a->at);
    float reach = greater(a->reach, b->reach);
    if ((to == from) | (b->partner != NO_INDEX) | (a->class != b->class) | (a->part != b->part) |
        (dot2(gap, gap) > reach * reach))
        return INFINITY;
    float distance = length2(gap), turn_cost = 1 + dot2(a->heading, b->heading);
    if (to == (from ^ 1) && joiner->chains->list.items[from / 2].count < 4)
        return INFINITY;
    /* Two lines that end side by side are not one line. */
    if (distance > LINES.straight_gap && turn_cost > LINES.side_by_side)
        return INFINITY;
    return turn_cost + distance / reach * (distance > LINES.same_point);
}

static uint32_t best_partner(const struct joiner *joiner, uint32_t from) {
    const struct end *end = &joiner->ends[from];
    uint32_t best = NO_INDEX;
    float lowest = INFINITY;
    int left = cell_of(joiner, end->at.x - end->reach),
        right = cell_of(joiner, end->at.x + end->reach),
        bottom = cell_of(joiner, end->at.y + end->reach);
    for (int row = cell_of(joiner, end->at.y - end->reach); row <= bottom; row++)
        for (int column = left; column <= right; column++) {
            struct hash_probe probe = probe_cell(joiner, column, row, end->class);
            uint32_t cell, other = hash_next(&probe, &cell) ? joiner->heads[cell] : NO_INDEX;
            for (int tried = 0; other != NO_INDEX && tried < MOST_CANDIDATES;
                 tried++, other = joiner->ends[other].next) {
                float cost = cost_of_joining(joiner, from, other);
                best = cost < lowest ? other : best;
                lowest = lesser(cost, lowest);
            }
        }
    task_spend(joiner->task, 30);
    return best;
}

static void link_ends(struct end *ends, uint32_t a, uint32_t b) {
    ends[a].partner = b;
    ends[b].partner = a;
}

/* First the ends that are each other's best choice, then whatever is left. */
static void pair_ends(struct joiner *joiner) {
    struct end *ends = joiner->ends;
    for (uint32_t i = 0; i < joiner->count; i++)
        if (!joiner->chains->list.items[i / 2].closed)
            ends[i].best = best_partner(joiner, i);
    for (uint32_t i = 0; i < joiner->count; i++)
        if (ends[i].best != NO_INDEX && ends[ends[i].best].best == i)
            link_ends(ends, i, ends[i].best);
    for (uint32_t i = 0; i < joiner->count; i++) {
        uint32_t other = ends[i].best != NO_INDEX && ends[i].partner == NO_INDEX
                             ? best_partner(joiner, i)
                             : NO_INDEX;
        if (other != NO_INDEX)
            link_ends(ends, i, other);
    }
}

/* Appends a chain, entered at `end`. Where it overlaps what is there, it does not double back. */
static void append(const struct joiner *joiner, uint32_t end, struct chain *into,
                   struct chains *joined) {
    const struct chain *chain = &joiner->chains->list.items[end / 2];
    const struct vec2 *points = &joiner->chains->points.items[chain->first];
    uint32_t skipped = 0;
    if (joined->points.count > into->first) {
        const struct end *previous = &joiner->ends[joiner->ends[end].partner];
        struct vec2 gap = sub2(joiner->ends[end].at, previous->at);
        skipped = length2(gap) <= LINES.same_point || dot2(gap, previous->heading) < 0;
    }
    for (uint32_t i = skipped; i < chain->count; i++)
        LIST_ADD(joiner->task, joined->points, points[end % 2 ? chain->count - 1 - i : i]);
    into->traits |= chain->traits;
}

static void walk(const struct joiner *joiner, uint32_t start, bool *done, struct chains *joined) {
    struct chain chain = joiner->chains->list.items[start / 2];
    chain.first = joined->points.count;
    uint32_t end = start;
    do {
        append(joiner, end, &chain, joined);
        done[end / 2] = true;
        end = joiner->ends[end ^ 1].partner;
    } while (end != NO_INDEX && end != start);
    if (end == start && joined->points.items) {
        struct vec2 first = joined->points.items[chain.first];
        joined->points.count -=
            distance2(first, joined->points.items[joined->points.count - 1]) <= LINES.same_point;
        LIST_ADD(joiner->task, joined->points, first);
        chain.closed = true;
    }
    chain.count = joined->points.count - chain.first;
    if (chain.count >= 2)
        LIST_ADD(joiner->task, joined->list, chain);
}

static void index_ends(struct joiner *joiner, const struct ink *ink) {
    float widest = 0.25f;
    for (uint32_t i = 0; i < joiner->count; i++) {
        joiner->ends[i] = end_of(joiner->chains, i, ink);
        widest = greater(widest, joiner->ends[i].reach);
    }
    joiner->per_pixel = 0.5f / widest;
    for (uint32_t i = 0; i < joiner->count; i++) {
        struct end *end = &joiner->ends[i];
        if (joiner->chains->list.items[i / 2].closed)
            continue;
        struct hash_probe probe =
            probe_cell(joiner, cell_of(joiner, end->at.x), cell_of(joiner, end->at.y), end->class);
        uint32_t cell = joiner->cells.count;
        if (!hash_next(&probe, &cell))
            hash_add(&joiner->cells, &probe, cell);
        end->next = joiner->heads[cell];
        joiner->heads[cell] = i;
    }
}

void chains_join(struct task *task, struct chains *chains, const struct ink *ink) {
    struct joiner joiner = {task, chains, .count = 2 * chains->list.count};
    joiner.ends = task_alloc(task, joiner.count, sizeof *joiner.ends);
    joiner.heads = task_unset_indices(task, joiner.count);
    hash_reserve(task, &joiner.cells, joiner.count);
    index_ends(&joiner, ink);
    pair_ends(&joiner);

    struct chains joined = {0};
    bool *done = task_zeroed(task, chains->list.count, sizeof *done);
    for (uint32_t end = 0; end < joiner.count; end++)
        if (!done[end / 2] && joiner.ends[end].partner == NO_INDEX)
            walk(&joiner, end, done, &joined);
    for (uint32_t end = 0; end < joiner.count; end += 2)
        if (!done[end / 2])
            walk(&joiner, end, done, &joined); /* only loops are left */
    pool_free(done);
    pool_free(joiner.ends);
    pool_free(joiner.heads);
    pool_free(joiner.cells.slots);
    chains_finish(chains);
    *chains = joined;
}
