#include "renderer/figure/section/section.h"

#include <assert.h>

#include "renderer/base/parallel.h"
#include "renderer/figure/parts/explosion.h"
#include "renderer/figure/section/bodies.h"
#include "renderer/figure/section/caps.h"
#include "renderer/figure/section/tuning.h"
#include "renderer/mesh/compose.h"
#include "renderer/mesh/invariants.h"
#include "renderer/mesh/pose.h"
#include "renderer/prepare/shape.h"

enum fate { WHOLE, CUT, GONE };

struct sectioner {
    struct task *task;
    const struct scene *scene;
    const struct mesh *mesh;
    const struct cuts *cuts;
    const struct point *offsets; /* optional, by part: from model.explode */
    enum fate *fates;            /* by instance */
    LIST(struct cut_instance) cut;
    struct mesh *shapes;             /* by cut instance */
    uint32_t open_count, first_open; /* of the parts that are cut without a cap */
};

static struct point offset_of(const struct sectioner *sectioner, uint32_t part) {
    return sectioner->offsets ? point_scale(sectioner->offsets[part], 1 / sectioner->mesh->radius)
                              : (struct point){0};
}

static struct cut_plane plane_for(const struct sectioner *sectioner, int number, uint32_t part) {
    const struct section_plane *plane = &sectioner->cuts->planes[number];
    const struct mesh *mesh = sectioner->mesh;
    struct point normal = point_unit(plane->normal),
                 through =
                     point_step(offset_of(sectioner, part),
                                point_sub(plane->point, point_of(mesh->centre)), 1 / mesh->radius);
    return (struct cut_plane){normal, -point_dot(normal, through)};
}

static bool is_excepted(const struct sectioner *sectioner, uint32_t part) {
    return sectioner->cuts->excepted && sectioner->cuts->excepted[part];
}

static enum fate fate_of(const struct sectioner *sectioner, const struct instance *instance) {
    struct affine to_mesh = mesh_space_of(sectioner->mesh);
    struct bounds bounds = bounds_mapped(&instance->bounds, &to_mesh);
    enum fate fate = GONE;
    for (int i = 0; i < sectioner->cuts->count; i++) {
        struct cut_plane plane = plane_for(sectioner, i, instance->part);
        double middle = plane_distance(&plane, bounds_middle(&bounds)),
               reach = bounds_reach(&bounds, plane.normal);
        if (is_excepted(sectioner, instance->part) ||
            !(middle + reach > section_tuning.plane_thickness))
            return WHOLE;
        if (middle - reach < -section_tuning.plane_thickness)
            fate = CUT;
    }
    return fate;
}

static const struct scene_item *item_of(const struct sectioner *sectioner,
                                        const struct instance *instance) {
    return &sectioner->scene->items[instance_group(sectioner->mesh, instance, 0)->item];
}

/* Normals that were worked out from the faces are worked out again, with the caps. */
static const struct vec3 *normals_to_keep(const struct mesh *mesh, const struct scene_item *item) {
    if (!item->model->normals && !item->spec->subdivide)
        return NULL;
    return item->spec->normals == NORMALS_AUTO ? mesh->normals : mesh->contour_normals;
}

static void cut_instance(struct sectioner *sectioner, const struct instance *instance) {
    struct task *task = sectioner->task;
    const struct mesh *mesh = sectioner->mesh;
    const struct scene_item *item = item_of(sectioner, instance);
    bool is_brep = mesh->brep_faces && mesh->brep_faces[instance->vertices.first];
    struct cut_instance cut = {
        instance, offset_of(sectioner, instance->part),
        .editor = editor_begin(task, mesh, instance, normals_to_keep(mesh, item)),
        .solid =
            bodies_find(task, mesh, instance,
                        is_brep ? section_tuning.closed_brep_share : section_tuning.closed_share)};
    for (int i = 0; i < sectioner->cuts->count; i++)
        cut.planes[i] = plane_for(sectioner, i, instance->part);
    struct cutter cutter = {&cut.editor, cut.planes, sectioner->cuts->count,
                            section_tuning.plane_thickness};
    bool open = false;
    for (size_t i = 0; i < cut.solid.bodies.count; i++) {
        struct body *body = &cut.solid.bodies.items[i];
        open |= cut_body(&cutter, &cut.solid.points, body) && !body->closed;
    }
    if (open && sectioner->open_count++ == 0)
        sectioner->first_open = instance->part;
    LIST_ADD(task, sectioner->cut, cut);
}

