#include "renderer/manual/pages/book_layout.h"

#include <string.h>

#include "renderer/manual/pages/inventory.h"
#include "renderer/manual/pages/rows.h"
#include "renderer/manual/pages/step_pages.h"
#include "renderer/manual/step_picture.h"
#include "renderer/manual/view_choice.h"
#include "renderer/page/drawing/font.h"

enum { MOST_NAMED_AS_UNUSED = 12 };

/* In mm. */
static const float MARGIN = 12, FOOT_HEIGHT = 6, TITLE_TEXT = 32 * POINT, SUMMARY_TEXT = 12 * POINT;

static const char FORCED_NOTE[] =
    "This does not slide straight in. It may take a push, a tilt or some flexing. ";

static bool adds_kind(const struct product *product, const struct plan_step *step,
                      enum item_kind kind) {
    bool adds = false;
    for (const struct plan_move *move = step_moves(product, step);
         move < step_moves(product, step) + step->move_count; move++)
        adds |=
            move->piece != NO_INDEX && product->items->items[move_kind(product, move)].kind == kind;
    return adds;
}

/* The first later step that takes the sub-assembly up again, from 1; 0 if the next one does. */
static uint32_t step_that_fits(const struct product *product, uint32_t number) {
    const struct assembly_plan *plan = product->plan;
    const uint32_t assembly = plan->steps[number].assembly;
    for (uint32_t i = number + 1; assembly != PLAN_PRODUCT && i < plan->step_count; i++) {
        bool takes = plan->steps[i].assembly == assembly;
        for (uint32_t k = 0; k < plan->steps[i].move_count; k++)
            takes |= step_moves(product, &plan->steps[i])[k].assembly == assembly;
        if (takes)
            return i > number + 1 ? i + 1 : 0;
    }
    return 0;
}

/* The job's own, or else what can be said of any product. `said` is by the kind of item. */
static const char *note_of(struct task *task, const struct product *product, uint32_t number,
                           bool *said) {
    static const char *const advice[ITEM_AUTO] = {
        [ITEM_INSERT] = "Threaded inserts are usually pressed in hot, with a soldering iron. ",
        [ITEM_MAGNET] = "Check which way each magnet pulls before you fix it. "};
    const struct plan_step *step = &product->plan->steps[number];
    const struct step_spec *spec = step_spec_of(product, step);
    if (spec && spec->note)
        return spec->note;
    const char *note = step->forced ? FORCED_NOTE : "";
    for (int kind = 0; kind < ITEM_AUTO; kind++)
        if (advice[kind] && !said[kind] && (said[kind] = adds_kind(product, step, kind)))
            note = text_of(task, "%s%s", note, advice[kind]);
    const uint32_t later = step_that_fits(product, number);
    return later ? text_of(task, "%sSet it aside until step %u.", note, later)
                 : text_of(task, "%.*s", (int)strlen(note) - (*note != 0), note);
}

static struct contents_step *describe_steps(struct task *task, const struct product *product,
                                            struct row_maker *maker) {
    const struct assembly_plan *plan = product->plan;
    bool said[ITEM_AUTO] = {0};
    struct contents_step *steps = task_zeroed(task, plan->step_count, sizeof *steps);
    for (uint32_t i = 0; i < plan->step_count; i++) {
        const struct plan_step *step = &plan->steps[i];
        const struct plan_assembly *assembly = &plan->assemblies[step->assembly];
        steps[i].assembly = step->assembly != PLAN_PRODUCT ? assembly->name
                            : plan->assembly_count > 1     ? "Main assembly"
                                                           : NULL;
        steps[i].count = assembly->count;
        steps[i].starts_section = i == 0 || step->assembly != step[-1].assembly;
        steps[i].note = note_of(task, product, i, said);
        steps[i].row_count = step_rows(maker, step, &steps[i].rows);
    }
    return steps;
}

