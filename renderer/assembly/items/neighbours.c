#include "renderer/assembly/items/neighbours.h"

#include <stdlib.h>

struct entry {
    double start;
    uint32_t place;
};

static int compare_entries(const void *left, const void *right) {
    const struct entry *a = left, *b = right;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

/* The one along which the fewest overlap. */
static int sweep_axis(const struct tree *tree, const node_list *nodes) {
    struct bounds whole = EMPTY_BOUNDS;
    double depths[3] = {0};
    for (size_t i = 0; i < nodes->count; i++) {
        const struct bounds *bounds = &tree->nodes[nodes->items[i]].bounds;
        bounds_merge(&whole, bounds);
        for (int axis = 0; axis < 3; axis++)
            depths[axis] += bounds->max[axis] - bounds->min[axis];
    }
    int best = 0;
    for (int axis = 1; axis < 3; axis++)
        if (depths[axis] * (whole.max[best] - whole.min[best]) <
            depths[best] * (whole.max[axis] - whole.min[axis]))
            best = axis;
    return best;
}

void visit_neighbours(const struct tree *tree, const node_list *nodes, double margin,
                      void (*visit)(void *context, uint32_t first, uint32_t second),
                      void *context) {
    int axis = sweep_axis(tree, nodes);
    struct entry *entries = task_alloc(tree->task, nodes->count, sizeof *entries);
    for (uint32_t i = 0; i < nodes->count; i++)
        entries[i] = (struct entry){tree->nodes[nodes->items[i]].bounds.min[axis], i};
    qsort(entries, nodes->count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < nodes->count; i++) {
        const struct bounds *own = &tree->nodes[nodes->items[entries[i].place]].bounds;
        for (size_t k = i + 1; k < nodes->count && entries[k].start <= own->max[axis] + margin;
             k++, task_spend(tree->task, 4))
            if (bounds_meet(own, &tree->nodes[nodes->items[entries[k].place]].bounds, margin))
                visit(context, entries[i].place, entries[k].place);
    }
    pool_free(entries);
}