/* The editor's arrays are the parent task's, which this one may not free. */
static struct raw_mesh copy_raw(struct task *task, struct raw_mesh raw) {
#define COPY(array, count) (raw.array = task_copy(task, raw.array, count, sizeof *raw.array))
    COPY(positions, raw.vertex_count), COPY(normals, raw.vertex_count), COPY(uvs, raw.vertex_count);
    COPY(colors, raw.vertex_count), COPY(brep_faces, raw.vertex_count),
        COPY(groups, raw.group_count);
    COPY(corners, (size_t)3 * raw.face_count), COPY(face_groups, raw.face_count);
#undef COPY
    return raw;
}

static void prepare_cut(struct task *task, void *context, uint32_t number) {
    const struct sectioner *sectioner = context;
    const struct cut_instance *cut = &sectioner->cut.items[number];
    struct plane planes[MAX_CUTS];
    for (int i = 0; i < sectioner->cuts->count; i++) {
        point_store(cut->planes[i].normal, &planes[i].normal.x);
        planes[i].offset = (float)-cut->planes[i].offset;
    }
    struct mesh_builder builder = {task,
                                   *item_of(sectioner, cut->source),
                                   sectioner->scene->crease_angle,
                                   planes,
                                   sectioner->cuts->count,
                                   .mesh = mesh_fitted_to(task, &sectioner->mesh->bounds)};
    struct raw_mesh raw = copy_raw(task, cut->editor.raw);
    builder_take(&builder, &raw);
    if ((builder.mesh.exact_count = cut->source->exact.count))
        builder.mesh.exact = task_copy(task, sectioner->mesh->exact + cut->source->exact.first,
                                       builder.mesh.exact_count, sizeof *builder.mesh.exact);
    struct instance like = *cut->source;
    like.shape = scene_part_count(sectioner->scene) + like.part;
    struct mesh shape = sectioner->shapes[number] = shape_prepare(&builder, &like);
    if (shape.face_count)
        shape.instances->bounds = instance_bounds(&shape, shape.instances, &IDENTITY_AFFINE);
}

static struct mesh compose_what_is_left(const struct sectioner *sectioner) {
    const struct mesh *mesh = sectioner->mesh;
    struct piece *pieces = task_alloc(sectioner->task, mesh->instance_count, sizeof *pieces);
    uint32_t count = 0;
    for (uint32_t i = 0, cuts = 0; i < mesh->instance_count; i++) {
        const struct mesh *shape = sectioner->fates[i] == CUT ? &sectioner->shapes[cuts++] : NULL;
        if (sectioner->fates[i] == WHOLE)
            pieces[count++] = piece_in_place(mesh, &mesh->instances[i]);
        else if (shape && shape->face_count)
            pieces[count++] = piece_in_place(shape, shape->instances);
    }
    struct mesh left = mesh_compose(sectioner->task, mesh, pieces, count);
    pool_free(pieces);
    return left;
}

/* A cut shows a model's inside, which nobody wound or closed to be seen. */
static void show_both_sides(const struct scene *scene, struct mesh *mesh) {
    for (const struct group *group = mesh->groups;
         mesh->one_sided && group < mesh->groups + mesh->group_count; group++)
        for (uint32_t face = group->first; face < group->first + group->count; face++)
            mesh->one_sided[face] &= scene->items[group->item].spec->sides == SIDES_FRONT ||
                                     mesh_shell_of_face(mesh, face)->backed;
}

/* The stretch of a line that goes is one interval, so at most its two ends stay. Returns how many.
 */
