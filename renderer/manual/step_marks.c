#include "renderer/manual/step_marks.h"

#include <stdlib.h>

enum { MOST_PATH_STEPS = 2000, LANDINGS_TRIED = 40, MOST_JOINTS = 4, BALLOON_PLACES = 24 };

/* In mm on the page. */
static const float PITCH = 0.3f, ARROW_WIDTH = 0.45f, HIDDEN_WIDTH = 0.3f, ARROWHEAD = 3.2f,
                   ARROW_GAP = 0.6f;
static const float SHORTEST_ARROW = 2.5f, SHORTEST_RUN = 1;
/* A piece this large gets an arrow on each side, in place of one in its middle. */
static const float LARGE_PIECE = 32, LEADER_LENGTH = 4, LANDING_DEPTH = 1.6f;
/* The share of an arrow that must show. */
static const float OPEN_WAY = 0.4f, OPEN_JOINT = 0.3f;
/* A hole is within this many of its screw's diameters of the axis; and a screw is thinner than this
 * share of the radius of what it holds. */
static const float HOLE_REACH = 0.9f, THICKEST_GUIDE = 0.45f;

/* It stands out from black lines, and prints as a dark grey. */
static const struct color ARROW_COLOR = {0.8f, 0.09f, 0.09f, 1};

struct marking {
    const struct step_scene *scene;
    struct marker marker;
    struct id_buffer buffer;
};

struct path_point {
    struct vec2 at; /* in mm */
    bool shows, is_corner;
};

typedef LIST(struct path_point) arrow_path;

static struct vec2 in_mm(const struct marking *marking, struct vec3 pixel) {
    return scale2((struct vec2){pixel.x, pixel.y}, 1 / marking->marker.style->mm);
}

static void trace_leg(const struct marking *marking, struct vec3 from, struct vec3 to,
                      arrow_path *path) {
    const struct camera *camera = &marking->buffer.camera;
    float length = distance2(in_mm(marking, camera_project(camera, from)),
                             in_mm(marking, camera_project(camera, to)));
    int steps = isfinite(length) ? clamp(length / PITCH, 1, MOST_PATH_STEPS) : -1;
    for (int i = path->count > 0; i <= steps; i++) {
        struct vec3 pixel = camera_project(camera, mix3(from, to, (float)i / steps));
        LIST_ADD(marking->scene->task, *path,
                 (struct path_point){in_mm(marking, pixel),
                                     id_buffer_hider(&marking->buffer, pixel) == NO_INDEX,
                                     i == steps});
    }
}

/* The way that a point of the seated piece comes, ending at `end`, which is on its last leg. */
static arrow_path trace_way(const struct marking *marking, const struct plan_move *move,
                            struct vec3 point, struct vec3 end) {
    const struct product *product = marking->scene->product;
    struct vec3 start = add3(point, vector_in_mesh(product, move->offset));
    arrow_path path = {0};
    if (move->leg_count > 1) {
        struct vec3 corner = add3(
            point,
            vector_in_mesh(product, point_scale(move->legs[0].direction, move->legs[0].distance)));
        trace_leg(marking, start, corner, &path);
        start = corner;
    }
    trace_leg(marking, start, end, &path);
    return path;
}

static float share_shown(const arrow_path *path) {
    size_t shown = 0;
    for (size_t i = 0; i < path->count; i++)
        shown += path->items[i].shows;
    return path->count ? (float)shown / path->count : 0;
}

/* From `first` to `last`, through the corners alone. */
static void draw_run(struct marker marker, const struct path_point *points, size_t first,
                     size_t last) {
    struct vec2 corners[MAX_LEGS + 2];
    size_t count = 0;
    for (size_t i = first; i <= last; i++)
        if (i == first || i == last || points[i].is_corner)
            corners[count++] = points[i].at;
    mark_path(marker, corners, count, points[last].shows ? ARROW_WIDTH : HIDDEN_WIDTH,
              !points[last].shows);
}

