#include "renderer/manual/pages/step_pages.h"

#include "renderer/manual/pages/rows.h"
#include "renderer/manual/step_picture.h"
#include "renderer/page/drawing/font.h"

enum { MOST_NAME_LINES = 5 };

/* In mm. */
static const float CELL_GAP = 8, SECTION_HEIGHT = 9, NUMBER_WIDTH = 17, BOX_PADDING = 1.8f,
                   ROW_TEXT_WIDTH = 28, COLUMN_TEXT_WIDTH = 33, GAP = 2.5f, ENTRY_GAP = 4;
static const float NUMBER_TEXT = 27 * POINT, SECTION_TEXT = 13 * POINT, COUNT_TEXT = 13 * POINT,
                   TURN_RADIUS = 3.4f;
/* A step whose picture would be less than this share of its cell takes a whole page. */
static const float LEAST_PICTURE = 0.42f, SMALLEST_CELL = 80;

/* A page's steps lie in a grid. */
struct grid {
    int columns, rows;
};

static struct grid grid_of(const struct typesetter *setter) {
    const struct vec2 size = box2_size(setter->body);
    int count = manual_steps_a_page(setter->product->spec);
    if (count == 0)
        count = greater(size.x, size.y) / 2 < SMALLEST_CELL         ? 1
                : lesser(size.x, size.y) / 2 > 1.6f * SMALLEST_CELL ? 4
                                                                    : 2;
    return (struct grid){count == 4 || (count == 2 && size.x > size.y) ? 2 : 1,
                         count == 4 || (count == 2 && size.x <= size.y) ? 2 : 1};
}

static struct box2 cell_of(const struct typesetter *setter, struct grid grid, int number) {
    const struct vec2 room = add2(box2_size(setter->body), (struct vec2){CELL_GAP, CELL_GAP}),
                      pitch = {room.x / grid.columns, room.y / grid.rows};
    const int row = number / grid.columns;
    const struct vec2 corner =
        add2(setter->body.low, (struct vec2){number % grid.columns * pitch.x, row * pitch.y});
    return (struct box2){corner, add2(corner, sub2(pitch, (struct vec2){CELL_GAP, CELL_GAP}))};
}

float step_picture_aspect(const struct typesetter *setter) {
    struct vec2 size = box2_size(cell_of(setter, grid_of(setter), 0));
    return size.x / greater(size.y - BOX_PICTURE.y - 2 * BOX_PADDING - GAP, size.y / 2);
}

/* A row of a step's box: its picture, and beside that its count, its number and its name. */
struct entry {
    const struct contents_row *row;
    struct wrapped_text name, detail;
    struct vec2 corner, size; /* the first is from the box's */
};

struct step_layout {
    struct entry *entries;
    uint32_t entry_count;
    struct box2 cell, box;
    struct picture_room room;
    struct wrapped_text note;
    bool is_note_cut;
    float top; /* of its number */
};

static float count_width(struct task *task, const struct contents_row *row) {
    return text_width(task, text_of(task, "%u×", row->quantity), COUNT_TEXT) + 1.5f;
}

static struct entry entry_of(struct task *task, const struct contents_row *row, float text_room) {
    struct entry entry = {row, fit_text(task, row->name, SMALL_TEXT, text_room, MOST_NAME_LINES),
                          .detail = fit_text(task, row->detail, SMALL_TEXT, text_room, 2)};
    if (row->item && entry.detail.count > 1) /* the inventory has it */
        entry.detail = (struct wrapped_text){0};
    float head = count_width(task, row) +
                 (row->item ? 2 * balloon_radius(task, text_of(task, "%u", row->item)) : 0);
    entry.size = (struct vec2){
        BOX_PICTURE.x + 1 + greater(head, greater(entry.name.width, entry.detail.width)),
        greater(BOX_PICTURE.y,
                2 * BALLOON_RADIUS + 1 + text_height(&entry.name) + text_height(&entry.detail))};
    return entry;
}

