/* Points that stand for a surface: spread evenly over it, and along its sharp edges. */
#ifndef INKPOT_ASSEMBLY_SOLIDS_PROBES_H
#define INKPOT_ASSEMBLY_SOLIDS_PROBES_H

#include "renderer/assembly/solids/box_tree.h"

struct probe {
    struct vec3 at, normal; /* the normal points outwards */
    float area;             /* that it stands for; very little, beside an edge */
};

enum { MAX_FLATS = 24 };

/* Areas gathered by their normals. Opposite ones are gathered together. */
struct flats {
    int count;
    struct flat {
        struct point normal;
        double area;
    } each[MAX_FLATS];
};

/* When all are taken, the smallest gives way (Metwally, Agrawal and El Abbadi, 2005). */
void flats_add(struct flats *flats, struct point normal, double area);
/* Puts the largest first. */
void flats_sort(struct flats *flats);

struct sampled_surface {
    LIST(struct probe) probes;
    double area, volume;
    struct vec3 centre;  /* of its area */
    struct vec3 axes[3]; /* the normal of its largest flat, and two across that; or zero */
    double sag;          /* how far its facets lie from the curved surfaces that they stand for */
    bool is_wound;       /* neighbouring triangles agree about which side is out */
};

/* The corners, three a triangle, lie within a radius of 1 of the origin. */
struct sampled_surface surface_sample(struct task *task, const struct vec3 *corners,
                                      uint32_t triangle_count);

#endif