/* It starts where it comes out from behind its piece. Further on, what is hidden is dashed. */
static bool draw_arrow(struct marker marker, arrow_path path) {
    struct path_point *points = path.items;
    size_t first = 0, end = path.count;
    if (!points)
        return false;
    for (bool shows = share_shown(&path) > 0; shows && !points[first].shows;)
        first++;
    const float length = (end - first) * PITCH, head = lesser(ARROWHEAD, 0.65f * length);
    if (length < SHORTEST_ARROW)
        return false;
    const size_t base = end - 1 - (size_t)(0.8f * head / PITCH);
    first += length > 2 * ARROWHEAD ? (size_t)(ARROW_GAP / PITCH) : 0;
    for (size_t start = first, i = first + 1; i <= base; i++)
        if (i == base ||
            (points[i + 1].shows != points[i].shows && (i - start) * PITCH >= SHORTEST_RUN)) {
            draw_run(marker, points, start, i);
            start = i;
        }
    mark_arrowhead(marker, points[end - 1].at, sub2(points[end - 1].at, points[base].at), head);
    return true;
}

/* A vertex of the piece that comes to rest, in the open, on what was there. */
struct landing {
    struct vec3 at;
    float side; /* in mm across the arrows */
    uint32_t corner;
};

typedef LIST(struct landing) landing_list;

static bool lands_in_the_open(const struct marking *marking, struct vec3 pixel) {
    const struct id_buffer *buffer = &marking->buffer;
    const uint32_t cell = id_buffer_cell(buffer, pixel.x, pixel.y);
    return cell != NO_INDEX &&
           fabsf(buffer->depths[cell] - pixel.z) < LANDING_DEPTH * marking->marker.style->mm &&
           !marking->scene->is_new[buffer->ids[cell]];
}

static int leftmost_first(const void *left, const void *right) {
    const struct landing *a = left, *b = right;
    return a->side != b->side ? (a->side > b->side) - (a->side < b->side)
                              : (a->corner > b->corner) - (a->corner < b->corner);
}

static landing_list find_landings(const struct marking *marking, const struct plan_move *move) {
    struct task *task = marking->scene->task;
    const struct mesh *mesh = marking->buffer.mesh;
    const struct camera *camera = &marking->buffer.camera;
    const struct vec3 way =
        camera_to_view(camera, vector_in_mesh(marking->scene->product, move->legs[0].direction));
    const struct vec2 across = unit2((struct vec2){way.y, way.x});
    group_list groups = {0};
    landing_list landings = {0};
    place_move(task, marking->scene->product, move, true, 0, &groups);
    for (size_t i = 0; i < groups.count; i++) {
        const struct group *group = &mesh->groups[groups.items[i].group];
        for (uint32_t corner = 3 * group->first; corner < 3 * (group->first + group->count);
             corner++) {
            struct vec3 at = mesh->positions[mesh->indices[corner]],
                        pixel = camera_project(camera, at);
            if (lands_in_the_open(marking, pixel))
                LIST_ADD(task, landings,
                         (struct landing){at, dot2(in_mm(marking, pixel), across), corner});
        }
        task_spend(task, 30 * (uint64_t)group->count);
    }
    pool_free(groups.items);
    if (landings.count)
        qsort(landings.items, landings.count, sizeof *landings.items, leftmost_first);
    return landings;
}

/* From one end of the landings, the way that shows best, the outermost being preferred. */
static arrow_path best_way(const struct marking *marking, const struct plan_move *move,
                           const landing_list *landings, bool from_right, float *side) {
    arrow_path best = {0};
    float most = OPEN_WAY;
    for (size_t k = 0, tries = landings->count < LANDINGS_TRIED ? landings->count : LANDINGS_TRIED;
         k < tries; k++) {
        const size_t i = k * k * landings->count / (tries * tries);
        const struct landing *landing = &landings->items[from_right ? landings->count - 1 - i : i];
        arrow_path path = trace_way(marking, move, landing->at, landing->at);
        const float score = share_shown(&path) - 0.3f * k / tries;
        pool_free(score > most ? best.items : path.items);
        best = score > most ? path : best;
        *side = score > most ? landing->side : *side;
        most = greater(most, score);
    }
    return best;
}

/* One on each side. False if no point of the piece can be followed to where it lands. */
static bool draw_side_arrows(const struct marking *marking, const struct plan_move *move,
                             struct marker marker) {
    landing_list landings = find_landings(marking, move);
    float sides[2] = {0};
    arrow_path left = best_way(marking, move, &landings, false, &sides[0]),
               right = best_way(marking, move, &landings, true, &sides[1]);
    bool drawn = draw_arrow(marker, left);
    if (!drawn || fabsf(sides[1] - sides[0]) > 3 * ARROWHEAD)
        drawn |= draw_arrow(marker, right);
    pool_free(landings.items);
    pool_free(left.items);
    pool_free(right.items);
    return drawn;
}

