#include "renderer/manual/pages/inventory.h"

#include "renderer/manual/pages/rows.h"
#include "renderer/page/drawing/font.h"

enum { MOST_NAME_LINES = 5, RULER_LENGTH = 50 };

/* In mm. */
static const float CARD_WIDTH = 43, CARD_GAP = 3, CARD_PADDING = 2.2f, CARD_HEAD = 6.5f,
                   HEADING_HEIGHT = 9.5f;
static const float TRUE_SIZE_GAP = 7, TRUE_SIZE_NAME_WIDTH = 30, RULER_HEIGHT = 9;
static const float COUNT_TEXT = 13 * POINT;

/* Where the next thing goes on the last page. */
struct flow {
    struct typesetter *setter;
    float y;
};

static void new_page(struct flow *flow) {
    begin_page(flow->setter)->section = "Parts";
    flow->y = flow->setter->body.low.y;
}

static void make_room(struct flow *flow, float height) {
    if (flow->y + height > flow->setter->body.high.y && flow->y > flow->setter->body.low.y)
        new_page(flow);
}

static void set_heading(struct flow *flow, const char *heading) {
    add_bookmark(flow->setter, heading, flow->y, false);
    mark_text(page_marker(flow->setter), heading,
              (struct vec2){flow->setter->body.low.x, flow->y + HEADING_TEXT * FONT_ASCENT},
              HEADING_TEXT, ALIGN_LEFT);
    flow->y += HEADING_HEIGHT;
}

struct caption {
    struct wrapped_text name, detail;
};

static struct caption caption_of(struct task *task, const struct contents_row *row, float width) {
    return (struct caption){fit_text(task, row->name, SMALL_TEXT, width, MOST_NAME_LINES),
                            fit_text(task, row->detail, SMALL_TEXT, width, 2)};
}

static float caption_height(const struct caption *caption) {
    return text_height(&caption->name) + text_height(&caption->detail);
}

static void set_card(struct typesetter *setter, const struct contents_row *row, struct box2 card) {
    struct task *task = setter->task;
    const struct marker marker = page_marker(setter);
    const struct box2 inner = box2_grown(card, -CARD_PADDING);
    const struct caption caption = caption_of(task, row, box2_size(inner).x);
    const char *number = text_of(task, "%u", row->item);
    const float radius = balloon_radius(task, number), middle = box2_middle(card).x;
    mark_frame(marker_faded(marker, 0.7f), card, 2, RULE);
    mark_balloon(marker, add2(inner.low, (struct vec2){radius, radius}), number, false);
    mark_text(marker, text_of(task, "%u×", row->quantity),
              (struct vec2){inner.high.x,
                            inner.low.y + BALLOON_RADIUS + COUNT_TEXT * FONT_CAP_HEIGHT / 2},
              COUNT_TEXT, ALIGN_RIGHT);
    place_view(setter, row->view,
               (struct vec2){middle, inner.low.y + CARD_HEAD + CARD_PICTURE.y / 2});
    if (row->view == NO_INDEX)
        mark_text(marker_faded(marker, 0.4f), "not pictured",
                  (struct vec2){middle, inner.low.y + CARD_HEAD + CARD_PICTURE.y / 2}, SMALL_TEXT,
                  ALIGN_CENTRE);
    struct vec2 top = {middle, inner.low.y + CARD_HEAD + CARD_PICTURE.y + 1};
    top.y += mark_lines(marker, &caption.name, top, ALIGN_CENTRE);
    mark_lines(marker_faded(marker, 0.35f), &caption.detail, top, ALIGN_CENTRE);
}

static void set_cards(struct flow *flow, const struct contents_row *rows, uint32_t count) {
    struct typesetter *setter = flow->setter;
    const float room = box2_size(setter->body).x + CARD_GAP;
    const uint32_t columns = greater(room / (CARD_WIDTH + CARD_GAP), 1);
    const float width = room / columns - CARD_GAP;
    for (uint32_t first = 0; first < count; first += columns) {
        uint32_t end = first + columns < count ? first + columns : count;
        float text = 0;
        for (uint32_t i = first; i < end; i++) {
            struct caption caption = caption_of(setter->task, &rows[i], width - 2 * CARD_PADDING);
            text = greater(text, caption_height(&caption));
        }
        const float height = 2 * CARD_PADDING + CARD_HEAD + CARD_PICTURE.y + 1 + text;
        make_room(flow, height);
        for (uint32_t i = first; i < end; i++) {
            struct vec2 corner = {setter->body.low.x + (i - first) * (width + CARD_GAP), flow->y};
            set_card(setter, &rows[i],
                     (struct box2){corner, add2(corner, (struct vec2){width, height})});
        }
        flow->y += height + CARD_GAP;
    }
}

