/* Each callout gets one of a ring of evenly spaced slots, so none overlap. */
#include "renderer/annotate/callouts.h"

#include <stdio.h>
#include <string.h>

#include "renderer/annotate/leaders.h"
#include "renderer/annotate/ring.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/wrap.h"

/* In ems. */
static const float BALLOON_RADIUS = 1, SLOT_PITCH = 2.35f, GAP = 0.9f, LINE_PITCH = 1.2f;
/* Of the picture's width: a longer label is wrapped. */
static const float WIDEST_LABEL = 0.2f;
static const float NARROWEST_LABEL = 9; /* ems */
/* Too many callouts for the ring are made smaller, down to this text size in pixels. */
static const float SMALLEST_TEXT = 4;
/* Assigning slots takes n³ time. */
enum { MOST_CALLOUTS = 600, MOST_LINES_IN_A_SLOT = 2, SHORTEST_SLANT = 8 /* slots */ };

struct callout {
    struct leader leader;
    uint32_t item; /* 0 for a label */
    struct wrapped_text text;
};

struct layout {
    struct task *task;
    const struct callout_request *request;
    struct lettering lettering;
    LIST(struct callout) callouts;
    LIST(struct callout) tall; /* labels that take several slots */
    size_t tall_seated;
    bool has_labels;
    struct box2 ring; /* through the slots */
    LIST(struct vec2) slots;
};

static struct wrapped_text wrap_label(struct task *task, const char *text, float size,
                                      float picture_width) {
    return text_wrap(task, text, size,
                     greater(WIDEST_LABEL * picture_width, NARROWEST_LABEL * size));
}

static float height_of(const struct callout *label) {
    return LINE_PITCH * label->text.count + 0.5f;
}

struct vec2 callouts_room(struct task *task, const struct annotations *annotations,
                          const struct lettering *lettering, float picture_width) {
    float size = lettering->text_size,
          balloon = annotations->ballooned ? (GAP + 2 * BALLOON_RADIUS) * size : 0;
    struct vec2 room = {balloon, annotations->label_count ? 0 : balloon};
    for (size_t i = 0; i < annotations->label_count; i++) {
        float width = wrap_label(task, annotations->labels[i].text, size, picture_width).width;
        room.x = greater(room.x, width + (GAP + BALLOON_RADIUS + 0.4f) * size);
    }
    return room;
}

/* Keeps the best anchor of all of the parts that one callout may point at. */
static void merge_anchors(struct callout *callout, bool *found, const struct part_showing *part) {
    for (int side = 0; part->shows && side < 4; side++)
        if (!*found || part->anchors[side].score > callout->leader.anchors[side].score)
            callout->leader.anchors[side] = part->anchors[side];
    *found |= part->shows;
}

static void gather_balloons(struct layout *layout) {
    const struct annotations *annotations = layout->request->annotations;
    const struct item_table *items = annotations->items;
    for (const struct item *item = items->items; item < items->items + items->item_count; item++) {
        struct callout callout = {.item = item->number};
        bool found = false;
        for (uint32_t i = 0; item->is_modelled && i < item->quantity; i++) {
            const struct item_piece *piece = &items->pieces[item->pieces[i]];
            for (const uint32_t *part = piece->parts; part < piece->parts + piece->part_count;
                 part++)
                if (annotations->ballooned[*part])
                    merge_anchors(&callout, &found, &layout->request->map->parts[*part]);
        }
        if (found)
            LIST_ADD(layout->task, layout->callouts, callout);
    }
}

static bool anchor_label(const struct layout *layout, const struct label *label,
                         struct callout *callout) {
    const struct callout_request *request = layout->request;
    bool found = false;
    for (uint32_t part = 0; label->parts && part < request->annotations->table->count; part++)
        if (label->parts[part])
            merge_anchors(callout, &found, &request->map->parts[part]);
    if (label->parts)
        return found;
    struct clip_point point = camera_clip_point(request->camera, label->point);
    struct vec3 at = on_screen(point);
    for (int side = 0; side < 4; side++)
        callout->leader.anchors[side] = (struct anchor){.at = {at.x, at.y}};
    return point.w > 0 && at.x >= 0 && at.y >= 0 && at.x <= request->camera->width &&
           at.y <= request->camera->height;
}