static struct box2 box_of_move(const struct marking *marking, const struct plan_move *move) {
    group_list groups = {0};
    place_move(marking->scene->task, marking->scene->product, move, false, 0, &groups);
    struct box2 box = groups_box(marking->scene->task, marking->buffer.mesh,
                                 &marking->buffer.camera, groups.items, groups.count);
    pool_free(groups.items);
    float per_pixel = 1 / marking->marker.style->mm;
    return (struct box2){scale2(box.low, per_pixel), scale2(box.high, per_pixel)};
}

/*
 * The point of a screw's or a pin's axis at which the piece's leading face has a hole for it, or a
 * peg. False if the piece comes nowhere near that axis, along the length that the other has.
 */
static bool find_joint(const struct marking *marking, const struct plan_move *move,
                       const group_list *groups, const struct hardware *guide, struct vec3 *joint) {
    const struct product *product = marking->scene->product;
    const struct mesh *mesh = product->mesh;
    const struct vec3 way = unit3(vector_in_mesh(product, move->legs[0].direction));
    const struct vec3 middle =
        point_in_mesh(product, point_step(guide->head, guide->direction, guide->length / 2));
    const float reach = HOLE_REACH * guide->diameter / mesh->radius,
                half = 0.51 * guide->length / mesh->radius;
    float leading = INFINITY;
    for (size_t i = 0; i < groups->count; i++) {
        const struct group *group = &mesh->groups[groups->items[i].group];
        for (uint32_t corner = 3 * group->first; corner < 3 * (group->first + group->count);
             corner++) {
            const struct vec3 from = sub3(mesh->positions[mesh->indices[corner]], middle);
            const float along = dot3(from, way);
            if (fabsf(along) < half && dot3(from, from) - along * along < reach * reach)
                leading = lesser(leading, along);
        }
        task_spend(marking->scene->task, 10 * (uint64_t)group->count);
    }
    *joint = add_scaled3(middle, way, leading);
    return isfinite(leading);
}

static bool may_guide(const struct marking *marking, const struct plan_move *move,
                      const struct bounds *bounds, const struct item_piece *piece) {
    const struct hardware *guide = &piece->hardware;
    return piece->has_axis && !marking->scene->is_new[piece->parts[0]] &&
           guide->length > guide->diameter &&
           guide->diameter < THICKEST_GUIDE * bounds_radius(bounds) &&
           bounds_meet(bounds, &piece->bounds, 0) &&
           fabs(point_dot(guide->direction, move->legs[0].direction)) > 0.999;
}

/* From hole to hole, along the screws and pins that will hold it. False if none of those shows. */
static bool draw_joint_arrows(const struct marking *marking, const struct plan_move *move,
                              struct marker marker) {
    const struct product *product = marking->scene->product;
    const struct part_run parts = plan_move_parts(product->plan, move);
    struct bounds bounds = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < parts.count; i++)
        bounds_merge(&bounds, &product->table->parts[parts.parts[i]].bounds);
    group_list groups = {0};
    place_move(marking->scene->task, product, move, true, 0, &groups);
    struct vec2 ends[MOST_JOINTS];
    int count = 0;
    for (const struct item_piece *piece = product->items->pieces;
         piece < product->items->pieces + product->items->piece_count && count < MOST_JOINTS;
         piece++) {
        struct vec3 joint;
        if (!may_guide(marking, move, &bounds, piece) ||
            !find_joint(marking, move, &groups, &piece->hardware, &joint))
            continue;
        arrow_path path = trace_way(marking, move, joint, joint);
        bool is_clear = share_shown(&path) > OPEN_JOINT &&
                        path.items[path.count - 1 - (path.count > 8 ? 4 : 0)].shows;
        for (int k = 0; is_clear && k < count; k++)
            is_clear = distance2(ends[k], path.items[path.count - 1].at) > ARROWHEAD;
        if (is_clear && draw_arrow(marker, path))
            ends[count++] = path.items[path.count - 1].at;
        pool_free(path.items);
    }
    task_spend(marking->scene->task, 10 * (uint64_t)product->items->piece_count);
    pool_free(groups.items);
    return count > 0;
}

