#include "renderer/mesh/pose.h"

#include <assert.h>

#include "renderer/mesh/compose.h"
#include "renderer/mesh/invariants.h"

_Noreturn void fail_as_nothing_left(struct task *task) {
    error_set(task->error, ERROR_NOTHING_VISIBLE,
              "Nothing is left to draw: the figure hides or cuts away every part.");
    error_point_at(task->error, "/figure");
    task_fail(task);
}

struct bounds instance_bounds(const struct mesh *mesh, const struct instance *instance,
                              const struct affine *motion) {
    struct bounds bounds = EMPTY_BOUNDS;
    const struct vec3 *positions = mesh->positions + instance->vertices.first;
    for (uint32_t i = 0; i < instance->vertices.count; i++)
        bounds_add(&bounds, affine_apply(motion, mesh_to_scene(mesh, positions[i])));
    return bounds;
}

static struct piece moved_piece(const struct mesh *mesh, const struct instance *instance,
                                const struct affine *motion) {
    struct piece piece = piece_in_place(mesh, instance);
    struct affine shift = affine_translation(affine_offset(motion));
    piece.instance.transform = affine_product(motion, &instance->transform);
    piece.instance.bounds = affine_equals(motion, &shift) ? bounds_mapped(&instance->bounds, motion)
                                                          : instance_bounds(mesh, instance, motion);
    return piece;
}

static struct point moved_end(const struct mesh *mesh, const struct scene_pose *pose, uint32_t line,
                              int end) {
    struct affine motion = pose_motion(pose, mesh->marked_parts[line]);
    return affine_apply(&motion, mesh_to_scene(mesh, mesh->marked[line].ends[end]));
}

static void inherit_marked_lines(struct task *task, struct mesh *draft, const struct mesh *source,
                                 const struct scene_pose *pose) {
    struct affine to_mesh = mesh_space_of(draft);
    draft->marked = task_alloc(task, source->marked_count, sizeof *draft->marked);
    draft->marked_parts = task_alloc(task, source->marked_count, sizeof *draft->marked_parts);
    for (uint32_t i = 0; i < source->marked_count; i++) {
        if (!pose_has_part(pose, source->marked_parts[i]))
            continue;
        for (int end = 0; end < 2; end++)
            point_store(affine_apply(&to_mesh, moved_end(source, pose, i, end)),
                        &draft->marked[draft->marked_count].ends[end].x);
        draft->marked_parts[draft->marked_count++] = source->marked_parts[i];
    }
    draft->has_marked_lines = draft->marked_count > 0;
}

/* A pattern keeps its size and place in the scene, whatever space the mesh is in. */
static void inherit_placements(struct task *task, struct mesh *draft, const struct mesh *source) {
    size_t count = pool_size(source->placements) / sizeof *source->placements;
    struct affine to_source = mesh_space_of(source);
    struct point origin = affine_apply(&to_source, point_of(draft->centre));
    draft->placements = task_copy(task, source->placements, count, sizeof *source->placements);
    for (size_t i = 0; i < 3 * count; i++) {
        float *row = draft->placements[i / 3].to_own[i % 3];
        row[3] += (float)point_dot(point_load(row), origin);
        point_store(point_scale(point_load(row), draft->radius / source->radius), row);
    }
}

void mesh_inherit(struct task *task, struct mesh *draft, const struct mesh *source,
                  const struct scene_pose *pose) {
    inherit_marked_lines(task, draft, source, pose);
    inherit_placements(task, draft, source);
    draft->warnings = task_copy(task, source->warnings, 1, sizeof *source->warnings);
}

struct mesh mesh_pose(struct task *task, const struct mesh *mesh, const struct scene_pose *pose) {
    struct piece *pieces = task_alloc(task, mesh->instance_count, sizeof *pieces);
    struct bounds bounds = EMPTY_BOUNDS;
    uint32_t count = 0;
    for (uint32_t i = 0; i < mesh->instance_count; i++) {
        struct affine motion = pose_motion(pose, mesh->instances[i].part);
        if (!pose_has_part(pose, mesh->instances[i].part))
            continue;
        pieces[count] = moved_piece(mesh, &mesh->instances[i], &motion);
        bounds_merge(&bounds, &pieces[count++].instance.bounds);
    }
    for (uint32_t i = 0; i < 2 * mesh->marked_count; i++)
        if (pose_has_part(pose, mesh->marked_parts[i / 2]))
            bounds_add(&bounds, moved_end(mesh, pose, i / 2, i % 2));
    if (bounds_are_empty(&bounds))
        fail_as_nothing_left(task);
    struct mesh space = mesh_fitted_to(task, pose->bounds ? pose->bounds : &bounds),
                draft = mesh_compose(task, &space, pieces, count);
    mesh_inherit(task, &draft, mesh, pose);
    pool_free(pieces);
    assert(!mesh_broken_invariant(&draft));
    return draft;
}
