#include "renderer/manual/step_picture.h"

#include <stdio.h>

#include "renderer/figure/parts/select.h"
#include "renderer/manual/step_marks.h"

/* In mm on the page: how large a new piece must be, and should be; and an inset's diameter. */
static const float SMALLEST_PIECE = 9, WANTED_PIECE = 14, LARGEST_INSET = 62, INSET_GAP = 3,
                   PICTURE_MARGIN = 2;
/* Times the scale at which all would fit. Past the first, one cannot tell where one is; under the
 * second, cropping is not worth it. */
static const float MOST_ZOOM = 2.4f, LEAST_ZOOM = 1.35f;
/* Of the picture: what the work should fill, and may; and what is kept on each side for labels. */
static const float WANTED_WORK = 0.36f, LARGEST_WORK = 0.8f, LABEL_SHARE = 0.2f,
                   INSET_SHARE = 0.34f;
static const float LEAST_ENLARGEMENT = 2;

/* In the pixels of the camera along the step. */
struct move_boxes {
    struct box2 waiting, work; /* the second holds its seat too */
};

struct framer {
    struct typesetter *setter;
    struct step_scene scene;
    const struct step_spec *spec; /* never NULL */
    struct camera along;
    struct move_boxes *moves;
    struct box2 all, work;
    float smallest; /* new piece, across */
};

/* A circle in the same pixels. */
struct detail {
    struct vec2 centre;
    float radius;
};

static bool *select_in_step(const struct framer *framer, struct selector selector,
                            const char *key) {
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
    const float closest = lesser(MOST_ZOOM * whole, LARGEST_WORK * work);
    const float scale =
        lesser(greater(WANTED_PIECE * mm / framer->smallest, WANTED_WORK * work), closest);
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

static struct camera main_camera(const struct framer *framer, struct box2 area) {
    const struct vec2 pixels = scale2(box2_size(area), framer->setter->style.mm);
    return framer->spec->has_camera && names_framing(&framer->spec->camera)
               ? own_camera(framer, pixels)
               : frame_work(framer, pixels);
}

static struct detail detail_round(struct box2 box) {
    return (struct detail){box2_middle(box), 0.62f * length2(box2_size(box))};
}

static bool detail_holds(struct detail detail, struct box2 box) {
    return distance2(detail.centre, box2_middle(box)) + box2_across(box) / 2 < detail.radius;
}

/* The parts that the step names, where it has them. */
static uint32_t own_detail(const struct framer *framer, struct detail *details) {
    const struct step_scene *scene = &framer->scene;
    const bool *chosen = select_in_step(framer, framer->spec->inset, "inset");
    const struct part_run onto = plan_onto(scene->product->plan, scene->step, 0);
    struct box2 box = EMPTY_BOX2;
    for (uint32_t i = 0; i < scene->step->move_count && box.low.x > box.high.x; i++) {
        const struct part_run parts = plan_move_parts(scene->product->plan, &scene->moves[i]);
        for (uint32_t k = 0; k < parts.count; k++)
            box = chosen[parts.parts[k]] ? framer->moves[i].work : box;
    }
    for (uint32_t i = 0, is_new = box.low.x <= box.high.x; !is_new && i < onto.count; i++)
        if (chosen[onto.parts[i]])
            box = box2_union(box, parts_box(scene->task, scene->product, &framer->along,
                                            (struct part_run){&onto.parts[i], 1}));
    if (box.low.x > box.high.x)
        warnings_add(framer->setter->warnings,
                     "manual.steps[%u].inset selects no part that the step shows.",
                     scene->step->given);
    details[0] = detail_round(box);
    return box.low.x <= box.high.x;
}

/* One piece of each kind that would print too small, with its seat. Neighbours share an inset. */
static uint32_t find_details(const struct framer *framer, float scale, const float *visibility,
                             float diameter, struct detail *details) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < framer->scene.step->move_count; i++) {
        const struct move_boxes *boxes = &framer->moves[i];
        const float across = box2_across(boxes->waiting),
                    widest = across * diameter / 2 / (1.1f * SMALLEST_PIECE);
        bool is_shown = across * scale >= SMALLEST_PIECE * framer->setter->style.mm ||
                        best_of_kind(&framer->scene, visibility, i) != i;
        for (uint32_t k = 0; !is_shown && k < count; k++)
            is_shown = detail_holds(details[k], boxes->waiting) && details[k].radius <= widest;
        if (is_shown || count == MAX_INSETS)
            continue;
        struct detail detail = detail_round(boxes->work);
        float radius = lesser(
            greater(detail.radius,
                    lesser(diameter / 2 * framer->setter->style.mm / (3 * scale), 0.7f * widest)),
            widest);
        float pull = radius < detail.radius ? 1 - (radius - across) / (detail.radius - across) : 0;
        details[count++] = (struct detail){
            mix2(detail.centre, box2_middle(boxes->waiting), clamp(pull, 0, 1)), radius};
    }
    return count;
}