/* Whether the plan's own arrow runs along the axis of something round, such as a shaft. */
static bool runs_along_axis(const struct product *product, const struct plan_move *move) {
    const struct part_run parts = plan_move_parts(product->plan, move);
    for (uint32_t i = 0; i < parts.count; i++) {
        const struct item_piece *piece =
            &product->items->pieces[product->items->piece_of_part[parts.parts[i]]];
        const struct hardware *round = &piece->hardware;
        if (piece->has_axis && fabs(point_dot(round->direction, move->legs[0].direction)) > 0.99 &&
            point_length(point_cross(point_sub(move->tip, round->head), round->direction)) <
                round->diameter / 4)
            return true;
    }
    return false;
}

/* A sub-assembly may touch something before its shaft reaches its bore: the arrow goes on to that.
 */
static arrow_path trace_own_way(const struct marking *marking, const struct plan_move *move) {
    const struct vec3 tip = point_in_mesh(marking->scene->product, move->tip);
    arrow_path own =
        trace_way(marking, move, tip, step_scene_seat(marking->scene, &marking->buffer, move));
    if (move->piece != NO_INDEX || move->leg_count != 1 || !own.count ||
        !own.items[own.count - 1].shows)
        return own;
    arrow_path whole = trace_way(marking, move, tip, tip);
    size_t end = own.count;
    while (end < whole.count && whole.items[end].shows)
        end++;
    whole.count = end;
    pool_free(end > own.count ? own.items : whole.items);
    return end > own.count ? whole : own;
}

static void draw_arrows(const struct marking *marking, const struct plan_move *move) {
    const struct product *product = marking->scene->product;
    struct marker marker = marking->marker;
    marker.color = marker.style->paper.g > 0.5f ? ARROW_COLOR : marker.color;
    arrow_path own = trace_own_way(marking, move);
    const bool wants_sides =
        share_shown(&own) < 0.5f || box2_across(box_of_move(marking, move)) > LARGE_PIECE;
    const bool is_drawn = !runs_along_axis(product, move) &&
                          (draw_joint_arrows(marking, move, marker) ||
                           (wants_sides && draw_side_arrows(marking, move, marker)));
    if (!is_drawn)
        draw_arrow(marker, own);
    pool_free(own.items);
}

static bool is_part_of(const struct product *product, const struct plan_move *move, uint32_t part) {
    const struct part_run parts = plan_move_parts(product->plan, move);
    for (uint32_t i = 0; part != NO_INDEX && i < parts.count; i++)
        if (parts.parts[i] == part)
            return true;
    return false;
}

static uint32_t part_at(const struct marking *marking, struct vec2 at) {
    uint32_t cell = id_buffer_cell(&marking->buffer, at.x * marking->marker.style->mm,
                                   at.y * marking->marker.style->mm);
    return cell == NO_INDEX ? NO_INDEX : marking->buffer.ids[cell];
}

static float distance_to_marks(const struct marking *marking, struct vec2 at) {
    const struct strokes *strokes = &marking->marker.drawing->strokes;
    float least = INFINITY;
    at = scale2(at, marking->marker.style->mm);
    for (const struct stroke *stroke = strokes->list.items;
         stroke && stroke < strokes->list.items + strokes->list.count; stroke++)
        for (uint32_t i = stroke->first + 1; i < stroke->first + stroke->count; i++) {
            struct vec2 from = strokes->points.items[i - 1].at,
                        way = sub2(strokes->points.items[i].at, from);
            least = lesser(least,
                           distance2(at, add2(from, scale2(way, clamp(dot2(sub2(at, from), way) /
                                                                          (dot2(way, way) + 1e-9f),
                                                                      0, 1)))));
        }
    task_spend(marking->scene->task, 10 * strokes->points.count);
    return least / marking->marker.style->mm;
}