static void gather_labels(struct layout *layout, struct warnings *warnings) {
    const struct annotations *annotations = layout->request->annotations;
    for (size_t i = 0; i < annotations->label_count; i++) {
        const struct label *label = &annotations->labels[i];
        struct callout callout = {.text = wrap_label(layout->task, label->text,
                                                     layout->lettering.text_size,
                                                     layout->request->camera->width)};
        if (anchor_label(layout, label, &callout))
            LIST_ADD(layout->task, layout->callouts, callout);
        else if (!annotations->numbers_steps)
            warnings_add(warnings,
                         "The label \"%.100s\" is left out: what it points at is not in view.",
                         label->text);
    }
    layout->has_labels = layout->callouts.count > 0;
}

/* Close round the model, unless a zoom has put that outside the picture. */
static struct box2 ring_round_model(const struct layout *layout) {
    float size = layout->lettering.text_size, beside = BALLOON_RADIUS * size;
    struct box2 ring = box2_grown(layout->request->keep_clear, (GAP + BALLOON_RADIUS) * size);
    for (size_t i = 0; i < layout->callouts.count + layout->tall.count; i++) {
        const struct callout *callout = i < layout->tall.count
                                            ? &layout->tall.items[i]
                                            : &layout->callouts.items[i - layout->tall.count];
        if (callout->item)
            continue;
        beside = greater(beside, (callout->text.width / callout->text.size + 0.4f) * size);
        ring = box2_with(ring, callout->leader.anchors[0].at);
    }
    struct vec2 inset = {beside + 1, BALLOON_RADIUS * size + 1};
    return (struct box2){greater2(ring.low, add2(layout->request->area.low, inset)),
                         lesser2(ring.high, sub2(layout->request->area.high, inset))};
}

static void add_slot_if_free(struct layout *layout, struct vec2 at, float pitch) {
    for (size_t i = 0; i < layout->slots.count; i++)
        if (distance2(layout->slots.items[i], at) < 0.99f * pitch)
            return;
    LIST_ADD(layout->task, layout->slots, at);
}

/* With only balloons, the ring cuts across empty corners, which shortens the leaders. */
static void place_slots_close(struct layout *layout) {
    float size = layout->lettering.text_size, pitch = SLOT_PITCH * size;
    struct octagon ring =
        ring_in_box(layout->ring = ring_round_model(layout), layout->request->map->parts,
                    layout->request->annotations->table->count, (GAP + BALLOON_RADIUS) * size,
                    SHORTEST_SLANT * pitch);
    for (int side = 0; side < ring.count; side++) {
        struct vec2 from = ring.corners[side], to = ring.corners[(side + 1) % ring.count];
        int count = (int)(distance2(from, to) / pitch);
        for (int i = 0; i < count; i++)
            add_slot_if_free(layout, mix2(from, to, (float)i / count), pitch);
    }
}

/* Takes the nearest run of slots that is long enough, down one side. False if there is none. */
static bool seat_tall_label(struct layout *layout, struct callout *label, float pitch, float step) {
    struct vec2 *slots = layout->slots.items;
    size_t more = ceilf((height_of(label) * layout->lettering.text_size - pitch) / step),
           best = SIZE_MAX;
    float least = INFINITY;
    for (size_t i = 0; i + more < layout->slots.count; i++)
        for (int side = 0; side < 4 && slots[i + more].x == slots[i].x &&
                           slots[i + more].y - slots[i].y < (more + 0.5f) * step;
             side++) {
            struct vec2 middle = mix2(slots[i], slots[i + more], 0.5f);
            float cost = distance2(label->leader.anchors[side].at, middle) -
                         label->leader.anchors[side].depth_score;
            if (cost < least) {
                least = cost;
                best = i;
                label->leader.slot = middle;
                label->leader.anchor = label->leader.anchors[side].at;
            }
        }
    if (best == SIZE_MAX)
        return false;
    layout->slots.count -= more + 1;
    memmove(slots + best, slots + best + more + 1, (layout->slots.count - best) * sizeof *slots);
    return true;
}