static const char *summary_of(struct task *task, const struct product *product) {
    const struct assembly_plan *plan = product->plan;
    uint32_t pieces = 0;
    for (const struct plan_step *step = plan->steps; step < plan->steps + plan->step_count; step++)
        for (uint32_t i = 0; i < step->move_count; i++)
            pieces += step_moves(product, step)[i].piece == NO_INDEX
                          ? 0
                          : plan->assemblies[step->assembly].count;
    return text_of(task, "Assembly manual · %u piece%s · %u step%s", pieces, pieces == 1 ? "" : "s",
                   plan->step_count, plan->step_count == 1 ? "" : "s");
}

static const char *remark_of(struct task *task, const struct product *product) {
    const struct item_table *items = product->items;
    uint32_t *counts = task_zeroed(task, items->item_count, sizeof *counts), named = 0;
    for (uint32_t i = 0; i < product->plan->apart_count; i++)
        counts[items->pieces[product->plan->apart[i].piece].item]++;
    const char *remark = "";
    for (uint32_t i = 0; i < items->item_count; i++)
        if (counts[i] && named++ < MOST_NAMED_AS_UNUSED)
            remark =
                text_of(task, "%s%s%u× %s", remark,
                        named > 1 ? ", " : "In the model, but not used in this build: ", counts[i],
                        items->items[i].name);
    pool_free(counts);
    return named
               ? text_of(task, "%s%s", remark, named > MOST_NAMED_AS_UNUSED ? ", and others." : ".")
               : "";
}

/* The finished product, as the job's camera sees it, or else from its best side. */
static uint32_t set_product(struct typesetter *setter, const struct camera_spec *spec,
                            struct box2 area, enum view_role role) {
    const struct product *product = setter->product;
    const struct part_run parts = plan_copy(product->plan, PLAN_PRODUCT, 0);
    const struct vec2 size = box2_size(area);
    group_list groups = {0};
    place_parts(setter->task, product, parts, (struct vec3){0}, NO_INDEX, &groups);
    const struct view_question question = {product->mesh, groups.items,
                                           groups.count,  product->table->count,
                                           product->up,   .aspect = size.x / size.y};
    const struct camera along =
        camera_along(setter->task, product->mesh, product->up, best_view(setter->task, &question));
    const struct camera camera = camera_as_given(setter->task, product, spec, &along, groups,
                                                 scale2(size, setter->style.mm));
    pool_free(groups.items);
    uint32_t view = add_view(setter, (struct book_view){.seated = parts}, &camera, role, 0);
    place_view(setter, view, box2_middle(area));
    return view;
}

static uint32_t set_cover(struct typesetter *setter, const struct book_request *request,
                          const struct contents *contents) {
    begin_page(setter)->is_bare = true;
    const struct marker marker = page_marker(setter);
    struct box2 area = box2_grown(setter->body, -MARGIN / 2);
    const struct vec2 size = box2_size(area);
    const struct wrapped_text title =
        fit_text(setter->task, contents->title, TITLE_TEXT * lesser(1, size.x / 150), size.x, 3);
    const struct wrapped_text summary =
        fit_text(setter->task, contents->summary, SUMMARY_TEXT, size.x, 2);
    struct marker bar = marker;
    bar.color = setter->style.accent;
    add_bookmark(setter, contents->title, 0, false);
    area.low.y += size.y / 40;
    area.low.y += mark_lines(marker, &title, area.low, ALIGN_LEFT) + 2;
    mark_polygon(bar,
                 (struct vec2[]){area.low,
                                 {area.high.x, area.low.y},
                                 {area.high.x, area.low.y + 1.8f},
                                 {area.low.x, area.low.y + 1.8f}},
                 4);
    area.low.y += 5;
    area.low.y += mark_lines(marker_faded(marker, 0.3f), &summary, area.low, ALIGN_LEFT) + 5;
    return set_product(setter, request->camera, area, ROLE_COVER);
}

