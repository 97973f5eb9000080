/* Patches joined along their shared edges, with a division for each patch and each edge. */
#ifndef INKPOT_GEOMETRY_PATCHWORK_H
#define INKPOT_GEOMETRY_PATCHWORK_H

#include "renderer/base/limits.h"
#include "renderer/geometry/division.h"
#include "renderer/geometry/fineness.h"

/* The first two run along u, the others along v. */
enum patch_side { SIDE_V0, SIDE_V1, SIDE_U0, SIDE_U1, SIDE_COUNT };

/* An edge, as every patch that has it must cut it. */
struct patch_seam {
    struct cubic curve;
    struct division division;
    bool collapsed; /* to one point */
};

struct joined_patch {
    struct bicubic surface;
    struct division divisions[2]; /* along u and v */
    struct patch_seam *seams[SIDE_COUNT];
    bool reversed[SIDE_COUNT]; /* the seam runs against the patch's parameter */
};

/* Model coordinates are origin + size × ours, so no threshold depends on the model's units. */
struct patchwork {
    struct point origin;
    double size;
    uint32_t count;
    struct joined_patch *patches;
    struct patch_seam *seams;
};

/* Call patchwork_finish even if this fails. */
bool patchwork_init(struct patchwork *work, const struct model *source, struct fineness fineness,
                    const struct limits *limits, struct error *error);
void patchwork_finish(struct patchwork *work);

/* The patch's own parameter for the point at `t` on one of its seams. */
double patchwork_parameter(const struct joined_patch *patch, enum patch_side side, double t);

#endif
