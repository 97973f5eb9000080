/* A piece's outline along an axis, as a lathe would see it. */
#ifndef INKPOT_ASSEMBLY_ITEMS_HARDWARE_PROFILE_H
#define INKPOT_ASSEMBLY_ITEMS_HARDWARE_PROFILE_H

#include "renderer/assembly/items/hardware/surface.h"

/* A piece that is turned about an axis, or nearly so, as a hexagon nut is. In scene coordinates. */
struct hardware {
    struct point head; /* on the axis, at the end with the head or flange; else at either end */
    struct point direction; /* unit, from that end to the other: the way that a screw goes in */
    double length;          /* from end to end, with the head */
    double diameter;        /* of a screw's shank or a pin; else of the outside */
    double bore;            /* the diameter of a hole right through; 0 if it has none */
    double head_diameter, head_length; /* 0 if it has no head */
};

enum outline { OUTLINE_ROUND, OUTLINE_HEXAGON, OUTLINE_SQUARE };

struct profile {
    struct hardware hardware; /* its `diameter` is that of the body beyond any head */
    bool is_turned;           /* most of its slices are round, or regular polygons */
    enum outline outline;     /* of its head, if it has one */
    double across_flats;      /* of such a polygon */
    bool is_even;             /* the body has one diameter, but for a thread or a point */
    bool is_plain;            /* it is a cylinder or a tube, but for chamfers */
    bool is_solid;            /* the axis lies in the body's material */
    bool is_grooved;          /* the body has a waist, a thread or a knurl */
    bool has_recess;          /* a socket or a slot, at the head's end */
    bool is_countersunk, is_domed;
};

/* About the line through `centre` along `frame->w`. */
struct profile profile_measure(struct task *task, struct part_set set, struct point centre,
                               const struct basis *frame);

#endif
