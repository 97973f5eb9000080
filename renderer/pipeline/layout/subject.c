#include "renderer/pipeline/layout/subject.h"

#include <stdio.h>
#include <string.h>

#include "renderer/geometry/outliers.h"

/* Shares of a shadow's radius: how far it may be from level and from the ground, and the most that
 * the model's radius may be for the shadow to shrink it. */
static const double LEVEL = 0.02, SMALL_MODEL = 0.7;

static const struct material *material_of(const struct scene *scene, const struct group *group) {
    const struct model *model = scene->items[group->item].model;
    return model->material_count ? &model->materials[group->material] : NULL;
}

static const char *part_name(const struct scene *scene, const struct group *group) {
    const struct model *model = scene->items[group->item].model;
    return group->part < model->part_count ? model->parts[group->part].name : "";
}

static bool may_be_shadow(const struct scene *scene, const struct group *group) {
    const struct material *material = material_of(scene, group);
    return strcasestr(part_name(scene, group), "shadow") ||
           (material && (strcasestr(material->name, "shadow") ||
                         (material->alpha_mode == ALPHA_BLEND && material->texture != NO_TEXTURE)));
}

static void add_group(struct bounds *bounds, const struct mesh *mesh, const struct group *group) {
    for (uint32_t corner = 3 * group->first; corner < 3 * (group->first + group->count); corner++)
        bounds_add(bounds, point_load(&mesh->positions[mesh->indices[corner]].x));
}

static bool is_level(const struct bounds *bounds, struct point up) {
    return bounds_reach(bounds, up) <= LEVEL * bounds_radius(bounds);
}

/* A level sheet that the rest stands on, and which is much wider. Returns one of its groups. */
static const struct group *leave_out_shadows(const struct scene *scene, const struct mesh *mesh,
                                             bool *framed) {
    const struct point up = point_of(scene->items[0].model->up);
    struct bounds sheets = EMPTY_BOUNDS, rest = EMPTY_BOUNDS;
    const struct group *shadow = NULL;
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        struct bounds own = EMPTY_BOUNDS;
        if (may_be_shadow(scene, &mesh->groups[i]))
            add_group(&own, mesh, &mesh->groups[i]);
        framed[i] = bounds_are_empty(&own) || !is_level(&own, up);
        if (!framed[i]) {
            shadow = &mesh->groups[i];
            bounds_merge(&sheets, &own);
        }
    }
    for (uint32_t i = 0; shadow && i < mesh->group_count; i++)
        if (framed[i])
            add_group(&rest, mesh, &mesh->groups[i]);
    if (!bounds_are_empty(&rest) && is_level(&sheets, up) && !is_level(&rest, up) &&
        bounds_radius(&rest) < SMALL_MODEL * bounds_radius(&sheets) &&
        point_dot(point_sub(bounds_middle(&sheets), bounds_middle(&rest)), up) <
            LEVEL * bounds_radius(&sheets) - bounds_reach(&rest, up))
        return shadow;
    memset(framed, true, mesh->group_count);
    return NULL;
}

static double measure_instance(const void *context, size_t number, struct bounds *bounds) {
    const struct mesh *mesh = context;
    const struct instance *instance = &mesh->instances[number];
    double area = 0;
    for (uint32_t i = 0; i < instance->regions.count; i++)
        area += mesh->region_table[instance->regions.first + i].area;
    *bounds = instance->bounds;
    return area;
}

static const struct group *leave_out_far_parts(const struct mesh *mesh, bool *framed,
                                               uint32_t *count) {
    const struct group *first = NULL;
    if (mesh->instance_count < 2)
        return NULL;
    struct bounds core =
        bounds_without_outliers(&(struct pieces){measure_instance, mesh, mesh->instance_count});
    for (uint32_t i = 0; !bounds_are_empty(&core) && i < mesh->group_count; i++) {
        if (bounds_hold(&core, &mesh->instances[mesh->groups[i].instance].bounds))
            continue;
        framed[i] = false;
        first = first ? first : &mesh->groups[i];
        *count += mesh->groups[i].rank == 0;
    }
    return first;
}

struct subject subject_find(struct task *task, const struct scene *scene, const struct mesh *mesh) {
    /* A sample of a mesh's vertices keeps its counts, but has no groups to choose among. */
    if (!mesh->groups)
        return (struct subject){0};
    struct subject subject = {task_alloc(task, mesh->group_count, sizeof(bool)),
                              .bounds = EMPTY_BOUNDS};
    uint32_t far_count = 0;
    const struct group *shadow = leave_out_shadows(scene, mesh, subject.groups),
                       *far = leave_out_far_parts(mesh, subject.groups, &far_count);
    if (!shadow && !far) {
        pool_free(subject.groups);
        return (struct subject){0};
    }
    for (uint32_t i = 0; i < mesh->group_count; i++)
        if (subject.groups[i])
            add_group(&subject.bounds, mesh, &mesh->groups[i]);
    if (bounds_are_empty(&subject.bounds))
        return (struct subject){0};
    if (far)
        snprintf(subject.warning, sizeof subject.warning,
                 "The picture leaves %u stray %s outside, far from the rest: \"%.60s\"%s. "
                 "camera.focus=* frames everything.",
                 far_count, far_count > 1 ? "parts" : "part", part_name(scene, far),
                 far_count > 1 ? " is one" : "");
    else
        snprintf(subject.warning, sizeof subject.warning,
                 "The sheet under the model, in \"%.60s\", is taken for a baked shadow and may "
                 "reach outside the picture. camera.focus=* frames everything.",
                 part_name(scene, shadow));
    return subject;
}