/* Insets stand in a strip beside the picture or under it, whichever leaves that larger. */
struct inset_strip {
    struct box2 picture;
    struct vec2 first, step; /* the middles of the insets */
    float diameter;
};

static struct inset_strip strip_for(const struct framer *framer, struct box2 area, uint32_t count) {
    const struct vec2 size = box2_size(area), middle = box2_middle(area);
    const float beside = lesser(lesser(LARGEST_INSET, INSET_SHARE * size.x),
                                (size.y + INSET_GAP) / count - INSET_GAP);
    const float under = lesser(lesser(LARGEST_INSET, INSET_SHARE * size.y),
                               (size.x + INSET_GAP) / count - INSET_GAP);
    const struct vec2 rooms[2] = {{size.x - beside - INSET_GAP, size.y},
                                  {size.x, size.y - under - INSET_GAP}};
    if (scale_to_fit(framer->all, rooms[0]) * beside >= scale_to_fit(framer->all, rooms[1]) * under)
        return (struct inset_strip){
            {area.low, add2(area.low, rooms[0])},
            {area.high.x - beside / 2, middle.y - (count - 1) * (beside + INSET_GAP) / 2},
            {0, beside + INSET_GAP},
            beside};
    return (struct inset_strip){
        {area.low, add2(area.low, rooms[1])},
        {middle.x - (count - 1) * (under + INSET_GAP) / 2, area.high.y - under / 2},
        {under + INSET_GAP, 0},
        under};
}

static struct book_view view_of_step(const struct framer *framer) {
    const struct step_scene *scene = &framer->scene;
    const struct part_run onto = plan_onto(scene->product->plan, scene->step, 0);
    LIST(uint32_t) ghosts = {0};
    for (uint32_t i = 0; i < onto.count + scene->step->part_count; i++)
        if (scene->is_ghost[onto.parts[i]])
            LIST_ADD(scene->task, ghosts, onto.parts[i]);
    return (struct book_view){.seated = onto,
                              .moves = scene->moves,
                              .move_count = scene->step->move_count,
                              .ghosts = {ghosts.items, ghosts.count},
                              .spec = step_spec_of(scene->product, scene->step)};
}

static struct marker marker_on(const struct framer *framer, struct drawing *drawing) {
    return (struct marker){framer->scene.task, drawing, &framer->setter->style,
                           framer->setter->style.ink};
}

/* Where a pixel of the camera along the step lies in another's picture, in mm. */
static struct vec2 place_in(const struct framer *framer, const struct camera *camera,
                            struct vec2 pixel) {
    struct vec3 middle = camera_to_view(
        &framer->along,
        point_in_mesh(framer->scene.product, framer->scene.step->move_count
                                                 ? framer->scene.moves->seat
                                                 : point_of(framer->scene.product->mesh->centre)));
    struct vec3 at = camera_project(
        camera, camera_from_view(&framer->along, (struct vec3){pixel.x, -pixel.y, middle.z}));
    return scale2((struct vec2){at.x, at.y}, 1 / framer->setter->style.mm);
}

