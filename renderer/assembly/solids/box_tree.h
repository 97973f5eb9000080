/* A hierarchy of bounding boxes, and a walk over those that a moving box meets. */
#ifndef INKPOT_ASSEMBLY_SOLIDS_BOX_TREE_H
#define INKPOT_ASSEMBLY_SOLIDS_BOX_TREE_H

#include "renderer/base/math/bounds.h"
#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"

struct box3 {
    struct vec3 low, high;
};

/* In depth-first order, so a node's first child follows it. */
struct box_node {
    struct box3 box;
    uint32_t after;        /* the first node that is not below it */
    uint32_t first, count; /* of `order`; 0 unless it is a leaf */
};

struct box_tree {
    LIST(struct box_node) nodes;
    uint32_t *order;
};

struct box_tree box_tree_create(struct task *task, const struct box3 *boxes, uint32_t count);

/* A box of half-size `pad`, whose middle runs along a line from `near` to `far`. */
struct box_walk {
    const struct box_tree *tree;
    struct vec3 origin, inverse, pad;
    float near, far;
    uint32_t node, next, end;
};

static inline struct vec3 vec3_of(struct point point) {
    return (struct vec3){point.x, point.y, point.z};
}

static inline struct box3 box3_of(const struct bounds *bounds) {
    return (struct box3){vec3_of(point_of(bounds->min)), vec3_of(point_of(bounds->max))};
}

static inline struct box3 box3_of_triangle(const struct vec3 at[3]) {
    return (struct box3){lesser3(at[0], lesser3(at[1], at[2])),
                         greater3(at[0], greater3(at[1], at[2]))};
}

static inline float finite_inverse(float value) {
    return 1 / (fabsf(value) < 1e-12f ? 1e-12f : value);
}

static inline struct box_walk box_walk(const struct box_tree *tree, struct box3 box,
                                       struct vec3 way, float near, float far) {
    return (struct box_walk){tree,
                             mix3(box.low, box.high, 0.5f),
                             {finite_inverse(way.x), finite_inverse(way.y), finite_inverse(way.z)},
                             scale3(sub3(box.high, box.low), 0.5f),
                             near,
                             .far = far};
}

static inline bool box_walk_meets(const struct box_walk *walk, const struct box3 *box) {
    struct vec3 a = times3(sub3(sub3(box->low, walk->pad), walk->origin), walk->inverse),
                b = times3(sub3(add3(box->high, walk->pad), walk->origin), walk->inverse),
                enter = lesser3(a, b), leave = greater3(a, b);
    return greater(greater(enter.x, enter.y), greater(enter.z, walk->near)) <=
           lesser(lesser(leave.x, leave.y), lesser(leave.z, walk->far));
}

/* The next box of a leaf that is met, though that box itself may not be. */
static inline bool box_walk_next(struct box_walk *walk, uint32_t *number) {
    while (walk->next == walk->end) {
        if (walk->node == walk->tree->nodes.count)
            return false;
        const struct box_node *node = &walk->tree->nodes.items[walk->node];
        bool meets = box_walk_meets(walk, &node->box);
        walk->node = meets ? walk->node + 1 : node->after;
        walk->next = node->first;
        walk->end = node->first + (meets ? node->count : 0);
    }
    *number = walk->tree->order[walk->next++];
    return true;
}

#endif