/* In lines across `width`, as many as keep within `height`. Returns the box's size. */
static struct vec2 flow_entries(struct task *task, const struct contents_step *step,
                                struct vec2 room, struct step_layout *layout) {
    const float shared =
        (room.x - BOX_PADDING) / clamp(step->row_count, 1, 3) - BOX_PICTURE.x - 1 - ENTRY_GAP;
    const float widest = room.x - BOX_PICTURE.x - 1 - 2 * BOX_PADDING;
    const float text_room =
        widest < 2 * ROW_TEXT_WIDTH ? widest : clamp(shared, ROW_TEXT_WIDTH, 2 * ROW_TEXT_WIDTH);
    struct vec2 at = {BOX_PADDING, BOX_PADDING}, size = {0, 0};
    layout->entries = task_alloc(task, step->row_count, sizeof *layout->entries);
    for (uint32_t i = 0; i < step->row_count; i++) {
        struct entry entry = entry_of(task, &step->rows[i], text_room);
        if (i > 0 && at.x + entry.size.x + BOX_PADDING > room.x)
            at = (struct vec2){BOX_PADDING, size.y};
        if (i > 0 && at.y + entry.size.y + BOX_PADDING > room.y)
            break;
        entry.corner = at;
        layout->entries[layout->entry_count++] = entry;
        size = greater2(size,
                        add2(add2(at, entry.size), (struct vec2){BOX_PADDING + 0.7f, BOX_PADDING}));
        at.x += entry.size.x + ENTRY_GAP;
    }
    return size;
}

/* The box lies along the top, over the picture; or with `in_column` it stands beside the picture.
 */
static struct step_layout lay_out_step(struct task *task, const struct contents_step *step,
                                       struct box2 cell, bool in_column) {
    const struct vec2 size = box2_size(cell);
    struct step_layout layout = {.cell = cell,
                                 .top = cell.low.y + (step->assembly ? SECTION_HEIGHT : 0),
                                 .note =
                                     fit_text(task, step->note, BODY_TEXT, size.x - 3,
                                              greater(size.y / 4 / (BODY_TEXT * LINE_SPACING), 1))};
    layout.is_note_cut =
        fit_text(task, step->note, BODY_TEXT, size.x - 3, layout.note.count + 1).count >
        layout.note.count;
    const float bottom = cell.high.y - (layout.note.count ? text_height(&layout.note) + GAP : 0);
    const struct vec2 room =
        in_column
            ? (struct vec2){BOX_PICTURE.x + 1 + COLUMN_TEXT_WIDTH + 2 * BOX_PADDING,
                            bottom - layout.top}
            : (struct vec2){size.x - NUMBER_WIDTH, bottom - layout.top - LEAST_PICTURE * size.y};
    layout.box.low = (struct vec2){cell.low.x + NUMBER_WIDTH, layout.top};
    layout.box.high = add2(layout.box.low, flow_entries(task, step, room, &layout));
    const float head =
        greater(layout.box.high.y, layout.top + BOX_PICTURE.y + 2 * BOX_PADDING) + GAP;
    layout.room =
        in_column
            ? (struct picture_room){{{layout.box.high.x + GAP, layout.top}, {cell.high.x, bottom}},
                                    {{cell.low.x, head}, {layout.box.high.x, bottom}}}
            : (struct picture_room){.area = {{cell.low.x, head}, {cell.high.x, bottom}}};
    return layout;
}

static void set_entry(struct typesetter *setter, const struct entry *entry, struct vec2 corner) {
    struct task *task = setter->task;
    const struct marker marker = page_marker(setter);
    const struct contents_row *row = entry->row;
    const float text =
        2 * BALLOON_RADIUS + 1 + text_height(&entry->name) + text_height(&entry->detail);
    struct vec2 at = {corner.x + BOX_PICTURE.x + 1, corner.y + (entry->size.y - text) / 2};
    place_view(setter, row->view, add2(corner, scale2(BOX_PICTURE, 0.5f)));
    mark_text(marker, text_of(task, "%u×", row->quantity),
              (struct vec2){at.x, at.y + BALLOON_RADIUS + COUNT_TEXT * FONT_CAP_HEIGHT / 2},
              COUNT_TEXT, ALIGN_LEFT);
    const char *number = text_of(task, "%u", row->item);
    if (row->item)
        mark_balloon(marker,
                     (struct vec2){at.x + count_width(task, row) + balloon_radius(task, number),
                                   at.y + BALLOON_RADIUS},
                     number, false);
    at.y += 2 * BALLOON_RADIUS + 1;
    at.y += mark_lines(marker, &entry->name, at, ALIGN_LEFT);
    mark_lines(marker_faded(marker, 0.35f), &entry->detail, at, ALIGN_LEFT);
}

