/*
 * Blurs a scan's normals, so that its tones are clean shapes and its outline is free of stubble.
 * Neighbours are mixed by mean value weights (Floater, 2003), which leave an even slope alone:
 * plain averages would print the irregular triangles into every border between tones.
 */
#include <string.h>

#include "renderer/prepare/normals.h"

/* Distances in mesh units. An outline must stay close to the real surface; shading need not. */
static const float CONTOUR_BLUR = 0.006f, CALM_BLUR = 0.033f;
/* Bounds the time, as faces × passes. */
static const double MOST_WORK = 1.6e6;
enum { FEWEST_PASSES_ALLOWED = 3 };

/* Weights by which a face's corners draw on its next and its previous corner. */
struct blurred_face {
    uint32_t wedges[3];
    float next[3], previous[3];
};

struct blur {
    struct task *task;
    LIST(struct blurred_face) faces;
    uint32_t wedge_count;
    double area;
};

static struct blurred_face weigh_face(const struct surface *surface, const struct wedges *wedges,
                                      uint32_t face) {
    struct blurred_face weighed;
    struct vec3 sides[3];
    float lengths[3];
    for (uint32_t i = 0; i < 3; i++) {
        sides[i] = sub3(surface_point(surface, 3 * face + (i + 1) % 3),
                        surface_point(surface, 3 * face + i));
        lengths[i] = length3(sides[i]) + 1e-12f;
    }
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t before = (i + 2) % 3;
        float product = lengths[i] * lengths[before];
        float half_tangent = 2 * surface->areas[face] /
                             greater(product - dot3(sides[i], sides[before]), 0.01f * product);
        weighed.wedges[i] = wedges->of_corner[3 * face + i];
        weighed.next[i] = half_tangent / lengths[i];
        weighed.previous[i] = half_tangent / lengths[before];
    }
    return weighed;
}

/* A pass spreads a normal by about half an edge, and the spread grows with the root of the passes.
 */
static int passes_for(const struct blur *blur, float distance) {
    double count = (double)blur->faces.count;
    return (int)fmin(distance * distance * count / blur->area,
                     fmax(MOST_WORK / count, FEWEST_PASSES_ALLOWED));
}

static void blur_normals(const struct blur *blur, struct vec3 *normals, int passes) {
    struct vec3 *sums = task_alloc(blur->task, blur->wedge_count, sizeof *sums);
    for (int pass = 0; pass < passes; pass++) {
        memset(sums, 0, blur->wedge_count * sizeof *sums);
        for (size_t i = 0; i < blur->faces.count; i++) {
            const struct blurred_face *face = &blur->faces.items[i];
            struct vec3 around[3] = {normals[face->wedges[0]], normals[face->wedges[1]],
                                     normals[face->wedges[2]]};
            for (int j = 0; j < 3; j++)
                sums[face->wedges[j]] = add_scaled3(
                    add_scaled3(sums[face->wedges[j]], around[(j + 1) % 3], face->next[j]),
                    around[(j + 2) % 3], face->previous[j]);
        }
        for (uint32_t wedge = 0; wedge < blur->wedge_count; wedge++)
            normals[wedge] = unit3(add_scaled3(normals[wedge], unit3(sums[wedge]), 4));
        task_check_time(blur->task);
    }
    pool_free(sums);
}

void surface_blur_scans(struct surface *surface, struct wedges *wedges) {
    struct blur blur = {.task = surface->task, .wedge_count = wedges->count};
    for (uint32_t face = 0; face < surface->mesh.face_count; face++)
        if (surface->shells[surface->face_shells[face]].scan && !surface_is_exact(surface, face)) {
            LIST_ADD(blur.task, blur.faces, weigh_face(surface, wedges, face));
            blur.area += surface->areas[face];
        }
    wedges->calm_normals = wedges->normals;
    if (blur.area > 0) {
        blur_normals(&blur, wedges->normals, passes_for(&blur, CONTOUR_BLUR));
        wedges->calm_normals = task_alloc(blur.task, wedges->count, sizeof(struct vec3));
        memcpy(wedges->calm_normals, wedges->normals, wedges->count * sizeof(struct vec3));
        blur_normals(&blur, wedges->calm_normals, passes_for(&blur, CALM_BLUR));
    }
    pool_free(blur.faces.items);
}
