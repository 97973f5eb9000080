#include "renderer/manual/insets.h"

/* In mm. */
static const float SMALLEST_INSET = 40, LARGEST_INSET = 62, INSET_GAP = 3;
/* The most of a picture's width or height that insets take from it. */
static const float INSET_SHARE = 0.34f, LEAST_ENLARGEMENT = 1.7f, IN_PLACE_ENLARGEMENT = 1.1f;

static struct detail detail_round(struct box2 box) {
    return (struct detail){box2_middle(box), .radius = 0.62f * length2(box2_size(box))};
}

struct detail detail_of_work(const struct framer *framer, uint32_t move) {
    const struct box2 work = framer->moves[move].work;
    return (struct detail){box2_middle(work), .radius = 0.52f * length2(box2_size(work))};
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
        .radius = radius};
}

/* One piece of each kind that would print too small. Neighbours share an inset. */
static uint32_t find_details(const struct framer *framer, const float *visibility,
                             struct inset_plan *plan) {
    const float mm = framer->setter->style.mm, scale = plan->camera.scale,
                radius = plan->diameter / 2 * mm;
    uint32_t count = plan->count;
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
            is_shown = plan->details[k].kind == DETAIL_CLOSER &&
                       detail_holds(plan->details[k], boxes->waiting) &&
                       plan->details[k].radius <= widest;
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

/* Where a fastener ends up is plain, and so is where a large piece does. */
static uint32_t find_in_place(const struct framer *framer, uint32_t number,
                              struct inset_plan *plan) {
    const struct step_scene *scene = &framer->scene;
    const struct item_table *items = scene->product->items;
    const struct plan_move *move = &scene->moves[number];
    const enum item_kind kind =
        move->piece == NO_INDEX ? ITEM_PART : items->items[items->pieces[move->piece].item].kind;
    const struct box2 seated = parts_box(scene->task, scene->product, &framer->along,
                                         plan_move_parts(scene->product->plan, move));
    const float radius = box2_across(seated) / 2,
                widest = plan->diameter / 2 * framer->setter->style.mm /
                         (IN_PLACE_ENLARGEMENT * plan->camera.scale);
    plan->details[0] = (struct detail){box2_middle(seated), lesser(2.6f * radius, widest),
                                       DETAIL_IN_PLACE, number};
    return kind != ITEM_SCREW && kind != ITEM_NUT && radius < 0.85f * widest;
}

static uint32_t find_insets(const struct framer *framer, const struct step_view *view,
                            const float *visibility, struct inset_plan *plan) {
    if (framer->spec->has_inset != CHOICE_AUTO)
        return framer->spec->has_inset == CHOICE_YES ? own_detail(framer, plan->details) : 0;
    if (view->hidden_move != NO_INDEX && !framer->spec->has_camera && !framer->spec->cut_count &&
        !framer->spec->ghost.count)
        plan->details[plan->count++] =
            (struct detail){.kind = DETAIL_SECOND_VIEW, .move = view->hidden_move};
    return find_details(framer, visibility, plan);
}

/* Making room for insets shrinks the picture, which may call for more of them. */
struct inset_plan plan_insets(const struct framer *framer, struct picture_room room,
                              const struct step_view *view, const float *visibility) {
    struct inset_plan plan;
    for (uint32_t places = 0; places <= MAX_INSETS; places++) {
        plan = place_insets(framer, room, places ? places : 1);
        plan.picture = places ? plan.picture : room.area;
        plan.camera = main_camera(framer, plan.picture);
        plan.count = find_insets(framer, view, visibility, &plan);
        if (plan.count <= places)
            break;
    }
    if (!plan.count && view->plainest_move != NO_INDEX && !framer->spec->has_camera &&
        framer->spec->has_inset == CHOICE_AUTO &&
        insets_within(room.spare, room.area, 1).diameter >= SMALLEST_INSET)
        plan.count = find_in_place(framer, view->plainest_move, &plan);
    return plan;
}