static int clip_line(const struct sectioner *sectioner, struct line3 line, uint32_t part,
                     struct line3 *kept) {
    struct point from = point_load(&line.ends[0].x),
                 along = point_sub(point_load(&line.ends[1].x), from);
    double enter = 0, leave = 1;
    for (int i = 0; i < sectioner->cuts->count; i++) {
        struct cut_plane plane = plane_for(sectioner, i, part);
        double start = plane_distance(&plane, from) - section_tuning.plane_thickness;
        double rise = point_dot(plane.normal, along);
        if (rise > 0)
            enter = fmax(enter, -start / rise);
        else
            leave = fmin(leave, rise < 0 ? -start / rise : start > 0);
    }
    int count = 0;
    bool whole = !(enter < leave) || is_excepted(sectioner, part);
    if (whole || enter > 0)
        kept[count++] = (struct line3){
            {line.ends[0], mix3(line.ends[0], line.ends[1], whole ? 1 : (float)enter)}};
    if (!whole && leave < 1)
        kept[count++] =
            (struct line3){{line.ends[1], mix3(line.ends[0], line.ends[1], (float)leave)}};
    return count;
}

static void clip_marked_lines(const struct sectioner *sectioner, struct mesh *left) {
    const struct mesh *mesh = sectioner->mesh;
    left->marked = task_alloc(sectioner->task, mesh->marked_count, 2 * sizeof *left->marked);
    left->marked_parts =
        task_alloc(sectioner->task, mesh->marked_count, 2 * sizeof *left->marked_parts);
    for (uint32_t i = 0; i < mesh->marked_count; i++, task_spend(sectioner->task, 10))
        for (int kept = clip_line(sectioner, mesh->marked[i], mesh->marked_parts[i],
                                  left->marked + left->marked_count);
             kept > 0; kept--)
            left->marked_parts[left->marked_count++] = mesh->marked_parts[i];
    left->has_marked_lines = left->marked_count > 0;
}

static struct warnings *warnings_of(const struct sectioner *sectioner,
                                    const struct part_table *table) {
    struct warnings *warnings = task_zeroed(sectioner->task, 1, sizeof *warnings);
    const char *path = table->parts[sectioner->first_open].path;
    bool changed = sectioner->mesh->instance_count == 0; /* it is lines alone */
    for (uint32_t i = 0; i < sectioner->mesh->instance_count; i++)
        changed |= sectioner->fates[i] != WHOLE;
    if (!changed)
        warnings_add(warnings, "figure.section takes nothing away: it misses every part that it "
                               "may cut.");
    if (sectioner->open_count == 1)
        warnings_add(warnings, "\"%.120s\" is an open mesh, so its section has no cap.", path);
    if (sectioner->open_count > 1)
        warnings_add(warnings,
                     "\"%.120s\" and %u more are open meshes, so their sections have no cap.", path,
                     sectioner->open_count - 1);
    return warnings;
}

struct mesh section_cut(struct task *task, const struct scene *scene, const struct mesh *mesh,
                        const struct part_table *table, const struct cuts *cuts) {
    struct sectioner sectioner = {task,
                                  scene,
                                  mesh,
                                  cuts,
                                  part_table_explosion(task, scene, table),
                                  .fates =
                                      task_alloc(task, mesh->instance_count, sizeof(enum fate))};
    for (uint32_t i = 0; i < mesh->instance_count; i++)
        if ((sectioner.fates[i] = fate_of(&sectioner, &mesh->instances[i])) == CUT)
            cut_instance(&sectioner, &mesh->instances[i]);
    caps_number(task, cuts, sectioner.cut.items, sectioner.cut.count);
    for (size_t i = 0; i < sectioner.cut.count; i++)
        caps_write_bodies(cuts, &sectioner.cut.items[i]);
    sectioner.shapes = task_alloc(task, sectioner.cut.count, sizeof *sectioner.shapes);
    parallel_for(task, sectioner.cut.count, prepare_cut, &sectioner);

    struct mesh left = compose_what_is_left(&sectioner);
    show_both_sides(scene, &left);
    clip_marked_lines(&sectioner, &left);
    if (!left.face_count && !left.marked_count)
        fail_as_nothing_left(task);
    left.placements = task_copy(task, mesh->placements, scene->count, sizeof *mesh->placements);
    left.warnings = warnings_of(&sectioner, table);
    assert(!mesh_broken_invariant(&left));
    return left;
}
