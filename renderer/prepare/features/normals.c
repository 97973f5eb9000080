#include "renderer/prepare/features/normals.h"

#include <string.h>

#include "renderer/base/sets.h"
#include "renderer/prepare/features/normal_filter.h"

/* These keep a sum over tiny faces, or over slivers alone, clear of underflow. */
static const float WEIGHT_SCALE = 1e6f, LEAST_WEIGHT = 1e-12f;

struct vec3 given_normal(const struct mesh_builder *builder, uint32_t corner) {
    if (!builder->normals)
        return (struct vec3){0};
    /* Simplifying may fold a face over, but its normals are still right. */
    if (builder->source)
        return builder->normals[builder->corners[corner]];
    const uint32_t *vertices = &builder->corners[corner - corner % 3];
    struct vec3 sum = add3(add3(builder->normals[vertices[0]], builder->normals[vertices[1]]),
                           builder->normals[vertices[2]]);
    float side = dot3(sum, builder->mesh.planes[corner / 3].normal) < 0 ? -1 : 1;
    return scale3(builder->normals[vertices[corner % 3]], side);
}

/* True normals lie near the faces' own; zeroed, constant or rotated ones do not. */
static bool normals_fit(const struct mesh_builder *builder) {
    double area = 0, misfit_area = 0;
    for (uint32_t corner = 0; corner < 3 * builder->mesh.face_count; corner++) {
        struct vec3 normal = given_normal(builder, corner);
        if (dot3(normal, normal) == 0)
            continue;
        area += builder->areas[corner / 3];
        if (dot3(normal, builder->mesh.planes[corner / 3].normal) < PREPARE.misfit_cosine)
            misfit_area += builder->areas[corner / 3];
    }
    return misfit_area <= PREPARE.misfit_share * area;
}

/* Normals written out in the job are meant, however odd. */
void check_given_normals(struct mesh_builder *builder) {
    if (!builder->normals || has_exact_normals(builder) ||
        builder->item.spec->source.kind == SOURCE_INLINE || normals_fit(builder))
        return;
    pool_free(builder->normals);
    builder->normals = NULL;
}

/* acos within 1%, which is plenty for a weight. */
static float rough_angle(float cosine) {
    float size = lesser(fabsf(cosine), 1);
    float angle = sqrtf(1 - size) * (1.5708f - 0.1756f * size);
    return cosine < 0 ? (float)M_PI - angle : angle;
}

/* Weighted by area as well as angle, so that a large flat face is not bent by its small fillet. */
static void add_face_normal(const struct mesh_builder *builder, struct wedges *wedges,
                            uint32_t face) {
    struct vec3 sides[3], normal = builder->mesh.planes[face].normal;
    for (uint32_t i = 0; i < 3; i++)
        sides[i] = unit3(sub3(corner_position(builder, 3 * face + (i + 1) % 3),
                              corner_position(builder, 3 * face + i)));
    bool exact = has_exact_normals(builder);
    for (uint32_t i = 0; i < 3; i++) {
        struct vec3 *sum = &wedges->normals[wedges->of_corner[3 * face + i]];
        float weight = builder->areas[face] * rough_angle(-dot3(sides[i], sides[(i + 2) % 3]));
        struct vec3 given = exact ? given_normal(builder, 3 * face + i) : (struct vec3){0};
        *sum = add_scaled3(*sum, dot3(given, given) > 0 ? given : normal,
                           weight * WEIGHT_SCALE + LEAST_WEIGHT);
    }
}

/* A scan's triangles are many and much alike, so their angles are not worth working out. */
static void add_scanned_normal(const struct mesh_builder *builder, struct wedges *wedges,
                               uint32_t face) {
    float weight = builder->areas[face] * WEIGHT_SCALE + LEAST_WEIGHT;
    struct vec3 normal = scale3(builder->mesh.planes[face].normal, weight);
    for (uint32_t corner = 3 * face; corner < 3 * face + 3; corner++) {
        uint32_t wedge = wedges->of_corner[corner];
        wedges->normals[wedge] = add3(wedges->normals[wedge], normal);
        wedges->scanned_areas[wedge] += weight;
    }
}

