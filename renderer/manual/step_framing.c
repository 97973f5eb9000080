#include "renderer/manual/step_framing.h"

#include <stdio.h>

#include "renderer/figure/parts/select.h"
#include "renderer/manual/back_off.h"

/* In mm on the page: how large a new piece should be, and need not pass. */
static const float WANTED_PIECE = 13, AMPLE_PIECE = 19, PICTURE_MARGIN = 2;
/* Times the scale at which all would fit. Past the first, one cannot tell where one is; past the
 * second, only small pieces justify it; under the third, cropping is not worth it. */
static const float MOST_ZOOM = 3, WELCOME_ZOOM = 1.6f, LEAST_ZOOM = 1.35f;
/* Times the scale at which it would fill the picture both ways: some of its outline must show. */
static const float MOST_CROP = 1.1f;
/* Of the picture: what the work should fill, and may; and what is kept on each side for labels. */
static const float WANTED_WORK = 0.55f, LARGEST_WORK = 0.8f, LABEL_SHARE = 0.2f;

bool *select_in_step(const struct framer *framer, struct selector selector, const char *key) {
    char pointer[64];
    snprintf(pointer, sizeof pointer, "/manual/steps/%u/%s", framer->scene.step->given, key);
    return select_parts(framer->scene.task, framer->scene.product->table,
                        (struct part_selector){selector.patterns, selector.count, pointer});
}

static void measure(struct framer *framer) {
    const struct step_scene *scene = &framer->scene;
    const struct product *product = scene->product;
    framer->moves = task_alloc(scene->task, scene->step->move_count, sizeof *framer->moves);
    framer->work = EMPTY_BOX2;
    framer->smallest = INFINITY;
    for (uint32_t i = 0; i < scene->step->move_count; i++) {
        struct box2 seated = parts_box(scene->task, product, &framer->along,
                                       plan_move_parts(product->plan, &scene->moves[i]));
        struct box2 waiting = box_backed_off(product, &framer->along, &scene->moves[i], seated);
        framer->moves[i] = (struct move_boxes){waiting, box2_union(waiting, seated)};
        framer->work = box2_union(framer->work, framer->moves[i].work);
        framer->smallest = lesser(framer->smallest, box2_across(waiting));
    }
    framer->all = box2_union(framer->work, parts_box(scene->task, product, &framer->along,
                                                     plan_onto(product->plan, scene->step, 0)));
    framer->work = scene->step->move_count ? framer->work : framer->all;
}

/* The whole assembly, unless coming closer makes the work clear. */
static float scale_for(const struct framer *framer, struct vec2 room) {
    const float mm = framer->setter->style.mm, whole = scale_to_fit(framer->all, room),
                work = scale_to_fit(framer->work, room);
    const struct vec2 size = greater2(box2_size(framer->all), (struct vec2){1e-6f, 1e-6f});
    const float filling = greater(room.x / size.x, room.y / size.y);
    const float closest =
        lesser(lesser(MOST_ZOOM * whole, MOST_CROP * filling), LARGEST_WORK * work);
    const float welcome = lesser(lesser(WANTED_WORK * work, AMPLE_PIECE * mm / framer->smallest),
                                 WELCOME_ZOOM * whole);
    const float scale = lesser(greater(WANTED_PIECE * mm / framer->smallest, welcome), closest);
    const bool saves_inset = whole * framer->smallest < SMALLEST_PIECE * mm &&
                             scale * framer->smallest >= SMALLEST_PIECE * mm;
    return scale >= LEAST_ZOOM * whole || saves_inset ? scale : whole;
}

/* As near the middle of the work as leaves no paper unused. */
static float middle_between(float low, float high, float work, float span) {
    return high - low <= span ? (low + high) / 2 : clamp(work, low + span / 2, high - span / 2);
}

static struct camera frame_work(const struct framer *framer, struct vec2 pixels) {
    const float margin = 2 * PICTURE_MARGIN * framer->setter->style.mm;
    const struct vec2 room = {pixels.x * (framer->spec->label_count ? 1 - 2 * LABEL_SHARE : 1) -
                                  margin,
                              pixels.y - margin};
    const float scale =
        framer->spec->label_count ? scale_to_fit(framer->all, room) : scale_for(framer, room);
    const struct box2 all = framer->all;
    const struct vec2 work = box2_middle(framer->work);
    struct vec2 centre = {middle_between(all.low.x, all.high.x, work.x, room.x / scale),
                          middle_between(all.low.y, all.high.y, work.y, room.y / scale)};
    return camera_framing(&framer->along, centre, scale, pixels.x, pixels.y);
}

static bool names_direction(const struct camera_spec *spec) {
    return spec->view != VIEW_NONE || !isnan(spec->azimuth) || !isnan(spec->elevation) ||
           !isnan(spec->eye[0]);
}

static bool names_framing(const struct camera_spec *spec) {
    return !isnan(spec->eye[0]) || !isnan(spec->target[0]) || !isnan(spec->height) ||
           spec->zoom != 1 || spec->pan[0] || spec->pan[1] || spec->focus.count ||
           spec->projection == PROJECTION_PERSPECTIVE;
}

