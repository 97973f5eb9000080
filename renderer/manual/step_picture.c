#include "renderer/manual/step_picture.h"

#include "renderer/manual/step_marks.h"

static const float BALLOON_ROOM = 14, SEAT_RING = 4; /* mm */
/* Of the assembly's size: what a second view takes in, so that one can tell which side it shows. */
static const float SECOND_VIEW_CONTEXT = 0.3f;
/* What a picture of the pieces in place is worth, as an enlargement. */
static const float CLEARLY_LARGER = 1.07f, IN_PLACE_WORTH = 1.2f;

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

/* An inset's view, and the ring on the main picture that it belongs to. That is in mm. */
struct inset {
    struct book_view view;
    struct camera camera;
    const char *caption; /* optional */
    struct vec2 ring;
    float ring_radius; /* 0 for none */
};

static struct camera inset_camera(const struct framer *framer, const struct inset_plan *plan,
                                  struct detail detail) {
    const float pixels = plan->diameter * framer->setter->style.mm;
    return camera_framing(&framer->along, detail.centre, pixels / 2 / detail.radius, pixels,
                          pixels);
}

static struct inset closer_inset(const struct framer *framer, const struct inset_plan *plan,
                                 struct detail detail) {
    struct inset inset = {view_of_step(framer), inset_camera(framer, plan, detail), NULL,
                          place_in(framer, &plan->camera, detail.centre),
                          detail.radius * plan->camera.scale / framer->setter->style.mm};
    mark_step(&framer->scene, &inset.camera, NULL, marker_on(framer, &inset.view.marks));
    return inset;
}

static struct inset inset_in_place(const struct framer *framer, const struct inset_plan *plan,
                                   struct detail detail) {
    struct inset inset = {view_of_step(framer), inset_camera(framer, plan, detail),
                          .caption = "In place"};
    struct plan_move *moves =
        task_copy(framer->scene.task, inset.view.moves, inset.view.move_count, sizeof *moves);
    for (uint32_t i = 0; i < inset.view.move_count; i++)
        moves[i].offset = (struct point){0};
    inset.view.moves = moves;
    return inset;
}

static struct inset second_view_inset(const struct framer *framer, const struct inset_plan *plan,
                                      uint32_t move, const struct camera *along) {
    const struct product *product = framer->scene.product;
    struct framer second =
        framer_for(framer->setter, framer->scene.step - product->plan->steps, along);
    struct detail detail = detail_of_work(&second, move);
    detail.radius = greater(
        detail.radius, lesser(2 * detail.radius, SECOND_VIEW_CONTEXT * box2_across(second.all)));
    const struct vec3 seat =
        camera_project(&plan->camera, point_in_mesh(product, framer->scene.moves[move].seat));
    struct inset inset = closer_inset(&second, plan, detail);
    inset.caption = dot3(along->vertical, framer->along.vertical) < 0 ? "Turned over" : "Turned";
    inset.ring = scale2((struct vec2){seat.x, seat.y}, 1 / framer->setter->style.mm);
    inset.ring_radius = SEAT_RING;
    framer_finish(&second);
    return inset;
}

