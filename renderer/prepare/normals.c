#include "renderer/prepare/normals.h"

#include <string.h>

#include "renderer/base/sets.h"

struct vec3 surface_given_normal(const struct surface *surface, uint32_t corner) {
    if (!surface->normals)
        return (struct vec3){0};
    /* Simplifying may fold a face over, but its normals are still right. */
    if (surface->given_normals)
        return surface->normals[surface->corners[corner]];
    const uint32_t *vertices = &surface->corners[corner - corner % 3];
    struct vec3 sum = add3(add3(surface->normals[vertices[0]], surface->normals[vertices[1]]),
                           surface->normals[vertices[2]]);
    float side = dot3(sum, surface->mesh.planes[corner / 3].normal) < 0 ? -1 : 1;
    return scale3(surface->normals[vertices[corner % 3]], side);
}

/* True normals lie near the faces' own; zeroed, constant or rotated ones do not. */
static bool normals_fit(const struct surface *surface, uint32_t first, uint32_t end) {
    double area = 0, misfit_area = 0;
    for (uint32_t corner = 3 * first; corner < 3 * end; corner++) {
        struct vec3 normal = surface_given_normal(surface, corner);
        if (dot3(normal, normal) == 0)
            continue;
        area += surface->areas[corner / 3];
        if (dot3(normal, surface->mesh.planes[corner / 3].normal) < 0.3f)
            misfit_area += surface->areas[corner / 3];
    }
    return misfit_area <= 0.1 * area;
}

void surface_check_normals(struct surface *surface) {
    uint32_t count = surface->normals ? surface->mesh.face_count : 0;
    for (uint32_t first = 0, end; first < count; first = end) {
        const struct scene_item *item = surface_item(surface, first);
        for (end = first + 1; end < count && surface_item(surface, end) == item;)
            end++;
        /* Normals written out in the job are meant, however odd. */
        if (surface_is_exact(surface, first) || item->spec->source.kind == SOURCE_INLINE ||
            normals_fit(surface, first, end))
            continue;
        const uint32_t *starts = &surface->item_starts[item - surface->scene->items];
        memset(surface->normals + starts[0], 0, (starts[1] - starts[0]) * sizeof *surface->normals);
    }
}

/* acos within 1%, which is plenty for a weight. */
static float rough_angle(float cosine) {
    float size = lesser(fabsf(cosine), 1);
    float angle = sqrtf(1 - size) * (1.5708f - 0.1756f * size);
    return cosine < 0 ? (float)M_PI - angle : angle;
}

/* Weighted by area as well as angle, so that a large flat face is not bent by its small fillet. */
static void add_face_normal(const struct surface *surface, struct wedges *wedges, uint32_t face) {
    struct vec3 sides[3], normal = surface->mesh.planes[face].normal;
    for (uint32_t i = 0; i < 3; i++)
        sides[i] = unit3(sub3(surface_point(surface, 3 * face + (i + 1) % 3),
                              surface_point(surface, 3 * face + i)));
    bool exact = surface_is_exact(surface, face);
    for (uint32_t i = 0; i < 3; i++) {
        struct vec3 *sum = &wedges->normals[wedges->of_corner[3 * face + i]];
        float weight = surface->areas[face] * rough_angle(-dot3(sides[i], sides[(i + 2) % 3]));
        struct vec3 given = exact ? surface_given_normal(surface, 3 * face + i) : (struct vec3){0};
        *sum = add_scaled3(*sum, dot3(given, given) > 0 ? given : normal, weight * 1e6f + 1e-12f);
    }
}

static uint32_t group_corners(struct surface *surface, uint32_t *sets, bool across_creases) {
    const struct mesh *mesh = &surface->mesh;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t twin = mesh->twins[edge];
        if (twin != NO_INDEX && (across_creases || !mesh->edge_flags[edge]) &&
            surface->ends[twin] != surface->ends[edge])
            sets_join(sets, edge, next_half_edge(twin));
        task_spend(surface->task, 2);
    }
    return sets_number(sets, 3 * mesh->face_count);
}

struct wedges surface_find_wedges(struct surface *surface, bool across_creases) {
    const struct mesh *mesh = &surface->mesh;
    struct wedges wedges = {.of_corner = sets_create(surface->task, 3 * mesh->face_count)};
    wedges.count = group_corners(surface, wedges.of_corner, across_creases);
    wedges.normals = task_zeroed(surface->task, wedges.count, sizeof *wedges.normals);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        add_face_normal(surface, &wedges, face);
        task_spend(surface->task, 10);
    }
    for (uint32_t wedge = 0; wedge < wedges.count; wedge++) {
        struct vec3 normal = unit3(wedges.normals[wedge]);
        wedges.normals[wedge] = dot3(normal, normal) > 0.5f ? normal : (struct vec3){0, 0, 1};
    }
    bool any_scan = false;
    for (uint32_t face = 0; face < mesh->face_count && !any_scan; face++)
        any_scan = surface_is_scanned(surface, face);
    if (any_scan)
        surface_denoise_normals(surface, &wedges);
    wedges.calm_normals = any_scan ? surface_calm_normals(surface, &wedges) : wedges.normals;
    return wedges;
}

void wedges_finish(struct wedges *wedges) {
    if (wedges->calm_normals != wedges->normals)
        pool_free(wedges->calm_normals);
    pool_free(wedges->normals);
    pool_free(wedges->of_corner);
}
