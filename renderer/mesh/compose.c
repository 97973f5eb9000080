#include "renderer/mesh/compose.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/base/parallel.h"

/* Copying fewer takes about as long as starting a thread. */
enum { FEWEST_FACES_TO_SHARE = 16384 };

/* Where a group's features lie in the list of its source, and where they go. */
struct feature_run {
    uint32_t from, to, count;
};

struct composer {
    struct task *task;
    const struct piece *pieces;
    struct mesh mesh;
    struct feature_run *features; /* by group */
};

struct mesh mesh_fitted_to(struct task *task, const struct bounds *bounds) {
    struct mesh mesh = {.radius = bounds_radius(bounds), .bounds = *bounds};
    for (int axis = 0; axis < 3; axis++)
        mesh.centre[axis] = bounds_centre(bounds, axis);
    if (mesh.radius > 1e-90 && mesh.radius < 1e90)
        return mesh;
    error_set(task->error, ERROR_BAD_MODEL,
              "The scene's size comes to %g, which cannot be drawn; check its transforms.",
              2 * mesh.radius);
    task_fail(task);
}

struct instance_map instance_map_between(const struct mesh *source, const struct instance *from,
                                         const struct mesh *target, const struct instance *to) {
    struct affine motion = affine_between(&from->transform, &to->transform);
    struct instance_map map = {source, target, to, .scale = source->radius / target->radius};
    for (int i = 0; i < 3; i++)
        point_store(point_of(motion.rows[i]), &map.turn[i].x);
    struct point centre = affine_apply(&motion, point_of(source->centre));
    point_store(point_scale(point_sub(centre, point_of(target->centre)), 1 / target->radius),
                &map.shift.x);
    return map;
}

void mesh_make_instance(struct task *task, struct mesh *shape, const struct instance *like) {
    struct instance instance = {like->shape,
                                like->part,
                                like->transform,
                                like->bounds,
                                {0, shape->vertex_count},
                                {0, shape->point_count},
                                {0, shape->region_count},
                                {0, shape->shell_count},
                                {0, shape->hole_fan_count},
                                {0, shape->group_count},
                                shape->face_count,
                                shape->machined_face_count,
                                shape->boundary_edges,
                                {0, shape->exact_count}};
    shape->instance_count = 1;
    shape->instances = task_copy(task, &instance, 1, sizeof instance);
    shape->instance_groups = task_alloc(task, shape->group_count, sizeof *shape->instance_groups);
    for (uint32_t i = 0; i < shape->group_count; i++) {
        shape->groups[i].instance = 0;
        shape->instance_groups[i] = shape->groups[i].rank = i;
    }
}

/* ---- where everything goes ---- */

static struct range take_range(struct task *task, uint32_t *total, uint32_t count) {
    if ((uint64_t)*total + count > INT32_MAX / 3) {
        error_set(task->error, ERROR_TOO_LARGE, "The scene has more faces than can be numbered.");
        task_fail(task);
    }
    *total += count;
    return (struct range){*total - count, count};
}

static void lay_out_instances(struct composer *composer) {
    struct task *task = composer->task;
    struct mesh *mesh = &composer->mesh;
    mesh->instances = task_alloc(task, mesh->instance_count, sizeof *mesh->instances);
    for (uint32_t i = 0; i < mesh->instance_count; i++) {
        const struct instance *from = composer->pieces[i].source,
                              *to = &composer->pieces[i].instance;
        mesh->instances[i] =
            (struct instance){to->shape,
                              to->part,
                              to->transform,
                              to->bounds,
                              take_range(task, &mesh->vertex_count, from->vertices.count),
                              take_range(task, &mesh->point_count, from->points.count),
                              take_range(task, &mesh->region_count, from->regions.count),
                              take_range(task, &mesh->shell_count, from->shells.count),
                              take_range(task, &mesh->hole_fan_count, from->hole_fans.count),
                              take_range(task, &mesh->group_count, from->groups.count),
                              from->face_count,
                              from->machined_face_count,
                              from->boundary_edges,
                              take_range(task, &mesh->exact_count, from->exact.count)};
        mesh->machined_face_count += from->machined_face_count;
        mesh->boundary_edges += from->boundary_edges;
    }
}