/* The assembly's name over a rule. After its first step, it is only a reminder. */
static void set_section(struct typesetter *setter, const struct contents_step *step,
                        struct box2 cell) {
    struct task *task = setter->task;
    const struct marker marker =
        marker_faded(page_marker(setter), step->starts_section ? 0 : 0.35f);
    const float size = step->starts_section ? SECTION_TEXT : BODY_TEXT,
                baseline = cell.low.y + SECTION_TEXT * FONT_ASCENT;
    const char *times = step->count > 1 ? text_of(task, "× %u", step->count) : "";
    const float times_width = *times ? text_width(task, times, size) + 6 : 0;
    const struct wrapped_text name =
        fit_text(task, step->assembly, size, box2_size(cell).x - times_width, 1);
    if (name.count)
        mark_text(marker, name.lines[0], (struct vec2){cell.low.x, baseline}, size, ALIGN_LEFT);
    if (*times) {
        const float left = cell.low.x + name.width + 2.5f;
        mark_text(page_marker(setter), times, (struct vec2){left + 1.5f, baseline}, size,
                  ALIGN_LEFT);
        mark_frame(page_marker(setter),
                   (struct box2){{left, baseline - size * FONT_CAP_HEIGHT - 1},
                                 {left + times_width - 3, baseline + 1}},
                   1.2f, 0.3f);
    }
    struct marker rule = step->starts_section ? marker : marker_faded(marker, 0.6f);
    mark_path(rule, (struct vec2[]){{cell.low.x, baseline + 2.2f}, {cell.high.x, baseline + 2.2f}},
              2, step->starts_section ? 0.45f : RULE, false);
}

/* Two arrows that chase each other round a circle, over the words. */
static void set_turn(struct typesetter *setter, const char *words, struct vec2 centre) {
    enum { ARC = 10 };
    const struct marker marker = page_marker(setter);
    for (int half = 0; half < 2; half++) {
        struct vec2 points[ARC + 3];
        for (int i = 0; i < ARC + 3; i++) {
            float angle =
                M_PI * (half + 0.14f + 0.58f * i / ARC + (i > ARC ? 0.08f * (i - ARC) : 0));
            points[i] =
                add2(centre, (struct vec2){TURN_RADIUS * cosf(angle), TURN_RADIUS * sinf(angle)});
        }
        mark_path(marker, points, ARC + 1, 0.5f, false);
        mark_arrowhead(marker, points[ARC + 2], sub2(points[ARC + 2], points[ARC - 1]), 3);
    }
    struct wrapped_text text = fit_text(setter->task, words, SMALL_TEXT, NUMBER_WIDTH - 1, 2);
    mark_lines(marker, &text, (struct vec2){centre.x - TURN_RADIUS - 1, centre.y + TURN_RADIUS + 1},
               ALIGN_LEFT);
}

static void set_note(struct typesetter *setter, const struct step_layout *layout) {
    const struct marker marker = page_marker(setter);
    const struct vec2 top = {layout->cell.low.x, layout->cell.high.y - text_height(&layout->note)};
    struct marker bar = marker;
    bar.color = setter->style.accent;
    mark_polygon(bar,
                 (struct vec2[]){top,
                                 {top.x + 1, top.y},
                                 {top.x + 1, layout->cell.high.y},
                                 {top.x, layout->cell.high.y}},
                 4);
    mark_lines(marker, &layout->note, (struct vec2){top.x + 3, top.y}, ALIGN_LEFT);
}

static void set_step(struct typesetter *setter, const struct contents_step *step, uint32_t number,
                     const struct step_layout *layout) {
    struct task *task = setter->task;
    const struct marker marker = page_marker(setter);
    const char *digits = text_of(task, "%u", number + 1);
    const float size =
        NUMBER_TEXT * lesser(1, (NUMBER_WIDTH - 2) / text_width(task, digits, NUMBER_TEXT));
    if (step->starts_section)
        add_bookmark(setter,
                     step->count > 1  ? text_of(task, "%s × %u", step->assembly, step->count)
                     : step->assembly ? step->assembly
                                      : "Assembly",
                     layout->cell.low.y, false);
    add_bookmark(setter,
                 text_of(task, "Step %u%s%s", number + 1, step->row_count ? ": " : "",
                         step->row_count ? step->rows->name : ""),
                 layout->cell.low.y, true);
    if (step->assembly)
        set_section(setter, step, layout->cell);
    mark_text(marker, digits,
              (struct vec2){layout->cell.low.x, layout->top + 0.6f + NUMBER_TEXT * FONT_CAP_HEIGHT},
              size, ALIGN_LEFT);
    if (layout->entry_count)
        mark_frame(marker_faded(marker, 0.45f), layout->box, 2, 0.25f);
    for (uint32_t i = 0; i < layout->entry_count; i++)
        set_entry(setter, &layout->entries[i], add2(layout->box.low, layout->entries[i].corner));
    if (step->turn)
        set_turn(
            setter, step->turn,
            (struct vec2){layout->cell.low.x + TURN_RADIUS + 1, layout->top + 11 + TURN_RADIUS});
    if (layout->note.count)
        set_note(setter, layout);
    if (setter->uses_pages && layout->is_note_cut)
        warnings_add(setter->warnings,
                     "Step %u's note is cut short; go on with it in a step that has only a note.",
                     number + 1);
    if (setter->uses_pages && layout->entry_count < step->row_count)
        warnings_add(setter->warnings,
                     "Step %u has room to list only %u of its %u items; divide it into several.",
                     number + 1, layout->entry_count, step->row_count);
}

