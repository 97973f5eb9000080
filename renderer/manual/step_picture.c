#include "renderer/manual/step_picture.h"

#include <stdio.h>

#include "renderer/figure/parts/select.h"
#include "renderer/manual/back_off.h"
#include "renderer/manual/step_marks.h"

/* In mm on the page: how large a new piece must be, should be, and need not pass; and an inset's
 * diameter. */
static const float SMALLEST_PIECE = 9, WANTED_PIECE = 13, AMPLE_PIECE = 19, SMALLEST_INSET = 40,
                   LARGEST_INSET = 62, BALLOON_ROOM = 14, INSET_GAP = 3, PICTURE_MARGIN = 2;
/* Times the scale at which all would fit. Past the first, one cannot tell where one is; past the
 * second, only small pieces justify it; under the third, cropping is not worth it. */
static const float MOST_ZOOM = 3, WELCOME_ZOOM = 1.6f, LEAST_ZOOM = 1.35f;
/* Times the scale at which it would fill the picture both ways: some of its outline must show. */
static const float MOST_CROP = 1.1f;
/* Of the picture: what the work should fill, and may; and what is kept on each side for labels. */
static const float WANTED_WORK = 0.55f, LARGEST_WORK = 0.8f, LABEL_SHARE = 0.2f,
                   INSET_SHARE = 0.34f;
static const float LEAST_ENLARGEMENT = 1.7f, CLEARLY_LARGER = 1.07f;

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