static bool joins_wedges(const struct mesh_builder *builder, uint32_t edge, bool across_creases) {
    uint32_t twin = builder->mesh.twins[edge];
    return twin != NO_INDEX && (across_creases || !builder->mesh.edge_flags[edge]) &&
           builder->ends[twin] != builder->ends[edge];
}

/* Marks the points that may have several wedges: where a line ends, or two shells touch. NULL if
 * none. */
static uint8_t *find_split_points(struct mesh_builder *builder) {
    const struct mesh *mesh = &builder->mesh;
    uint8_t *split = task_zeroed(builder->task, mesh->point_count, 1);
    uint32_t *shells =
        builder->mesh.shell_count > 1 ? task_unset_indices(builder->task, mesh->point_count) : NULL;
    bool any = false;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t point = builder->ends[edge], shell = builder->face_shells[edge / 3];
        bool touches = shells && shells[point] != NO_INDEX && shells[point] != shell;
        if (shells)
            shells[point] = shell;
        if (touches || mesh->edge_flags[edge] ||
            (builder->mesh.shells[shell].two_sided && !joins_wedges(builder, edge, true)))
            split[point] = 1;
        any |= split[point];
    }
    pool_free(shells);
    if (!any)
        pool_free(split);
    return any ? split : NULL;
}

/* A point's first wedge has the point's own number. */
static void number_wedges(struct mesh_builder *builder, struct wedges *wedges,
                          bool across_creases) {
    const struct mesh *mesh = &builder->mesh;
    uint32_t corner_count = 3 * mesh->face_count;
    wedges->count = mesh->point_count;
    wedges->of_corner = task_alloc(builder->task, corner_count, sizeof *wedges->of_corner);
    memcpy(wedges->of_corner, builder->ends, corner_count * sizeof *wedges->of_corner);
    uint8_t *split = find_split_points(builder);
    if (!split)
        return;
    uint32_t *sets = sets_create(builder->task, corner_count);
    for (uint32_t edge = 0; edge < corner_count; edge++)
        if (split[builder->ends[edge]] && joins_wedges(builder, edge, across_creases))
            sets_join(sets, edge, next_half_edge(mesh->twins[edge]));
    task_check_time(builder->task);
    enum { UNNUMBERED = 1, NUMBERED };
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        uint32_t point = builder->ends[corner],
                 first = split[point] ? sets_find(sets, corner) : corner;
        if (first != corner)
            wedges->of_corner[corner] = wedges->of_corner[first];
        else if (split[point] == NUMBERED)
            wedges->of_corner[corner] = wedges->count++;
        else if (split[point] == UNNUMBERED)
            split[point] = NUMBERED;
    }
    pool_free(sets);
    pool_free(split);
}

struct wedges find_wedges(struct mesh_builder *builder, bool across_creases) {
    struct wedges wedges;
    number_wedges(builder, &wedges, across_creases);
    wedges.normals = task_zeroed(builder->task, wedges.count, sizeof *wedges.normals);
    wedges.scanned_areas = task_zeroed(builder->task, wedges.count, sizeof *wedges.scanned_areas);
    bool any_scan = false;
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        bool scanned = face_is_scanned(builder, face);
        if (scanned)
            add_scanned_normal(builder, &wedges, face);
        else
            add_face_normal(builder, &wedges, face);
        any_scan |= scanned;
        task_spend(builder->task, 10);
    }
    for (uint32_t wedge = 0; wedge < wedges.count; wedge++) {
        struct vec3 normal = unit3(wedges.normals[wedge]);
        wedges.normals[wedge] = dot3(normal, normal) > 0.5f ? normal : (struct vec3){0, 0, 1};
    }
    if (any_scan)
        denoise_normals(builder, &wedges);
    wedges.filtered_normals = any_scan ? filter_normals(builder, &wedges) : wedges.normals;
    return wedges;
}

void wedges_finish(struct wedges *wedges) {
    if (wedges->filtered_normals != wedges->normals)
        pool_free(wedges->filtered_normals);
    pool_free(wedges->normals);
    pool_free(wedges->scanned_areas);
    pool_free(wedges->of_corner);
}