/* A material's groups together, to be drawn in one go, and caps last. Each shape has its own groups
 * in this order, so its faces keep theirs. */
static int compare_groups(const void *left, const void *right) {
    uint32_t keys[2][6];
    for (int i = 0; i < 2; i++) {
        const struct group *group = i ? right : left;
        memcpy(keys[i],
               (uint32_t[6]){group->item, group->is_cap, group->is_cap ? 0 : group->material,
                             group->is_cap ? 0 : group->part, group->instance, group->rank},
               sizeof keys[i]);
    }
    int key = 0;
    while (key < 5 && keys[0][key] == keys[1][key])
        key++;
    return (keys[0][key] > keys[1][key]) - (keys[0][key] < keys[1][key]);
}

/* How many of a mesh's features come before this face. */
static uint32_t features_before(const struct mesh *mesh, uint32_t face) {
    uint32_t low = 0, high = mesh->feature_count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (mesh->features[middle] < 3 * face)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void list_groups(struct composer *composer) {
    struct mesh *mesh = &composer->mesh;
    struct group *next = mesh->groups = task_alloc(composer->task, mesh->group_count, sizeof *next);
    for (uint32_t i = 0; i < mesh->instance_count; i++) {
        const struct piece *piece = &composer->pieces[i];
        for (uint32_t rank = 0; rank < piece->source->groups.count; rank++, next++) {
            *next = *instance_group(piece->mesh, piece->source, rank);
            next->instance = i;
            next->part += piece->instance.part - piece->source->part;
            next->scene_part += piece->instance.part - piece->source->part;
        }
    }
    qsort(mesh->groups, mesh->group_count, sizeof *mesh->groups, compare_groups);
}

static void lay_out_groups(struct composer *composer) {
    struct task *task = composer->task;
    struct mesh *mesh = &composer->mesh;
    mesh->instance_groups = task_alloc(task, mesh->group_count, sizeof *mesh->instance_groups);
    composer->features = task_alloc(task, mesh->group_count, sizeof *composer->features);
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        struct group *group = &mesh->groups[i];
        const struct mesh *source = composer->pieces[group->instance].mesh;
        uint32_t from = features_before(source, group->first),
                 count = features_before(source, group->first + group->count) - from;
        composer->features[i] = (struct feature_run){from, mesh->feature_count, count};
        mesh->feature_count += count;
        group->first = take_range(task, &mesh->face_count, group->count).first;
        mesh->instance_groups[mesh->instances[group->instance].groups.first + group->rank] = i;
    }
}

/* An optional array is there if any piece has it. */
static void allocate(struct composer *composer) {
    struct mesh *mesh = &composer->mesh;
    bool contours = false, filtered = false, uvs = false, colors = false, brep = false,
         sides = false;
    for (uint32_t i = 0; i < mesh->instance_count; i++) {
        const struct mesh *source = composer->pieces[i].mesh;
        contours |= source->contour_normals != source->normals;
        filtered |= source->filtered_normals != source->normals;
        uvs |= source->uvs != NULL;
        colors |= source->colors != NULL;
        brep |= source->brep_faces != NULL;
        sides |= source->one_sided != NULL;
    }
#define ALLOCATE(array, count, wanted, otherwise) \
    mesh->array = (wanted) ? task_alloc(composer->task, count, sizeof *mesh->array) : (otherwise)
#define REQUIRED(array, count) ALLOCATE(array, count, true, NULL)
    size_t vertices = mesh->vertex_count, faces = mesh->face_count;
    REQUIRED(positions, vertices), REQUIRED(normals, vertices);
    REQUIRED(points, vertices), REQUIRED(regions, vertices);
    ALLOCATE(contour_normals, vertices, contours, mesh->normals);
    ALLOCATE(filtered_normals, vertices, filtered, mesh->normals);
    ALLOCATE(uvs, vertices, uvs, NULL);
    ALLOCATE(colors, vertices, colors, NULL);
    ALLOCATE(brep_faces, vertices, brep, NULL);
    REQUIRED(indices, 3 * faces), REQUIRED(twins, 3 * faces), REQUIRED(edge_flags, 3 * faces);
    REQUIRED(two_sided, faces), REQUIRED(slivers, faces), REQUIRED(planes, faces);
    ALLOCATE(one_sided, faces, sides, NULL);
    REQUIRED(features, mesh->feature_count), REQUIRED(hole_fans, mesh->hole_fan_count);
    REQUIRED(region_table, mesh->region_count), REQUIRED(shells, mesh->shell_count);
    ALLOCATE(exact, mesh->exact_count, mesh->exact_count, NULL);
#undef REQUIRED
#undef ALLOCATE
}