/* A ring on the main picture, and a line from it to the inset. Several are lettered too. */
static uint32_t set_inset(const struct framer *framer, const struct inset_plan *plan,
                          uint32_t number, const struct step_view *view,
                          struct drawing *main_marks) {
    struct typesetter *setter = framer->setter;
    const struct detail detail = plan->details[number];
    const float radius = plan->diameter / 2;
    const struct vec2 middle = add2(plan->first, scale2(plan->step, number)),
                      own_middle = {radius, radius};
    struct inset inset = detail.kind == DETAIL_CLOSER ? closer_inset(framer, plan, detail)
                         : detail.kind == DETAIL_IN_PLACE
                             ? inset_in_place(framer, plan, detail)
                             : second_view_inset(framer, plan, detail.move, &view->second);
    const struct marker marker = marker_on(framer, &inset.view.marks);
    mark_circle(marker, own_middle, radius - 0.4f, 0.45f);
    if (inset.caption)
        mark_tag(marker,
                 (struct vec2){radius, radius + sqrtf(greater(radius * radius - 170, 0)) - 3.5f},
                 inset.caption);
    if (inset.ring_radius)
        mark_circle(marker_on(framer, main_marks), inset.ring, inset.ring_radius, 0.3f);
    if (plan->count > 1) {
        const char letter[] = {(char)('A' + number), 0};
        mark_letter(&framer->scene, &inset.camera, letter, own_middle, radius - BALLOON_RADIUS - 2,
                    marker);
        mark_letter(&framer->scene, &plan->camera, letter, inset.ring,
                    inset.ring_radius + BALLOON_RADIUS, marker_on(framer, main_marks));
    }
    const struct vec2 on_page = add2(plan->picture.low, inset.ring),
                      way = unit2(sub2(middle, on_page));
    if (inset.ring_radius && distance2(middle, on_page) > radius + inset.ring_radius)
        mark_rule(page_marker(setter), add2(on_page, scale2(way, inset.ring_radius)),
                  sub2(middle, scale2(way, radius - 0.4f)));
    uint32_t added = add_view(setter, inset.view, &inset.camera, ROLE_INSET,
                              framer->scene.step - framer->scene.product->plan->steps + 1);
    place_view(setter, added, middle);
    return added;
}

/* Lines that just stop would look like a fault of printing. */
static void frame_if_cropped(const struct framer *framer, const struct inset_plan *plan,
                             struct drawing *marks) {
    const struct vec2 low = place_in(framer, &plan->camera, framer->all.low),
                      high = place_in(framer, &plan->camera, framer->all.high);
    const struct vec2 size = scale2((struct vec2){plan->camera.width, plan->camera.height},
                                    1 / framer->setter->style.mm);
    if (!plan->camera.perspective &&
        (lesser(low.x, low.y) < -1 || greater(high.x - size.x, high.y - size.y) > 1))
        mark_frame(marker_faded(marker_on(framer, marks), 0.55f),
                   box2_grown((struct box2){.high = size}, -RULE), RULE, 0.25f);
}

/* Cropping enlarges a picture in any room, so rooms are judged mostly by how large all of it could
 * be. */
static float plan_score(const struct framer *framer, const struct inset_plan *plan) {
    return (plan->count && plan->details->kind == DETAIL_IN_PLACE ? IN_PLACE_WORTH : 1) *
           powf(plan->camera.scale, 0.25f) *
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
    plan->camera = camera_framing(&plan->camera, plan->camera.principal, 1.0f, (int)(width * mm),
                                  plan->camera.height);
}

struct step_picture set_step_picture(struct typesetter *setter,
                                     const struct picture_request *request,
                                     struct contents_step *contents) {
    struct framer framer = framer_for(setter, request->step, &request->view->along);
    const struct camera first = main_camera(&framer, request->rooms->area);
    if (!framer.spec->ghost.count && !framer.spec->cut_count)
        step_scene_add_ghosts(&framer.scene, &first);
    float *visibility = step_scene_visibility(&framer.scene, &first);
    struct inset_plan plan = plan_insets(&framer, request->rooms[0], request->view, visibility);
    int room = 0;
    for (int i = 1; i < request->room_count; i++) {
        struct inset_plan other =
            plan_insets(&framer, request->rooms[i], request->view, visibility);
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
            set_inset(&framer, &plan, contents->inset_count, request->view, &marks);
    mark_step(&framer.scene, &plan.camera, visibility, marker_on(&framer, &marks));
    frame_if_cropped(&framer, &plan, &marks);
    setter->views.items[contents->view].marks = marks;
    pool_free(visibility);
    framer_finish(&framer);
    return (struct step_picture){plan.camera, room};
}
