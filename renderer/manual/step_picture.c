#include "renderer/manual/step_picture.h"

#include "renderer/manual/step_marks.h"

static const float BALLOON_ROOM = 14; /* mm */
static const float CLEARLY_LARGER = 1.07f;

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
    plan->camera = camera_framing(&plan->camera, plan->camera.principal, 1.0f, (int)(width * mm),
                                  plan->camera.height);
}

struct step_picture set_step_picture(struct typesetter *setter,
                                     const struct picture_request *request,
                                     struct contents_step *contents) {
    struct framer framer = framer_for(setter, request->step, request->along);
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
    pool_free(framer.scene.is_new);
    return (struct step_picture){plan.camera, room};
}