/* ---- copying ---- */

/* Where the source lacks an array that the target has, each byte is `blank`. */
static void copy_run(void *to, size_t first, const void *from, struct range run, size_t size,
                     int blank) {
    if (to && from)
        memcpy((char *)to + first * size, (const char *)from + run.first * size, run.count * size);
    else if (to)
        memset((char *)to + first * size, blank, run.count * size);
}

/* The offset wraps round if it is negative. */
SIMD_CLONES static void copy_numbers(uint32_t *restrict to, const uint32_t *from, size_t count,
                                     uint32_t offset) {
    for (size_t i = 0; i < count; i++)
        to[i] = from[i] + offset;
}

SIMD_CLONES static void copy_points(struct instance_map map, struct vec3 *restrict to,
                                    const struct vec3 *from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] = map_point(&map, from[i]);
}

static void copy_directions(struct instance_map map, struct vec3 *to, const struct vec3 *from,
                            size_t count) {
    map.scale = 1;
    map.shift = (struct vec3){0};
    copy_points(map, to, from, count);
}

SIMD_CLONES static void copy_planes(struct instance_map map, struct plane *restrict to,
                                    const struct plane *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        struct vec3 normal = map_direction(&map, from[i].normal);
        to[i] = (struct plane){normal, map.scale * from[i].offset + dot3(normal, map.shift)};
    }
}

static void copy_vertices(const struct instance_map *map, const struct instance *from) {
    const struct mesh *in = map->source, *out = map->target;
    struct range run = from->vertices;
    uint32_t first = map->to->vertices.first;
    copy_points(*map, out->positions + first, in->positions + run.first, run.count);
    copy_directions(*map, out->normals + first, in->normals + run.first, run.count);
    if (out->contour_normals != out->normals)
        copy_directions(*map, out->contour_normals + first, in->contour_normals + run.first,
                        run.count);
    if (out->filtered_normals != out->normals)
        copy_directions(*map, out->filtered_normals + first, in->filtered_normals + run.first,
                        run.count);
    copy_run(out->uvs, first, in->uvs, run, sizeof *in->uvs, 0);
    copy_run(out->colors, first, in->colors, run, sizeof *in->colors, 0xff);
    copy_run(out->brep_faces, first, in->brep_faces, run, sizeof *in->brep_faces, 0);
    copy_numbers(out->points + first, in->points + run.first, run.count,
                 map->to->points.first - from->points.first);
    copy_numbers(out->regions + first, in->regions + run.first, run.count,
                 map->to->regions.first - from->regions.first);
}

static void copy_tables(const struct instance_map *map, const struct instance *from) {
    const struct mesh *in = map->source, *out = map->target;
    for (uint32_t i = 0; i < from->regions.count; i++) {
        struct region region = in->region_table[from->regions.first + i];
        region.shell += map->to->shells.first - from->shells.first;
        region.bulge *= map->scale;
        region.area *= map->scale * map->scale;
        region.area_vector =
            scale3(map_direction(map, region.area_vector), map->scale * map->scale);
        out->region_table[map->to->regions.first + i] = region;
    }
    for (uint32_t i = 0; i < from->shells.count; i++) {
        struct shell *shell = &out->shells[map->to->shells.first + i];
        *shell = in->shells[from->shells.first + i];
        shell->diameter *= map->scale;
    }
    for (uint32_t i = 0; i < from->hole_fans.count; i++)
        copy_points(*map, out->hole_fans[map->to->hole_fans.first + i].corners,
                    in->hole_fans[from->hole_fans.first + i].corners, 3);
}