/* A ring on the main picture, a line from it to the inset, and the same letter on both. */
static uint32_t set_inset(const struct framer *framer, const struct camera *main,
                          struct book_view *main_view, const struct inset_strip *strip,
                          struct detail detail, uint32_t number) {
    struct typesetter *setter = framer->setter;
    const float mm = setter->style.mm, radius = strip->diameter / 2;
    const float scale =
        greater(radius * mm / detail.radius,
                framer->spec->has_inset == CHOICE_YES ? 0 : LEAST_ENLARGEMENT * main->scale);
    const struct camera camera = camera_framing(&framer->along, detail.centre, scale,
                                                strip->diameter * mm, strip->diameter * mm);
    const char letter[] = {(char)('A' + number), 0};
    const struct vec2 middle = add2(strip->first, scale2(strip->step, number)),
                      ring = place_in(framer, main, detail.centre);
    const float ring_radius = radius * main->scale / scale;
    struct book_view view = view_of_step(framer);
    mark_step(&framer->scene, &camera, NULL, marker_on(framer, &view.marks));
    mark_balloon(marker_on(framer, &view.marks), (struct vec2){radius, BALLOON_RADIUS + 1.5f},
                 letter, true);
    mark_circle(marker_on(framer, &view.marks), (struct vec2){radius, radius}, radius - 0.3f,
                0.45f);
    const struct vec2 way = unit2(sub2(middle, add2(strip->picture.low, ring))),
                      on_ring = add2(ring, scale2(way, ring_radius));
    mark_circle(marker_on(framer, &main_view->marks), ring, ring_radius, 0.3f);
    mark_balloon(marker_on(framer, &main_view->marks), add2(on_ring, scale2(way, BALLOON_RADIUS)),
                 letter, true);
    const struct vec2 from =
                          add2(add2(strip->picture.low, on_ring), scale2(way, 2 * BALLOON_RADIUS)),
                      to = sub2(middle, scale2(way, radius));
    if (dot2(sub2(to, from), way) > 0)
        mark_rule(page_marker(setter), from, to);
    uint32_t added = add_view(setter, view, &camera, ROLE_INSET,
                              framer->scene.step - framer->scene.product->plan->steps + 1);
    place_view(setter, added, middle);
    return added;
}

/* Making room for insets shrinks the picture, which may call for more of them. */
static uint32_t plan_insets(const struct framer *framer, struct box2 area, const float *visibility,
                            struct detail *details, struct inset_strip *strip) {
    *strip = (struct inset_strip){area, .diameter = strip_for(framer, area, 1).diameter};
    if (framer->spec->has_inset == CHOICE_NO)
        return 0;
    uint32_t count = 0;
    for (uint32_t room = 0; room <= MAX_INSETS; room++) {
        *strip = room ? strip_for(framer, area, room) : *strip;
        count = framer->spec->has_inset == CHOICE_YES
                    ? own_detail(framer, details)
                    : find_details(framer, main_camera(framer, strip->picture).scale, visibility,
                                   strip->diameter, details);
        if (count <= room)
            break;
    }
    return count;
}

struct camera set_step_picture(struct typesetter *setter, const struct picture_request *request,
                               struct contents_step *contents) {
    static const struct step_spec plain;
    struct task *task = setter->task;
    const struct product *product = setter->product;
    const struct plan_step *step = &product->plan->steps[request->step];
    const struct step_spec *spec = step_spec_of(product, step);
    struct framer framer = {setter,
                            {task, product, step, .moves = step_moves(product, step)},
                            spec ? spec : &plain,
                            .along = *request->along};
    framer.scene.is_ghost = framer.spec->ghost.count
                                ? select_in_step(&framer, framer.spec->ghost, "ghost")
                                : task_zeroed(task, product->table->count, sizeof(bool));
    if (framer.spec->has_camera)
        framer.along = along_own_camera(&framer);
    measure(&framer);
    struct camera camera = main_camera(&framer, request->area);
    if (!framer.spec->ghost.count && !framer.spec->cut_count)
        step_scene_add_ghosts(&framer.scene, &camera);
    float *visibility = step_scene_visibility(&framer.scene, &camera);
    struct detail details[MAX_INSETS];
    struct inset_strip strip;
    contents->inset_count = plan_insets(&framer, request->area, visibility, details, &strip);
    camera = main_camera(&framer, strip.picture);
    contents->view = add_view(setter, view_of_step(&framer), &camera, ROLE_STEP, request->step + 1);
    place_view(setter, contents->view, box2_middle(strip.picture));
    struct book_view view = setter->views.items[contents->view];
    for (uint32_t i = 0; i < contents->inset_count; i++)
        contents->insets[i] = set_inset(&framer, &camera, &view, &strip, details[i], i);
    mark_step(&framer.scene, &camera, visibility, marker_on(&framer, &view.marks));
    setter->views.items[contents->view] = view;
    pool_free(visibility);
    pool_free(framer.moves);
    pool_free(framer.scene.is_ghost);
    return camera;
}
