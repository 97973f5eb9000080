#include "renderer/prepare/prepare.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/parallel.h"
#include "renderer/mesh/compose.h"
#include "renderer/mesh/invariants.h"
#include "renderer/mesh/pose.h"
#include "renderer/mesh/shapes.h"
#include "renderer/prepare/detail/derive.h"
#include "renderer/prepare/features/features.h"
#include "renderer/prepare/instances/copies.h"
#include "renderer/prepare/instances/gather.h"
#include "renderer/prepare/instances/joins.h"
#include "renderer/prepare/shape.h"

/* A shape goes by the number of its first part. */
struct shape_job {
    uint32_t part, triangle_count;
    struct mesh mesh;
};

struct preparation {
    struct scene_parts all;
    uint32_t *firsts, *next; /* by part: the first and the next of those that it is joined with */
    struct copy *copies;
    uint32_t shape_count;
    struct shape_job *shapes; /* the largest first */
};

static bool starts_an_instance(const struct preparation *work, uint32_t part) {
    return work->firsts[part] == part && work->all.parts[part].triangle_count;
}

static void find_instances(struct task *task, struct preparation *work) {
    uint32_t count = work->all.count;
    work->firsts = join_parts(task, &work->all);
    work->next = task_unset_indices(task, count);
    for (uint32_t part = count; part-- > 0;)
        if (work->firsts[part] != part) {
            work->next[part] = work->next[work->firsts[part]];
            work->next[work->firsts[part]] = part;
        }
    bool *alone = task_alloc(task, count, sizeof *alone);
    for (uint32_t part = 0; part < count; part++)
        alone[part] = starts_an_instance(work, part) && work->next[part] == NO_INDEX;
    work->copies = find_copies(task, &work->all, alone);
    pool_free(alone);
}

static int largest_first(const void *left, const void *right) {
    const struct shape_job *a = left, *b = right;
    if (a->triangle_count != b->triangle_count)
        return a->triangle_count > b->triangle_count ? -1 : 1;
    return (a->part > b->part) - (a->part < b->part);
}

static void list_shapes(struct task *task, struct preparation *work) {
    LIST(struct shape_job) shapes = {0};
    for (uint32_t first = 0; first < work->all.count; first++) {
        if (!starts_an_instance(work, first) || work->copies[first].original != first)
            continue;
        struct shape_job shape = {.part = first};
        for (uint32_t part = first; part != NO_INDEX; part = work->next[part])
            shape.triangle_count += work->all.parts[part].triangle_count;
        LIST_ADD(task, shapes, shape);
    }
    if (shapes.items)
        qsort(shapes.items, shapes.count, sizeof *shapes.items, largest_first);
    work->shapes = shapes.items;
    work->shape_count = shapes.count;
}

static struct instance instance_at(const struct preparation *work, uint32_t first) {
    struct instance instance = {work->copies[first].original, first, work->copies[first].motion,
                                .bounds = EMPTY_BOUNDS};
    for (uint32_t part = first; part != NO_INDEX; part = work->next[part])
        bounds_merge(&instance.bounds, &work->all.bounds[part]);
    return instance;
}

static struct mesh_builder builder_for(struct task *task, const struct scene *scene, uint32_t item,
                                       const struct mesh *space) {
    return (struct mesh_builder){task, scene->items[item], scene->crease_angle,
                                 .mesh = mesh_fitted_to(task, &space->bounds)};
}

static void prepare_shape(struct task *task, void *context, uint32_t number) {
    const struct preparation *work = context;
    struct shape_job *job = &work->shapes[number];
    struct instance instance = instance_at(work, job->part);
    const struct mesh_builder empty =
        builder_for(task, work->all.scene, work->all.items[job->part], &work->all.mesh);
    struct mesh_builder builder = empty;
    struct raw_mesh raw = gather_parts(task, &work->all, job->part, work->next);
    builder_take(&builder, &raw);
    gather_exact_shapes(task, &work->all, job->part, work->next, &builder.mesh);
    job->mesh = shape_prepare(&builder, &instance);
    if (!builder.item.spec->subdivide || !job->mesh.face_count)
        return;
    struct mesh coarse = job->mesh;
    builder = empty;
    builder.source = &coarse;
    subdivide_faces(&builder);
    job->mesh = shape_prepare(&builder, &instance);
    mesh_finish(&coarse);
}