/* Labels are too wide for the top and bottom rows, so with labels only the sides have slots. */
static void place_slots(struct layout *layout, bool full_height) {
    struct box2 ring = layout->ring = ring_round_model(layout);
    float pitch = SLOT_PITCH;
    for (size_t i = 0; i < layout->callouts.count; i++)
        pitch = greater(pitch, height_of(&layout->callouts.items[i]));
    pitch *= layout->lettering.text_size;
    if (full_height || layout->has_labels) {
        ring.low.y = layout->request->area.low.y + pitch / 2;
        ring.high.y = layout->request->area.high.y - pitch / 2;
    }
    int down = (int)greater((ring.high.y - ring.low.y) / pitch, 0),
        across = (int)((ring.high.x - ring.low.x) / pitch);
    layout->slots.count = 0;
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i <= down; i++)
            LIST_ADD(layout->task, layout->slots,
                     (struct vec2){side ? ring.high.x : ring.low.x,
                                   mix(ring.low.y, ring.high.y, down ? (float)i / down : 0.5f)});
        for (int i = 1; i < across && down > 0 && !layout->has_labels; i++)
            LIST_ADD(layout->task, layout->slots,
                     (struct vec2){mix(ring.low.x, ring.high.x, (float)i / across),
                                   side ? ring.high.y : ring.low.y});
    }
    for (layout->tall_seated = 0; down > 0 && layout->tall_seated < layout->tall.count &&
                                  seat_tall_label(layout, &layout->tall.items[layout->tall_seated],
                                                  pitch, (ring.high.y - ring.low.y) / down);)
        layout->tall_seated++;
}

/* Slots that all suit the tallest label keep leaders from crossing, but may be too few. */
static void set_tall_labels_aside(struct layout *layout) {
    size_t kept = 0;
    for (size_t i = 0; i < layout->callouts.count; i++)
        if (layout->callouts.items[i].text.count > MOST_LINES_IN_A_SLOT)
            LIST_ADD(layout->task, layout->tall, layout->callouts.items[i]);
        else
            layout->callouts.items[kept++] = layout->callouts.items[i];
    layout->callouts.count = kept;
}

static size_t slots_wanted(const struct layout *layout) {
    return layout->callouts.count < MOST_CALLOUTS ? layout->callouts.count : MOST_CALLOUTS;
}

static bool all_fit(const struct layout *layout) {
    return layout->slots.count >= slots_wanted(layout) && layout->tall_seated == layout->tall.count;
}

static void make_room(struct layout *layout) {
    if (!layout->has_labels && !layout->request->annotations->size)
        place_slots_close(layout);
    if (layout->slots.count < 2 * slots_wanted(layout))
        place_slots(layout, false);
    if (!all_fit(layout) || layout->slots.count <= 2) {
        set_tall_labels_aside(layout);
        place_slots(layout, false);
    }
    while (!all_fit(layout) && layout->lettering.text_size > SMALLEST_TEXT) {
        place_slots(layout, true);
        if (!all_fit(layout)) {
            layout->lettering.text_size *= 0.9f;
            place_slots(layout, false);
        }
    }
}

/* A leader to an item may pass over any of its pieces. */
static uint32_t *things_of_parts(const struct layout *layout) {
    const struct annotations *annotations = layout->request->annotations;
    const struct item_table *items = annotations->items;
    uint32_t *things = task_alloc(layout->task, annotations->table->count, sizeof *things);
    for (uint32_t part = 0; part < annotations->table->count; part++) {
        const uint32_t piece = items ? items->piece_of_part[part] : NO_INDEX;
        things[part] =
            piece == NO_INDEX ? part : annotations->table->count + items->pieces[piece].item;
    }
    return things;
}

static void assign_slots(struct layout *layout) {
    const size_t count = layout->callouts.count;
    struct leader *leaders = task_alloc(layout->task, count, sizeof *leaders);
    for (size_t i = 0; i < count; i++)
        leaders[i] = layout->callouts.items[i].leader;
    const struct leader_request request = {layout->request->map, things_of_parts(layout),
                                           layout->slots.items, layout->slots.count,
                                           BALLOON_RADIUS * layout->lettering.text_size};
    leaders_route(layout->task, &request, leaders, count);
    for (size_t i = 0; i < count; i++)
        layout->callouts.items[i].leader = leaders[i];
    pool_free(leaders);
}