static void copy_exact_shapes(const struct instance_map *map, const struct instance *from) {
    const struct mesh *in = map->source, *out = map->target;
    if (!from->exact.count)
        return;
    struct affine to_source = mesh_space_of(in), to_target = mesh_space_of(out),
                  motion = affine_between(&from->transform, &map->to->transform),
                  to_scene = affine_inverse(&to_source), moved = affine_product(&motion, &to_scene),
                  whole = affine_product(&to_target, &moved);
    for (uint32_t i = 0; i < from->exact.count; i++) {
        struct exact_shape *shape = &out->exact[map->to->exact.first + i];
        *shape = in->exact[from->exact.first + i];
        if (!exact_shape_map(shape, &whole))
            shape->kind = EXACT_BODY;
    }
}

/* Most twins are in the same group, and move with it. */
static void copy_twins(const struct instance_map *map, struct range faces, uint32_t first) {
    const uint32_t *from = map->source->twins + 3 * faces.first;
    uint32_t *to = map->target->twins + 3 * first;
    copy_numbers(to, from, (size_t)3 * faces.count, 3 * (first - faces.first));
    for (uint32_t i = 0; i < 3 * faces.count; i++)
        if (from[i] - 3 * faces.first >= 3 * faces.count)
            to[i] = from[i] == NO_INDEX ? NO_INDEX : 3 * map_face(map, from[i] / 3) + from[i] % 3;
}

static void copy_faces(const struct instance_map *map, struct range faces, uint32_t first,
                       uint32_t vertex_offset) {
    const struct mesh *in = map->source, *out = map->target;
    copy_numbers(out->indices + 3 * first, in->indices + 3 * faces.first, (size_t)3 * faces.count,
                 vertex_offset);
    copy_twins(map, faces, first);
    copy_planes(*map, out->planes + first, in->planes + faces.first, faces.count);
    copy_run(out->edge_flags, first, in->edge_flags, faces, 3, 0);
    copy_run(out->two_sided, first, in->two_sided, faces, sizeof(bool), 0);
    copy_run(out->one_sided, first, in->one_sided, faces, sizeof(bool), 0);
    copy_run(out->slivers, first, in->slivers, faces, sizeof(bool), 0);
}

static void copy_instance(struct task *task, void *context, uint32_t number) {
    const struct composer *composer = context;
    const struct mesh *mesh = &composer->mesh;
    const struct piece *piece = &composer->pieces[number];
    const struct instance *from = piece->source, *to = &mesh->instances[number];
    struct instance_map map = instance_map_between(piece->mesh, from, mesh, to);
    copy_vertices(&map, from);
    copy_tables(&map, from);
    copy_exact_shapes(&map, from);
    for (uint32_t rank = 0; rank < from->groups.count; rank++) {
        const struct group *old = instance_group(piece->mesh, from, rank),
                           *new = instance_group(mesh, to, rank);
        struct feature_run features = composer->features[new - mesh->groups];
        copy_faces(&map, (struct range){old->first, old->count}, new->first,
                   to->vertices.first - from->vertices.first);
        if (features.count)
            copy_numbers(mesh->features + features.to, piece->mesh->features + features.from,
                         features.count, 3 * (new->first - old->first));
    }
    task_spend(task, (uint64_t)10 * from->face_count);
}

struct mesh mesh_compose(struct task *task, const struct mesh *like, const struct piece *pieces,
                         uint32_t count) {
    struct composer composer = {
        task, pieces,
        .mesh = {.radius = like->radius, .bounds = like->bounds, .instance_count = count}};
    memcpy(composer.mesh.centre, like->centre, sizeof like->centre);
    lay_out_instances(&composer);
    list_groups(&composer);
    lay_out_groups(&composer);
    allocate(&composer);
    parallel_for_if(task, composer.mesh.face_count >= FEWEST_FACES_TO_SHARE, count, copy_instance,
                    &composer);
    pool_free(composer.features);
    return composer.mesh;
}
