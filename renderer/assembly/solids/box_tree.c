#include "renderer/assembly/solids/box_tree.h"

/* Past MOST_DEPTH, boxes are halved by number, which bounds the recursion. */
enum { LEAF_SIZE = 4, MOST_DEPTH = 40 };

struct builder {
    struct task *task;
    const struct box3 *boxes;
    struct box_tree tree;
};

static struct box3 box3_union(struct box3 a, struct box3 b) {
    return (struct box3){lesser3(a.low, b.low), greater3(a.high, b.high)};
}

/* Boxes are points of six coordinates, so that long ones are parted from short ones. */
static float coordinate(const struct box3 *box, int axis) {
    return component3(axis < 3 ? box->low : box->high, axis % 3);
}

/* At the middle of the coordinate that varies most. Returns how many come first. */
static uint32_t partition(const struct box3 *boxes, uint32_t *order, uint32_t count,
                          struct box3 outer, struct box3 inner) {
    int axis = 0;
    for (int i = 1; i < 6; i++)
        if (fabsf(coordinate(&outer, i) - coordinate(&inner, i)) >
            fabsf(coordinate(&outer, axis) - coordinate(&inner, axis)))
            axis = i;
    float middle = (coordinate(&outer, axis) + coordinate(&inner, axis)) / 2;
    uint32_t below = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t number = order[i];
        if (coordinate(&boxes[number], axis) < middle) {
            order[i] = order[below];
            order[below++] = number;
        }
    }
    return below > 0 && below < count ? below : count / 2;
}

static void build(struct builder *builder, uint32_t first, uint32_t count, int depth) {
    struct box_tree *tree = &builder->tree;
    uint32_t *order = tree->order + first, node = tree->nodes.count;
    struct box3 outer = builder->boxes[order[0]], inner = outer;
    for (uint32_t i = 1; i < count; i++) {
        const struct box3 *box = &builder->boxes[order[i]];
        outer = box3_union(outer, *box);
        inner = (struct box3){greater3(inner.low, box->low), lesser3(inner.high, box->high)};
    }
    task_spend(builder->task, 4 * (uint64_t)count);
    LIST_ADD(builder->task, tree->nodes,
             (struct box_node){outer, 0, first, count > LEAF_SIZE ? 0 : count});
    if (count > LEAF_SIZE) {
        uint32_t half =
            depth < MOST_DEPTH ? partition(builder->boxes, order, count, outer, inner) : count / 2;
        build(builder, first, half, depth + 1);
        build(builder, first + half, count - half, depth + 1);
    }
    tree->nodes.items[node].after = tree->nodes.count;
}

struct box_tree box_tree_create(struct task *task, const struct box3 *boxes, uint32_t count) {
    struct builder builder = {task, boxes, {.order = task_alloc(task, count, sizeof(uint32_t))}};
    for (uint32_t i = 0; i < count; i++)
        builder.tree.order[i] = i;
    if (count)
        build(&builder, 0, count, 0);
    return builder.tree;
}
