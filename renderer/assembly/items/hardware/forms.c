#include "renderer/assembly/items/hardware/forms.h"

/* Whether `set` is `known` moved as one, and by what. */
static bool find_motion(struct part_set known, struct part_set set, struct affine *motion) {
    *motion = affine_between(&part_set_at(known, 0)->transform, &part_set_at(set, 0)->transform);
    for (uint32_t i = 0; i < set.count; i++) {
        const struct placed_part *from = part_set_at(known, i), *to = part_set_at(set, i);
        if (from->original != to->original)
            return false;
        double tolerance = 1e-4 * bounds_radius(&set.table->parts[set.parts[i]].bounds);
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t vertex = (uint32_t)((uint64_t)k * to->vertex_count / 3);
            if (!(point_distance(affine_apply(motion, placed_vertex(from, vertex)),
                                 placed_vertex(to, vertex)) <= tolerance))
                return false;
        }
    }
    return affine_is_rigid(motion);
}

static struct form moved(struct form form, const struct affine *motion) {
    struct basis *frame = &form.surface.frame;
    struct hardware *hardware = &form.profile.hardware;
    form.surface.centre = affine_apply(motion, form.surface.centre);
    *frame = (struct basis){affine_turn(motion, frame->u), affine_turn(motion, frame->v),
                            affine_turn(motion, frame->w)};
    hardware->head = affine_apply(motion, hardware->head);
    hardware->direction = point_unit(affine_turn(motion, hardware->direction));
    return form;
}

struct form form_of(struct form_cache *cache, struct part_set set) {
    struct task *task = cache->task;
    uint32_t original = (uint32_t)(part_set_at(set, 0)->original - set.table->placed);
    uint32_t *number = pair_map_at(task, &cache->numbers, original, set.count);
    struct affine motion;
    if (*number != NO_INDEX && find_motion(cache->known.items[*number].set, set, &motion))
        return moved(cache->known.items[*number].form, &motion);
    struct form form = {.surface = surface_measure(task, set)};
    if (form.surface.is_symmetric)
        form.profile = profile_measure(task, set, form.surface.centre, &form.surface.frame);
    /* A box round a circle's facets is a little smaller than the circle. */
    double diameter = fmax(form.profile.hardware.diameter, form.profile.hardware.head_diameter),
           *sides = form.surface.sides;
    for (int i = 0; form.profile.is_turned && i < 3; i++)
        if (sides[i] > 0.97 * diameter && sides[i] < diameter &&
            fabs(sides[i] - form.profile.hardware.length) > 1e-6 * diameter)
            sides[i] = diameter;
    *number = cache->known.count;
    set.parts = task_copy(task, set.parts, set.count, sizeof *set.parts);
    LIST_ADD(task, cache->known, (struct known_form){set, form});
    return form;
}

struct profile form_best_profile(struct task *task, struct part_set set, const struct form *form) {
    struct basis frame = form->surface.frame;
    struct profile best = {0};
    for (int i = 0; i < 3; i++, frame = (struct basis){frame.v, frame.w, frame.u}) {
        struct bounds box = surface_bounds(set, form->surface.centre, &frame);
        struct point middle =
            point_step(point_step(form->surface.centre, frame.u, bounds_centre(&box, 0)), frame.v,
                       bounds_centre(&box, 1));
        struct profile profile = profile_measure(task, set, middle, &frame);
        if (profile.hardware.bore > best.hardware.bore ||
            (best.hardware.bore == 0 && profile.is_turned &&
             profile.hardware.length > best.hardware.length))
            best = profile;
    }
    return best;
}