/* The main picture, and the insets in a line beside it. Places are in mm on the page. */
struct inset_plan {
    struct box2 picture;
    struct camera camera;
    struct vec2 first, step; /* the middles of the insets */
    float diameter;
    struct detail details[MAX_INSETS];
    uint32_t count;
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

/* Of the pieces of one kind that show well, the one that is nearest to the insets. */
static uint32_t piece_to_enlarge(const struct framer *framer, const float *visibility,
                                 uint32_t best, struct vec2 towards) {
    const struct step_scene *scene = &framer->scene;
    uint32_t chosen = best;
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        if (move_kind(scene->product, &scene->moves[i]) ==
                move_kind(scene->product, &scene->moves[best]) &&
            visibility[i] > 0.95f * visibility[best] &&
            dot2(towards, sub2(box2_middle(framer->moves[i].work),
                               box2_middle(framer->moves[chosen].work))) > 0)
            chosen = i;
    return chosen;
}

/* Round a piece and its seat; or, if that would leave the piece too small, round the piece. */
static struct detail detail_of_move(const struct move_boxes *boxes, float least_radius,
                                    float most_radius) {
    const struct detail work = detail_round(boxes->work), piece = detail_round(boxes->waiting);
    const float radius =
        greater(lesser(greater(work.radius, least_radius), most_radius), piece.radius);
    const struct vec2 way = sub2(work.centre, piece.centre);
    return (struct detail){
        add2(piece.centre, scale2(unit2(way), lesser(length2(way), radius - piece.radius))),
        radius};
}

/* One piece of each kind that would print too small. Neighbours share an inset. */
static uint32_t find_details(const struct framer *framer, const float *visibility,
                             struct inset_plan *plan) {
    const float mm = framer->setter->style.mm, scale = plan->camera.scale,
                radius = plan->diameter / 2 * mm;
    uint32_t count = 0;
    for (uint32_t i = 0; i < framer->scene.step->move_count && count < MAX_INSETS; i++) {
        if (best_of_kind(&framer->scene, visibility, i) != i ||
            box2_across(framer->moves[i].waiting) * scale >= SMALLEST_PIECE * mm)
            continue;
        const struct move_boxes *boxes = &framer->moves[piece_to_enlarge(
            framer, visibility, i, sub2(plan->first, box2_middle(plan->picture)))];
        const float widest =
            lesser(box2_across(boxes->waiting) * radius / (1.1f * SMALLEST_PIECE * mm),
                   radius / (LEAST_ENLARGEMENT * scale));
        bool is_shown = false;
        for (uint32_t k = 0; !is_shown && k < count; k++)
            is_shown =
                detail_holds(plan->details[k], boxes->waiting) && plan->details[k].radius <= widest;
        if (!is_shown)
            plan->details[count++] =
                detail_of_move(boxes, lesser(radius / (3 * scale), 0.7f * widest), widest);
    }
    return count;
}

/* The largest circles that stand in a line along a box's longer side. */
static struct inset_plan insets_within(struct box2 strip, struct box2 picture, uint32_t count) {
    const struct vec2 size = box2_size(strip),
                      way = size.x > size.y ? (struct vec2){1, 0} : (struct vec2){0, 1};
    const float diameter = lesser(lesser(LARGEST_INSET, lesser(size.x, size.y)),
                                  (dot2(size, way) + INSET_GAP) / count - INSET_GAP);
    const struct vec2 step = scale2(way, diameter + INSET_GAP);
    return (struct inset_plan){picture,
                               .first = sub2(box2_middle(strip), scale2(step, (count - 1) / 2.0f)),
                               .step = step, .diameter = diameter};
}

/* In the spare room; or else in a strip beside the picture or under it, whichever costs it less. */
static struct inset_plan place_insets(const struct framer *framer, struct picture_room room,
                                      uint32_t count) {
    const struct box2 area = room.area;
    const struct inset_plan spare = insets_within(room.spare, area, count);
    if (spare.diameter >= SMALLEST_INSET)
        return spare;
    const struct vec2 size = box2_size(area);
    const struct vec2 split = sub2(
        area.high, lesser2(scale2(size, INSET_SHARE), (struct vec2){LARGEST_INSET, LARGEST_INSET}));
    const struct inset_plan beside =
        insets_within((struct box2){{split.x, area.low.y}, area.high},
                      (struct box2){area.low, {split.x - INSET_GAP, area.high.y}}, count);
    const struct inset_plan under =
        insets_within((struct box2){{area.low.x, split.y}, area.high},
                      (struct box2){area.low, {area.high.x, split.y - INSET_GAP}}, count);
    return scale_to_fit(framer->all, box2_size(beside.picture)) * beside.diameter >=
                   scale_to_fit(framer->all, box2_size(under.picture)) * under.diameter
               ? beside
               : under;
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

/* A ring on the main picture, and a line from it to the inset. Several are lettered too. */
static uint32_t set_inset(const struct framer *framer, const struct inset_plan *plan,
                          uint32_t number, struct drawing *main_marks) {
    struct typesetter *setter = framer->setter;
    const struct detail detail = plan->details[number];
    const float mm = setter->style.mm, radius = plan->diameter / 2,
                scale = radius * mm / detail.radius;
    const struct camera camera = camera_framing(&framer->along, detail.centre, scale,
                                                plan->diameter * mm, plan->diameter * mm);
    const struct vec2 middle = add2(plan->first, scale2(plan->step, number)),
                      ring = place_in(framer, &plan->camera, detail.centre);
    const float ring_radius = radius * plan->camera.scale / scale;
    struct book_view view = view_of_step(framer);
    mark_step(&framer->scene, &camera, NULL, marker_on(framer, &view.marks));
    mark_circle(marker_on(framer, &view.marks), (struct vec2){radius, radius}, radius - 0.4f,
                0.45f);
    mark_circle(marker_on(framer, main_marks), ring, ring_radius, 0.3f);
    if (plan->count > 1) {
        const char letter[] = {(char)('A' + number), 0};
        mark_letter(&framer->scene, &camera, letter, (struct vec2){radius, radius},
                    radius - BALLOON_RADIUS - 2, marker_on(framer, &view.marks));
        mark_letter(&framer->scene, &plan->camera, letter, ring, ring_radius + BALLOON_RADIUS,
                    marker_on(framer, main_marks));
    }
    const struct vec2 on_page = add2(plan->picture.low, ring), way = unit2(sub2(middle, on_page));
    if (distance2(middle, on_page) > radius + ring_radius)
        mark_rule(page_marker(setter), add2(on_page, scale2(way, ring_radius)),
                  sub2(middle, scale2(way, radius - 0.4f)));
    uint32_t added = add_view(setter, view, &camera, ROLE_INSET,
                              framer->scene.step - framer->scene.product->plan->steps + 1);
    place_view(setter, added, middle);
    return added;
}

/* Making room for insets shrinks the picture, which may call for more of them. */
static struct inset_plan plan_insets(const struct framer *framer, struct picture_room room,
                                     const float *visibility) {
    struct inset_plan plan;
    for (uint32_t places = 0; places <= MAX_INSETS; places++) {
        plan = place_insets(framer, room, places ? places : 1);
        plan.picture = places ? plan.picture : room.area;
        plan.camera = main_camera(framer, plan.picture);
        plan.count = framer->spec->has_inset == CHOICE_NO ? 0
                     : framer->spec->has_inset == CHOICE_YES
                         ? own_detail(framer, plan.details)
                         : find_details(framer, visibility, &plan);
        if (plan.count <= places)
            break;
    }
    return plan;
}

/* Cropping enlarges a picture in any room, so rooms are judged mostly by how large all of it could
 * be. */
static float plan_score(const struct framer *framer, const struct inset_plan *plan) {
    return powf(plan->camera.scale, 0.25f) *
           powf(scale_to_fit(framer->all, box2_size(plan->picture)), 0.75f);
}

/* A picture with width to spare gives it up, and stands as near the step's middle as it can. */
static void narrow_picture(const struct framer *framer, struct inset_plan *plan, float middle) {
    const float mm = framer->setter->style.mm,
                width = box2_size(framer->all).x * plan->camera.scale / mm + 2 * BALLOON_ROOM;
    if (plan->count || framer->spec->label_count || framer->spec->has_camera ||
        width >= box2_size(plan->picture).x)
        return;
    plan->picture.low.x =
        clamp(middle - width / 2, plan->picture.low.x, plan->picture.high.x - width);
    plan->picture.high.x = plan->picture.low.x + width;
    plan->camera =
        camera_framing(&plan->camera, plan->camera.principal, 1, width * mm, plan->camera.height);
}

static struct framer framer_for(struct typesetter *setter, const struct picture_request *request) {
    static const struct step_spec plain;
    const struct product *product = setter->product;
    const struct plan_step *step = &product->plan->steps[request->step];
    const struct step_spec *spec = step_spec_of(product, step);
    struct framer framer = {setter,
                            {setter->task, product, step, .moves = step_moves(product, step)},
                            spec ? spec : &plain,
                            .along = *request->along};
    framer.scene.is_ghost = framer.spec->ghost.count
                                ? select_in_step(&framer, framer.spec->ghost, "ghost")
                                : task_zeroed(setter->task, product->table->count, sizeof(bool));
    if (framer.spec->has_camera)
        framer.along = along_own_camera(&framer);
    framer.scene.moves = back_off_for_view(setter->task, product, step, &framer.along);
    measure(&framer);
    return framer;
}

struct step_picture set_step_picture(struct typesetter *setter,
                                     const struct picture_request *request,
                                     struct contents_step *contents) {
    struct framer framer = framer_for(setter, request);
    const struct camera first = main_camera(&framer, request->rooms->area);
    if (!framer.spec->ghost.count && !framer.spec->cut_count)
        step_scene_add_ghosts(&framer.scene, &first);
    float *visibility = step_scene_visibility(&framer.scene, &first);
    struct inset_plan plan = plan_insets(&framer, request->rooms[0], visibility);
    int room = 0;
    for (int i = 1; i < request->room_count; i++) {
        struct inset_plan other = plan_insets(&framer, request->rooms[i], visibility);
        room = plan_score(&framer, &other) > CLEARLY_LARGER * plan_score(&framer, &plan) ? i : room;
        plan = room == i ? other : plan;
    }
    narrow_picture(&framer, &plan, box2_middle(request->rooms->area).x);
    contents->view =
        add_view(setter, view_of_step(&framer), &plan.camera, ROLE_STEP, request->step + 1);
    place_view(setter, contents->view, box2_middle(plan.picture));
    struct drawing marks = {0};
    for (contents->inset_count = 0; contents->inset_count < plan.count; contents->inset_count++)
        contents->insets[contents->inset_count] =
            set_inset(&framer, &plan, contents->inset_count, &marks);
    mark_step(&framer.scene, &plan.camera, visibility, marker_on(&framer, &marks));
    setter->views.items[contents->view].marks = marks;
    pool_free(visibility);
    pool_free(framer.moves);
    pool_free(framer.scene.is_ghost);
    return (struct step_picture){plan.camera, room};
}