/* A shape that stands once, where it was prepared, is the whole mesh: it is moved out of `only`. */
static struct mesh compose_pieces(struct task *task, const struct mesh *space,
                                  const struct piece *pieces, uint32_t count, struct mesh *only) {
    struct mesh mesh =
        count == 1 && pieces->mesh == only ? *only : mesh_compose(task, space, pieces, count);
    if (count == 1 && pieces->mesh == only)
        *only = mesh_without_arrays(only);
    find_bare_walls(&mesh);
    assert(!mesh_broken_invariant(&mesh));
    return mesh;
}

static struct mesh compose_instances(struct task *task, const struct preparation *work) {
    const struct mesh **meshes = task_zeroed(task, work->all.count, sizeof *meshes);
    struct piece *pieces = task_alloc(task, work->all.count, sizeof *pieces);
    uint32_t count = 0;
    for (uint32_t i = 0; i < work->shape_count; i++)
        meshes[work->shapes[i].part] =
            work->shapes[i].mesh.face_count ? &work->shapes[i].mesh : NULL;
    for (uint32_t part = 0; part < work->all.count; part++) {
        const struct mesh *shape = meshes[work->copies[part].original];
        if (shape && starts_an_instance(work, part))
            pieces[count++] = (struct piece){shape, shape->instances, instance_at(work, part)};
    }
    if (count == 0 && !work->all.mesh.marked_count)
        fail_as_empty(task, work->all.scene);
    struct mesh mesh =
        compose_pieces(task, &work->all.mesh, pieces, count, count ? &work->shapes->mesh : NULL);
    pool_free(meshes);
    pool_free(pieces);
    return mesh;
}

static void check_subdivided_size(struct task *task, const struct scene_parts *all) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < all->count; i++)
        total += (uint64_t)all->parts[i].triangle_count
                 << 2 * all->scene->items[all->items[i]].spec->subdivide;
    task_check_triangles(task, total);
}

struct mesh *mesh_prepare(struct task *task, const struct scene *scene) {
    struct preparation work = {.all = scene_parts_place(task, scene)};
    check_subdivided_size(task, &work.all);
    find_instances(task, &work);
    list_shapes(task, &work);
    parallel_for(task, work.shape_count, prepare_shape, &work);
    struct mesh mesh = compose_instances(task, &work);
    mesh.marked_count = work.all.mesh.marked_count;
    mesh.has_marked_lines = work.all.mesh.has_marked_lines;
    mesh.marked = work.all.mesh.marked;
    mesh.marked_parts = work.all.mesh.marked_parts;
    mesh.placements = work.all.mesh.placements;
    for (uint32_t i = 0; i < work.shape_count; i++)
        mesh_finish(&work.shapes[i].mesh);
    void *spent[] = {work.firsts, work.next, work.copies, work.shapes};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    scene_parts_finish(&work.all);
    return mesh_detach(task, &mesh);
}

struct simplification {
    const struct scene *scene;
    struct shapes shapes;
    double share;
    float error;
    struct mesh *lighter; /* by shape; with no faces for one that stays as it is */
};

static void simplify_shape(struct task *task, void *context, uint32_t number) {
    const struct simplification *work = context;
    const struct mesh *shape = &work->shapes.each[number];
    if (shape->machined_face_count == shape->face_count)
        return;
    struct mesh_builder builder = builder_for(task, work->scene, shape->groups->item, shape);
    builder.source = shape;
    simplify_faces(&builder, work->share, work->error);
    work->lighter[number] = shape_prepare(&builder, shape->instances);
}

struct mesh *mesh_simplify(struct task *task, const struct scene *scene, const struct mesh *full,
                           uint32_t face_count, float error) {
    struct simplification work = {scene, shapes_of_mesh(task, full),
                                  fmin((double)face_count / full->face_count, 1), .error = error};
    work.lighter = task_zeroed(task, work.shapes.count, sizeof *work.lighter);
    parallel_for(task, work.shapes.count, simplify_shape, &work);
    struct piece *pieces = task_alloc(task, full->instance_count, sizeof *pieces);
    for (uint32_t i = 0; i < full->instance_count; i++) {
        const struct mesh *shape = &work.lighter[work.shapes.of_instance[i]];
        pieces[i] = shape->face_count ? (struct piece){shape, shape->instances, full->instances[i]}
                                      : piece_in_place(full, &full->instances[i]);
    }
    struct mesh mesh = compose_pieces(task, full, pieces, full->instance_count, work.lighter);
    mesh_inherit(task, &mesh, full, &(struct scene_pose){0});
    for (uint32_t i = 0; i < work.shapes.count; i++)
        mesh_finish(&work.lighter[i]);
    pool_free(work.lighter);
    pool_free(pieces);
    shapes_finish(&work.shapes);
    return mesh_detach(task, &mesh);
}
