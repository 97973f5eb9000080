/* What the planner moves: bodies, which are mostly the pieces of items, and their contacts. */
#ifndef INKPOT_ASSEMBLY_ORDER_BODIES_H
#define INKPOT_ASSEMBLY_ORDER_BODIES_H

#include "renderer/assembly/items/items.h"
#include "renderer/assembly/solids/solid.h"
#include "renderer/base/pair_map.h"

typedef LIST(uint32_t) index_list;

/* Over the items of a LIST. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define EACH(item, list)                                 \
    for (__typeof__(*(list).items) *item = (list).items; \
         item && item < (list).items + (list).count; item++)
// NOLINTEND(bugprone-macro-parentheses)

enum { CONTACT_POINTS = 32, CONTACT_AXES = 3, CONTACT_FLATS = 6 };

/* Where two bodies meet. */
struct interface {
    double gap;   /* the least; 0 if they overlap */
    double depth; /* of their seated overlap */
    double area;  /* a gap counts for less, the wider it is */
    bool is_fit;  /* one holds the other from opposite sides, as a bore, a slot or a pocket does */
    bool bears;   /* it is a fit or they are flush, and it is no mere graze */
    bool is_bridge; /* they lie near each other, and would otherwise touch nothing */
    struct point middle;
    struct point axes[CONTACT_AXES];   /* that it suggests moving along; or zero */
    struct point flats[CONTACT_FLATS]; /* the normals of its largest; or zero */
    int point_count;
    struct point points[CONTACT_POINTS];
};

/* One body's side of an interface. */
struct contact {
    uint32_t other;
    struct interface *interface;
    struct point push; /* the sum of area × this body's outward normal */
    double shared;     /* the share of this body's surface behind which both are solid */
    /* Of a body with an axis: */
    double sheathed;     /* the share of its length × circumference that the other lies round */
    bool passes_through; /* its shank is in the other, or its head bears on it */
    double along;        /* where that begins, from its head */
};

struct body {
    index_list parts;
    uint32_t piece; /* of its first part */
    uint32_t alike; /* equal for bodies that could take each other's place */
    uint32_t node;  /* the sub-assembly of the model that holds it, or NO_INDEX */
    enum item_kind kind;
    bool is_fixed;                   /* the job makes it the base */
    const struct hardware *hardware; /* NULL unless it is turned about an axis */
    struct bounds bounds;
    struct point centre; /* of its area */
    double area, size;   /* the size is √area */
    LIST(struct contact) contacts;

    /* From joints.h: */
    uint32_t host;            /* that it is set into before all else, or NO_INDEX */
    index_list before, after; /* the bodies that its joints put before it, and after it */
};

/* Its bodies are in an order that depends on their places, and not on the file's order. */
struct product {
    struct task *task;
    const struct part_table *table;
    const struct item_table *items;
    const struct solid *solids; /* by part */
    struct point up;
    bool lays_base_alone; /* in a step of its own, as a figure does */
    uint32_t count;
    struct body *bodies;
    uint32_t *body_of_part; /* NO_INDEX for one that is left out */
    struct box_tree tree;   /* of the bodies' bounds, in units of the table's radius */
    struct blocking *blocking;
};

/* Parts with equal `groups` are one body. One with NO_INDEX is left out. It finds no contacts. */
struct product product_create(struct task *task, const struct part_table *table,
                              const struct item_table *items, const uint32_t *groups,
                              struct point up);

/* Over the bodies that a box may meet as it goes `length` along a unit direction. */
struct box_walk product_walk(const struct product *product, const struct bounds *box,
                             struct point direction, double length);
bool product_walk_next(const struct product *product, struct box_walk *walk, uint32_t *body);

/* NULL if they do not touch. */
const struct contact *contact_between(const struct product *product, uint32_t body, uint32_t other);

/* The name of its item. */
const char *body_name(const struct product *product, uint32_t body);

/* Of the bodies' (u, v, w). */
struct bounds bodies_extent(const struct product *product, index_list bodies,
                            const struct basis *basis);

static inline bool body_is_fastener(const struct body *body) {
    return body->kind == ITEM_SCREW || body->kind == ITEM_NUT || body->kind == ITEM_WASHER;
}

/* `hardware` may be NULL. */
static inline bool hardware_is_along(const struct hardware *hardware, struct point direction) {
    return hardware && fabs(point_dot(hardware->direction, direction)) > 0.999;
}

/* A washer, a bearing, a spacer or a wheel. */
static inline bool body_is_ring(const struct body *body) {
    return body->hardware && body->hardware->bore > 0 && body->kind != ITEM_NUT &&
           body->kind != ITEM_INSERT && body->kind != ITEM_SCREW;
}

static inline index_list list_of_one(uint32_t *index) {
    return (index_list){index, 1, 1};
}

bool list_has(index_list list, uint32_t index);
void list_mark(index_list list, bool *marks, bool value);
void list_sort(index_list list);
index_list list_copy(struct task *task, index_list list);
void list_append(struct task *task, index_list *list, index_list more);

/* Whether a measure is the greater by more than sampling and rounding can cause. */
static inline bool clearly_exceeds(double a, double b) {
    return a > b + 0.01 * fabs(b);
}

#endif