static const char *turn_between(const struct camera *before, const struct camera *now) {
    if (before->scale == 0 ||
        (dot3(before->back, now->back) > 0.999f && dot3(before->up, now->up) > 0.999f))
        return NULL;
    return dot3(before->vertical, now->vertical) < 0 ? "Turn over" : "Turn";
}

/* Where no heading with its rule stands between two steps. */
static void set_dividers(struct typesetter *setter, const struct contents_step *step,
                         struct box2 cell) {
    const struct marker marker = marker_faded(page_marker(setter), 0.75f);
    if (cell.low.y > setter->body.low.y && !step->assembly)
        mark_rule(marker, (struct vec2){cell.low.x, cell.low.y - CELL_GAP / 2},
                  (struct vec2){cell.high.x, cell.low.y - CELL_GAP / 2});
    if (cell.low.x > setter->body.low.x)
        mark_rule(marker, (struct vec2){cell.low.x - CELL_GAP / 2, cell.low.y},
                  (struct vec2){cell.low.x - CELL_GAP / 2, cell.high.y});
}

/* A sub-assembly that was built the other way up must be turned over to be fitted. */
static bool fits_upturned(const struct product *product, const struct plan_step *step,
                          const struct camera *now, const struct camera *last_views) {
    bool upturned = false;
    for (const struct plan_move *move = step_moves(product, step);
         move < step_moves(product, step) + step->move_count; move++)
        upturned |= move->piece == NO_INDEX && move->copy == 0 &&
                    dot3(last_views[move->assembly].vertical, now->vertical) < 0;
    return upturned;
}

/* `last_views` are by assembly. */
static void set_step_in(struct typesetter *setter, struct contents_step *step, uint32_t number,
                        struct box2 cell, const struct step_view *view, struct camera *last_views) {
    const struct plan_step *planned = &setter->product->plan->steps[number];
    const struct step_layout layouts[ROOM_CHOICES] = {lay_out_step(setter->task, step, cell, false),
                                                      lay_out_step(setter->task, step, cell, true)};
    const bool column_fits = layouts[1].entry_count == step->row_count &&
                             box2_size(layouts[1].room.area).x > box2_size(cell).x / 2;
    struct step_picture picture = {0};
    step->view = NO_INDEX;
    if (planned->parts_before + planned->part_count) {
        picture =
            set_step_picture(setter,
                             &(struct picture_request){
                                 number, view, {layouts[0].room, layouts[1].room}, 1 + column_fits},
                             step);
        step->turn = turn_between(&last_views[planned->assembly], &picture.camera);
        if (!step->turn && fits_upturned(setter->product, planned, &picture.camera, last_views))
            step->turn = "Turn over";
        last_views[planned->assembly] = picture.camera;
    }
    set_dividers(setter, step, cell);
    set_step(setter, step, number, &layouts[picture.room]);
}

struct box2 set_steps(struct typesetter *setter, struct contents_step *steps,
                      const struct step_view *views) {
    struct task *task = setter->task;
    const struct assembly_plan *plan = setter->product->plan;
    const struct grid grid = grid_of(setter);
    const int cells = grid.columns * grid.rows;
    struct camera *last_views = task_zeroed(task, plan->assembly_count, sizeof *last_views);
    int used = cells;
    for (uint32_t i = 0; i < plan->step_count; i++) {
        const struct step_layout tried =
            lay_out_step(task, &steps[i], cell_of(setter, grid, used % cells), false);
        const bool takes_page =
            cells > 1 && (tried.entry_count < steps[i].row_count || tried.is_note_cut);
        if (used == cells || takes_page)
            begin_page(setter)->section = steps[i].assembly;
        used = takes_page ? cells : used % cells + 1;
        set_step_in(setter, &steps[i], i, takes_page ? setter->body : tried.cell, &views[i],
                    last_views);
    }
    pool_free(last_views);
    if (used == cells || (grid.rows > 1 && used > cells - grid.columns))
        return EMPTY_BOX2;
    return (struct box2){cell_of(setter, grid, grid.rows > 1 ? grid.columns : used).low,
                         setter->body.high};
}
