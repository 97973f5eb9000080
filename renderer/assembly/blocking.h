/*
 * Which parts touch, and which block each other along an axis: the directional blocking graphs of
 * Wilson and Latombe, "Geometric reasoning about mechanical assembly" (1994), found with rays.
 */
#ifndef INKPOT_ASSEMBLY_BLOCKING_H
#define INKPOT_ASSEMBLY_BLOCKING_H

#include "renderer/assembly/rays.h"

enum { MAX_PART_AXES = 3 + MAX_OWN_AXES };

struct heading {
    uint32_t axis;
    int sense; /* 0 along the axis, 1 against it */
};

/* How another part obstructs this one along one axis. The arrays are indexed by the sense of its
 * motion. */
struct relation {
    uint32_t other;
    float blocked[2];   /* the share of the smaller outline that is blocked, in 2 × 2 rays */
    float grazed[2];    /* the share that is blocked on any ray */
    float contact[2];   /* the area that is in contact */
    float gap[2];       /* how far it goes before it is stopped; INFINITY if it never is */
    float clearance[2]; /* how far it goes to be past the other */
    bool embedded;      /* somewhere one lies within the solid of the other */
};

struct relations {
    struct relation *items;
    size_t count, capacity;
    bool known;
};

struct blocking_axis {
    struct basis basis;
    struct bounds *extents;      /* by part; found on demand */
    struct relations *relations; /* likewise */
};

struct blocking_part {
    struct part_geometry geometry;
    uint32_t axes[MAX_PART_AXES]; /* those that it may leave along; its own come first */
    int axis_count;
    bool in_bore; /* it is round, and held on its axis from all sides */
    LIST(uint32_t) touching;
};

struct blocking {
    struct task *task;
    uint32_t count;
    struct blocking_part *parts;
    LIST(struct blocking_axis) axes; /* x, y and z, then the parts' own */
    struct ray *rays[2];
    uint8_t *stopped;
    uint64_t work; /* steps spent on planning; unlike a clock, they run out repeatably */
};

void blocking_init(struct blocking *graph, struct task *task, const struct part_table *table);
void blocking_finish(struct blocking *graph);

/* Found on first use. Nothing more is found once the work has run out. */
struct relations blocking_relations(struct blocking *graph, uint32_t part, uint32_t axis);
const struct bounds *blocking_extent(struct blocking *graph, uint32_t part, uint32_t axis);

void blocking_spend(struct blocking *graph, uint64_t work);
bool blocking_exhausted(const struct blocking *graph);

static inline struct point heading_direction(const struct blocking *graph, struct heading heading) {
    return point_scale(graph->axes.items[heading.axis].basis.w, heading.sense ? -1 : 1);
}

#endif