struct camera camera_as_given(struct task *task, const struct product *product,
                              const struct camera_spec *spec, const struct camera *along,
                              group_list groups, struct vec2 pixels) {
    const struct mesh *mesh = product->mesh;
    LIST(struct vec3) points = {0};
    for (size_t i = 0; i < groups.count; i++) {
        const struct group *group = &mesh->groups[groups.items[i].group];
        for (uint32_t corner = 3 * group->first; corner < 3 * (group->first + group->count);
             corner++)
            LIST_ADD(task, points,
                     add3(mesh->positions[mesh->indices[corner]], groups.items[i].offset));
    }
    struct mesh framed = *mesh;
    framed.positions = points.count ? points.items : mesh->positions;
    framed.vertex_count = points.count ? points.count : mesh->vertex_count;
    framed.marked_count = 0;
    const struct vec3 up =
        names_direction(spec) ? vector_in_mesh(product, product->up) : along->vertical;
    struct camera_request request = {*spec, .width = pixels.x, .height = pixels.y,
                                     .up = (double[]){up.x, up.y, up.z}};
    if (!names_direction(spec)) {
        struct vec3 right = right_of_front(along->vertical);
        request.spec.azimuth =
            atan2f(dot3(along->back, right), dot3(along->back, cross3(right, along->vertical))) *
            180 / M_PI;
        request.spec.elevation = asinf(dot3(along->back, along->vertical)) * 180 / M_PI;
    }
    if (spec->projection == PROJECTION_AUTO && isnan(spec->eye[0]))
        request.spec.projection = PROJECTION_ORTHOGRAPHIC;
    struct camera camera = *cameras_fit(task, &request, &framed);
    pool_free(points.items);
    return camera;
}

static struct camera own_camera(const struct framer *framer, struct vec2 pixels) {
    const struct step_scene *scene = &framer->scene;
    const struct camera_spec *spec = &framer->spec->camera;
    const bool *focus =
        spec->focus.count ? select_in_step(framer, spec->focus, "camera/focus") : NULL;
    group_list groups = {0};
    place_parts(scene->task, scene->product, plan_onto(scene->product->plan, scene->step, 0),
                (struct vec3){0}, NO_INDEX, &groups);
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        place_move(scene->task, scene->product, &scene->moves[i], false, NO_INDEX, &groups);
    size_t kept = 0;
    for (size_t i = 0; i < groups.count; i++)
        if (!focus || focus[groups.items[i].id])
            groups.items[kept++] = groups.items[i];
    groups.count = kept ? kept : groups.count;
    struct camera camera =
        camera_as_given(scene->task, scene->product, spec, &framer->along, groups, pixels);
    pool_free(groups.items);
    return camera;
}

/* The direction of the step's own camera. */
static struct camera along_own_camera(const struct framer *framer) {
    struct camera own = own_camera(framer, (struct vec2){100, 100});
    struct vec3 right = right_of_front(own.vertical);
    struct angles angles = {
        atan2f(-dot3(own.right, cross3(right, own.vertical)), dot3(own.right, right)) * 180 / M_PI,
        asinf(clamp(dot3(own.back, own.vertical), -1, 1)) * 180 / M_PI};
    return camera_along(framer->scene.task, framer->scene.product->mesh,
                        point_load(&own.vertical.x), angles);
}

struct camera main_camera(const struct framer *framer, struct box2 area) {
    const struct vec2 pixels = scale2(box2_size(area), framer->setter->style.mm);
    return framer->spec->has_camera && names_framing(&framer->spec->camera)
               ? own_camera(framer, pixels)
               : frame_work(framer, pixels);
}

struct framer framer_for(struct typesetter *setter, uint32_t number, const struct camera *along) {
    static const struct step_spec plain;
    const struct product *product = setter->product;
    const struct plan_step *step = &product->plan->steps[number];
    const struct step_spec *spec = step_spec_of(product, step);
    struct framer framer = {setter,
                            {setter->task, product, step, .moves = step_moves(product, step)},
                            spec ? spec : &plain,
                            .along = *along};
    framer.scene.is_ghost = framer.spec->ghost.count
                                ? select_in_step(&framer, framer.spec->ghost, "ghost")
                                : task_zeroed(setter->task, product->table->count, sizeof(bool));
    if (framer.spec->has_camera)
        framer.along = along_own_camera(&framer);
    framer.scene.moves = back_off_for_view(setter->task, product, step, &framer.along);
    bool *is_new = task_zeroed(setter->task, product->table->count, sizeof *is_new);
    const struct part_run moved = plan_moved(product->plan, step, 0);
    for (uint32_t i = 0; i < moved.count; i++)
        is_new[moved.parts[i]] = true;
    framer.scene.is_new = is_new;
    measure(&framer);
    return framer;
}

void framer_finish(struct framer *framer) {
    pool_free(framer->moves);
    pool_free(framer->scene.is_ghost);
    pool_free(framer->scene.is_new);
}
