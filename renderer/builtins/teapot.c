/*
 * The control points are Martin Newell's, at the familiar three quarters of his pot's height, as
 * Frank Crow published them in "The Origins of the Teapot" (1987).
 */
#include "renderer/builtins/teapot.h"

/* A row of control points round a quarter turn: (r, 0), (r, -handle), (handle, -r), (0, -r). */
struct ring {
    double radius, handle, z;
};

/* A row of control points round half of a tube, from (x0, z0) out to -y and back to (x1, z1). */
struct arch {
    double x0, z0, x1, z1, y;
};

/* Four rows make a patch, and the next patch starts from the last of them. */
static const struct ring rim_and_body[] = {
    {1.4, 0.784, 2.4},   {1.3375, 0.749, 2.53125}, {1.4375, 0.805, 2.53125}, {1.5, 0.84, 2.4},
    {1.75, 0.98, 1.875}, {2, 1.12, 1.35},          {2, 1.12, 0.9},           {2, 1.12, 0.45},
    {1.5, 0.84, 0.225},  {1.5, 0.84, 0.15},
};
static const struct ring lid[] = {
    {0, 0, 3.15},       {0.8, 0.45, 3.15},  {0, 0, 2.85},      {0.2, 0.112, 2.7},
    {0.4, 0.224, 2.55}, {1.3, 0.728, 2.55}, {1.3, 0.728, 2.4},
};
static const struct ring bottom[] = {
    {1.5, 0.84, 0.15},
    {1.5, 0.84, 0.075},
    {1.425, 0.798, 0},
    {0, 0, 0},
};
static const struct arch handle[] = {
    {-1.6, 2.025, -1.5, 2.25, 0.3}, {-2.3, 2.025, -2.5, 2.25, 0.3},
    {-2.7, 2.025, -3, 2.25, 0.3},   {-2.7, 1.8, -3, 1.8, 0.3},
    {-2.7, 1.575, -3, 1.35, 0.3},   {-2.5, 1.125, -2.65, 0.9375, 0.3},
    {-2, 0.9, -1.9, 0.6, 0.3},
};
static const struct arch spout[] = {
    {1.7, 1.425, 1.7, 0.6, 0.66},       {2.6, 1.425, 3.1, 0.825, 0.66},
    {2.3, 2.1, 2.4, 2.025, 0.25},       {2.7, 2.4, 3.3, 2.4, 0.25},
    {2.8, 2.475, 3.525, 2.49375, 0.25}, {2.9, 2.475, 3.45, 2.5125, 0.15},
    {2.8, 2.4, 3.2, 2.4, 0.15},
};

static void set_point(double point[3], double x, double y, double z) {
    point[0] = x;
    point[1] = y;
    point[2] = z;
}

/* These two return the place for the next patch. */
static struct patch *revolve(const struct ring *rings, int bands, struct patch *patch) {
    static const double cosines[] = {1, 0, -1, 0}, sines[] = {0, -1, 0, 1};
    for (int n = 0; n < 4 * bands; n++, patch++) {
        double cosine = cosines[n % 4], sine = sines[n % 4];
        patch->order = 4;
        for (int i = 0; i < 16; i++) {
            const struct ring *ring = &rings[n / 4 * 3 + i / 4];
            const double reach[] = {ring->radius, ring->radius, ring->handle, 0};
            double x = reach[i % 4], y = -reach[3 - i % 4];
            set_point(patch->points[i], x * cosine - y * sine, x * sine + y * cosine, ring->z);
        }
    }
    return patch;
}

static struct patch *mirror(const struct arch *arches, int bands, struct patch *patch) {
    for (int n = 0; n < 2 * bands; n++, patch++) {
        bool far_half = n % 2;
        patch->order = 4;
        for (int i = 0; i < 16; i++) {
            const struct arch *arch = &arches[n / 2 * 3 + i / 4];
            int column = far_half ? 3 - i % 4 : i % 4;
            double y = column == 0 || column == 3 ? 0 : arch->y;
            set_point(patch->points[i], column < 2 ? arch->x0 : arch->x1, far_half ? y : -y,
                      column < 2 ? arch->z0 : arch->z1);
        }
    }
    return patch;
}

void teapot_patches(struct patch patches[TEAPOT_PATCHES]) {
    struct patch *next = revolve(rim_and_body, 3, patches);
    next = mirror(handle, 2, next);
    next = mirror(spout, 2, next);
    next = revolve(lid, 2, next);
    revolve(bottom, 1, next);
}