/* What a balloon there would cover: the model, other marks, or the edge of the picture. */
static float cost_of_place(const struct marking *marking, struct vec2 centre, float radius) {
    const struct camera *camera = &marking->buffer.camera;
    const struct vec2 size =
        scale2((struct vec2){camera->width, camera->height}, 1 / marking->marker.style->mm);
    float cost = lesser(lesser(centre.x, size.x - centre.x), lesser(centre.y, size.y - centre.y)) <
                         radius + RULE
                     ? 100
                     : 0;
    for (int i = 0; i < 8; i++) {
        struct vec2 way = {cosf(i * M_PI_4), sinf(i * M_PI_4)};
        uint32_t part = part_at(marking, add2(centre, scale2(way, radius + 0.5f)));
        cost += part == NO_INDEX ? 0 : marking->scene->is_new[part] ? 5 : 1;
    }
    return cost + 20 * greater(radius + 1.5f - distance_to_marks(marking, centre), 0);
}

/* Its leader starts just inside the piece, where a line from the piece's middle last leaves it. */
static void draw_balloon(const struct marking *marking, const struct plan_move *move) {
    const struct product *product = marking->scene->product;
    const char *number =
        text_of(marking->scene->task, "%u", product->items->items[move_kind(product, move)].number);
    const struct box2 box = box_of_move(marking, move);
    const float radius = balloon_radius(marking->scene->task, number),
                reach = lesser(length2(box2_size(box)) / 2, MOST_PATH_STEPS * PITCH);
    struct vec2 anchor = {0}, centre = {0};
    float least = 100;
    for (int i = 0; i < 2 * BALLOON_PLACES; i++) {
        float angle = 2 * M_PI * (i + 0.5f) / BALLOON_PLACES, out = reach,
              leader = LEADER_LENGTH * (i < BALLOON_PLACES ? 1 : 2.5f);
        struct vec2 way = {cosf(angle), -sinf(angle)};
        while (out > 0 && !is_part_of(product, move,
                                      part_at(marking, add2(box2_middle(box), scale2(way, out)))))
            out -= PITCH;
        struct vec2 edge = add2(box2_middle(box), scale2(way, out - PITCH)),
                    place = add2(edge, scale2(way, leader + radius));
        float cost = cost_of_place(marking, place, radius) + 0.2f * leader +
                     0.3f * fabsf(fabsf(way.x) - 0.85f) + 0.1f * way.y;
        if (out > 0 && cost < least) {
            least = cost;
            anchor = edge;
            centre = place;
        }
    }
    if (least == 100)
        return;
    mark_rule(marking->marker, anchor, centre);
    mark_balloon(marking->marker, centre, number, false);
}

void mark_letter(const struct step_scene *scene, const struct camera *camera, const char *letter,
                 struct vec2 centre, float radius, struct marker marker) {
    struct marking marking = {scene, marker,
                              step_scene_draw(scene, camera, 3 * PITCH * marker.style->mm)};
    struct vec2 best = centre;
    float least = INFINITY;
    for (int i = 0; i < BALLOON_PLACES; i++) {
        float angle = 2 * M_PI * i / BALLOON_PLACES - 0.75 * M_PI;
        struct vec2 place = add2(centre, scale2((struct vec2){cosf(angle), sinf(angle)}, radius));
        float cost = cost_of_place(&marking, place, BALLOON_RADIUS);
        best = cost < least - 0.5f ? place : best;
        least = cost < least - 0.5f ? cost : least;
    }
    mark_balloon(marker, best, letter, true);
    id_buffer_finish(&marking.buffer);
}

static bool has_several_kinds(const struct step_scene *scene) {
    bool several = false;
    for (uint32_t i = 1; i < scene->step->move_count; i++)
        several |=
            move_kind(scene->product, &scene->moves[i]) != move_kind(scene->product, scene->moves);
    return several;
}

void mark_step(const struct step_scene *scene, const struct camera *camera, const float *visibility,
               struct marker marker) {
    struct marking marking = {scene, marker,
                              step_scene_draw(scene, camera, PITCH * marker.style->mm)};
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        if (scene->moves[i].leg_count)
            draw_arrows(&marking, &scene->moves[i]);
    const bool numbers = visibility && has_several_kinds(scene);
    for (uint32_t i = 0; numbers && i < scene->step->move_count; i++)
        if (scene->moves[i].piece != NO_INDEX && best_of_kind(scene, visibility, i) == i)
            draw_balloon(&marking, &scene->moves[i]);
    id_buffer_finish(&marking.buffer);
}