static void draw_leader(const struct layout *layout, const struct callout *callout, int layer,
                        struct drawing *drawing) {
    const struct lettering *lettering = &layout->lettering;
    float radius = callout->item ? BALLOON_RADIUS * lettering->text_size : 0;
    struct vec2 start =
        add2(callout->leader.slot,
             scale2(unit2(sub2(callout->leader.anchor, callout->leader.slot)), radius));
    draw_rule(layout->task, drawing, lettering, layer, start, callout->leader.anchor);
    drawing_add_disc(layout->task, drawing,
                     (struct fill){.part = NO_INDEX, .layer = layer, .color = lettering->ink},
                     callout->leader.anchor,
                     1.1f * lettering->line_width + 0.08f * lettering->text_size);
}

static void draw_balloon(const struct layout *layout, const struct callout *callout,
                         struct drawing *drawing) {
    const struct lettering *lettering = &layout->lettering;
    struct task *task = layout->task;
    float radius = BALLOON_RADIUS * lettering->text_size;
    char number[16];
    int digits = snprintf(number, sizeof number, "%u", callout->item);
    float size = lettering->text_size * (digits > 2 ? 2.4f / digits : 1);
    draw_leader(layout, callout, LAYER_BALLOONS, drawing);
    if (lettering->paper.a > 0)
        drawing_add_disc(
            task, drawing,
            (struct fill){.part = NO_INDEX, .layer = LAYER_BALLOONS, .color = lettering->paper},
            callout->leader.slot, radius);
    drawing_add_circle(task, drawing, rule_style(lettering, LAYER_BALLOONS), callout->leader.slot,
                       radius);
    drawing_add_text(task, drawing,
                     (struct drawing_text){number,
                                           {callout->leader.slot.x,
                                            callout->leader.slot.y + FONT_CAP_HEIGHT * size / 2},
                                           size,
                                           0,
                                           ALIGN_CENTRE,
                                           lettering->ink,
                                           LAYER_BALLOONS});
    LIST_ADD(
        task, drawing->notes.balloons,
        (struct balloon_note){callout->item, callout->leader.slot, callout->leader.anchor, radius});
}

static void draw_label(const struct layout *layout, const struct callout *callout,
                       struct drawing *drawing) {
    float size = layout->lettering.text_size;
    bool right = callout->leader.slot.x > layout->ring.low.x;
    draw_leader(layout, callout, LAYER_LABELS, drawing);
    for (size_t line = 0; line < callout->text.count; line++) {
        struct vec2 offset = {right ? 0.3f : -0.3f,
                              FONT_CAP_HEIGHT / 2 +
                                  LINE_PITCH * (line - (callout->text.count - 1) / 2.0f)};
        drawing_add_text(layout->task, drawing,
                         (struct drawing_text){callout->text.lines[line],
                                               add2(callout->leader.slot, scale2(offset, size)),
                                               size, 0, right ? ALIGN_LEFT : ALIGN_RIGHT,
                                               layout->lettering.ink, LAYER_LABELS});
    }
}

void callouts_draw(struct task *task, const struct callout_request *request,
                   struct drawing *drawing, struct warnings *warnings) {
    struct layout layout = {task, request, .lettering = *request->lettering};
    gather_labels(&layout, warnings);
    if (request->annotations->ballooned)
        gather_balloons(&layout);
    if (layout.callouts.count == 0)
        return;
    make_room(&layout);
    size_t wanted = slots_wanted(&layout) < layout.slots.count ? slots_wanted(&layout)
                                                               : layout.slots.count,
           all = layout.callouts.count + layout.tall.count;
    if (wanted == MOST_CALLOUTS && wanted < layout.callouts.count)
        warnings_add(warnings,
                     "Only %d of %zu balloons and labels are drawn, which is the most in a picture "
                     "of any size; select fewer.",
                     MOST_CALLOUTS, all);
    else if (wanted + layout.tall_seated < all)
        warnings_add(
            warnings,
            "Only %zu of %zu balloons and labels fit; ask for a larger picture, or select fewer.",
            wanted + layout.tall_seated, all);
    layout.callouts.count = wanted;
    assign_slots(&layout);
    for (size_t i = 0; i < layout.tall_seated; i++)
        draw_label(&layout, &layout.tall.items[i], drawing);
    pool_free(layout.tall.items);
    for (size_t i = 0; i < layout.callouts.count; i++)
        (layout.callouts.items[i].item ? draw_balloon
                                       : draw_label)(&layout, &layout.callouts.items[i], drawing);
    pool_free(layout.callouts.items);
    pool_free(layout.slots.items);
}