/* By which the reader checks that the page was not scaled in printing. */
static void set_ruler(struct flow *flow) {
    const struct marker marker = page_marker(flow->setter);
    const struct vec2 start = {flow->setter->body.low.x + RULE, flow->y + 4};
    mark_rule(marker, start, (struct vec2){start.x + RULER_LENGTH, start.y});
    for (int i = 0; i <= RULER_LENGTH; i++)
        mark_path(marker,
                  (struct vec2[]){{start.x + i, start.y},
                                  {start.x + i, start.y - (i % 10 == 0  ? 3.5f
                                                           : i % 5 == 0 ? 2.4f
                                                                        : 1.4f)}},
                  2, RULE / 2, false);
    struct wrapped_text text =
        fit_text(flow->setter->task,
                 text_of(flow->setter->task, "Printed at 100%%, this is %d mm long.", RULER_LENGTH),
                 SMALL_TEXT, box2_size(flow->setter->body).x - RULER_LENGTH - 4, 3);
    mark_lines(marker_faded(marker, 0.35f), &text,
               (struct vec2){start.x + RULER_LENGTH + 4, flow->y + 0.6f}, ALIGN_LEFT);
    flow->y += RULER_HEIGHT;
}

struct specimen {
    const struct contents_row *row;
    struct vec2 picture;
    struct wrapped_text name;
    float width;
};

static struct specimen specimen_of(const struct typesetter *setter,
                                   const struct contents_row *row) {
    const struct contents_view *view = &setter->view_contents.items[row->true_size_view];
    struct specimen specimen = {
        row, .picture = scale2((struct vec2){view->width, view->height}, 1 / setter->style.mm)};
    const float indent = 2 * BALLOON_RADIUS + 2.5f;
    specimen.name =
        fit_text(setter->task, row->name, SMALL_TEXT,
                 greater(specimen.picture.x - indent, TRUE_SIZE_NAME_WIDTH), MOST_NAME_LINES);
    specimen.width = greater(specimen.picture.x, indent + specimen.name.width);
    return specimen;
}

/* As many as fit across the page. Returns how many. */
static uint32_t set_specimen_line(struct flow *flow, const struct specimen *specimens, size_t left,
                                  bool is_first) {
    struct typesetter *setter = flow->setter;
    float width = 0, pictures = 0, names = 2 * BALLOON_RADIUS;
    uint32_t count = 0;
    for (; count < left &&
           (count == 0 || width + specimens[count].width <= box2_size(setter->body).x);
         count++) {
        width += specimens[count].width + TRUE_SIZE_GAP;
        pictures = greater(pictures, specimens[count].picture.y);
        names = greater(names, text_height(&specimens[count].name) + 1);
    }
    make_room(flow, pictures + 2 + names + (is_first ? HEADING_HEIGHT + RULER_HEIGHT : 0));
    if (is_first) {
        set_heading(flow, "Actual size");
        set_ruler(flow);
    }
    const struct marker marker = page_marker(setter);
    struct vec2 at = {setter->body.low.x, flow->y + pictures + 2};
    for (const struct specimen *specimen = specimens; specimen < specimens + count; specimen++) {
        place_view(setter, specimen->row->true_size_view,
                   (struct vec2){at.x + specimen->picture.x / 2, flow->y + pictures / 2});
        mark_balloon(marker, add2(at, (struct vec2){BALLOON_RADIUS + RULE, BALLOON_RADIUS}),
                     text_of(setter->task, "%u", specimen->row->item), false);
        mark_lines(marker, &specimen->name, add2(at, (struct vec2){2 * BALLOON_RADIUS + 2, 1.2f}),
                   ALIGN_LEFT);
        at.x += specimen->width + TRUE_SIZE_GAP;
    }
    flow->y = at.y + names + TRUE_SIZE_GAP;
    return count;
}

static void set_true_sizes(struct flow *flow, const struct contents *contents) {
    LIST(struct specimen) specimens = {0};
    for (uint32_t i = 0; i < contents->inventory_count; i++)
        if (contents->inventory[i].true_size_view != NO_INDEX)
            LIST_ADD(flow->setter->task, specimens,
                     specimen_of(flow->setter, &contents->inventory[i]));
    flow->y += TRUE_SIZE_GAP / 2;
    for (size_t done = 0; done < specimens.count;)
        done += set_specimen_line(flow, specimens.items + done, specimens.count - done, done == 0);
}

void set_inventory(struct typesetter *setter, const struct contents *contents) {
    struct flow flow = {.setter = setter};
    new_page(&flow);
    set_heading(&flow, "Parts");
    set_cards(&flow, contents->inventory, contents->inventory_count);
    struct wrapped_text remark =
        fit_text(setter->task, contents->remark, SMALL_TEXT, box2_size(setter->body).x, 8);
    if (remark.count) {
        make_room(&flow, text_height(&remark));
        flow.y += mark_lines(page_marker(setter), &remark,
                             (struct vec2){setter->body.low.x, flow.y}, ALIGN_LEFT);
    }
    set_true_sizes(&flow, contents);
}