static uint32_t set_result(struct typesetter *setter, const struct book_request *request,
                           struct box2 area) {
    if (!(area.low.x < area.high.x)) {
        begin_page(setter);
        area = setter->body;
    }
    const struct marker marker = page_marker(setter);
    const float baseline = area.low.y + HEADING_TEXT * FONT_ASCENT;
    add_bookmark(setter, "Finished", area.low.y, false);
    mark_text(marker, "Finished", (struct vec2){area.low.x, baseline}, HEADING_TEXT, ALIGN_LEFT);
    mark_path(marker,
              (struct vec2[]){{area.low.x, baseline + 2.2f}, {area.high.x, baseline + 2.2f}}, 2,
              0.45f, false);
    area.low.y = baseline + 5;
    return set_product(setter, request->camera, area, ROLE_RESULT);
}

static void set_foot(struct typesetter *setter, struct draft_page *page, const char *title,
                     int number) {
    struct task *task = setter->task;
    const struct marker marker = marker_faded(
        (struct marker){task, &page->drawing, &setter->style, setter->style.ink}, 0.35f);
    const float baseline = setter->body.high.y + FOOT_HEIGHT + 1;
    const char *count = text_of(task, "%d / %zu", number, setter->pages.count);
    const struct wrapped_text left = fit_text(
        task, page->section ? text_of(task, "%s · %s", title, page->section) : title, SMALL_TEXT,
        box2_size(setter->body).x - text_width(task, count, SMALL_TEXT) - 5, 1);
    if (left.count)
        mark_text(marker, left.lines[0], (struct vec2){setter->body.low.x, baseline}, SMALL_TEXT,
                  ALIGN_LEFT);
    mark_text(marker, count, (struct vec2){setter->body.high.x, baseline}, SMALL_TEXT, ALIGN_RIGHT);
}

static struct page *finish_pages(struct typesetter *setter, const char *title) {
    struct page *pages = task_alloc(setter->task, setter->pages.count, sizeof *pages);
    const struct vec2 size = setter->style.page;
    for (size_t i = 0; i < setter->pages.count; i++) {
        struct draft_page *draft = &setter->pages.items[i];
        if (!draft->is_bare)
            set_foot(setter, draft, title, i + 1);
        LIST_ADD(
            setter->task, draft->groups,
            (struct page_group){0, 0, lrintf(size.x), lrintf(size.y), .drawing = &draft->drawing});
        pages[i] = (struct page){size, draft->groups.items, .group_count = draft->groups.count};
    }
    return pages;
}

struct book book_lay_out(struct task *task, const struct book_request *request) {
    const struct product *product = request->product;
    const struct vec2 paper = scale2(request->style.page, 1 / request->style.mm);
    struct typesetter setter = {
        task,
        product,
        request->style,
        request->warnings,
        request->uses_pages,
        .body = {{MARGIN, MARGIN}, {paper.x - MARGIN, paper.y - MARGIN - FOOT_HEIGHT + 2}}};
    struct contents contents = {*request->title ? request->title : "Assembly",
                                summary_of(task, product), remark_of(task, product),
                                .cover = NO_INDEX, .step_count = product->plan->step_count};
    const struct step_view *views = choose_step_views(task, product, step_picture_aspect(&setter));
    struct row_maker maker = row_maker_create(&setter, views);
    if (product->spec->cover)
        contents.cover = set_cover(&setter, request, &contents);
    if (product->spec->inventory) {
        contents.inventory_count = inventory_rows(&maker, &contents.inventory);
        set_inventory(&setter, &contents);
    }
    struct contents_step *steps = describe_steps(task, product, &maker);
    contents.result = set_result(&setter, request, set_steps(&setter, steps, views));
    contents.steps = steps;
    contents.views = setter.view_contents.items;
    contents.view_count = setter.views.count;
    contents.bookmarks = setter.bookmarks.items;
    contents.bookmark_count = setter.bookmarks.count;
    return (struct book){contents, setter.views.items, finish_pages(&setter, contents.title),
                         setter.pages.count};
}
