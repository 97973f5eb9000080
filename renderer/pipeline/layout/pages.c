#include "renderer/pipeline/layout/pages.h"

#include "renderer/page/trim.h"
#include "renderer/vector/pen_order.h"

/* Enough for 48 frames of 800 × 800. Past it, trimming draws a frame twice to save memory. */
enum { BYTES_KEPT_FOR_TRIM = 128 << 20 };

/* The ready drawings: each frame's step number, then each state's parts list. */
struct captions {
    struct drawing *drawings;
    int number_count, list_count;
    struct page_clip clip; /* keeps the views off the lists */
};

static struct captions draw_captions(struct task *task, const struct loaded_scene *scene,
                                     int frame_count, struct warnings *warnings) {
    const struct annotation_plan *plan = scene->framed.annotations;
    int numbers = plan && plan->annotations.numbers_steps ? frame_count : 0;
    int lists = plan && plan->annotations.listed ? scene->figure.state_count : 0;
    struct drawing *drawings = task_alloc(task, numbers + lists, sizeof *drawings);
    for (int i = 0; i < numbers; i++)
        drawings[i] = step_number_drawing(task, plan, i);
    for (int i = 0; i < lists; i++)
        drawings[numbers + i] =
            parts_list_drawing(task, plan, scene->figure.states[i].present, warnings);
    struct captions captions = {drawings, numbers, lists, {0}};
    const struct camera *camera = scene->framed.cameras;
    if (scene->framed.reaches_list)
        captions.clip = (struct page_clip){
            .shape = CLIP_RECTANGLE,
            .box = clear_of_list(plan, (struct vec2){camera->width, camera->height})};
    return captions;
}

static void trim(struct task *task, const struct job *job, struct captions *captions,
                 struct sheet *sheet, struct document *document) {
    struct rect kept = trim_alike(
        task, &(struct trim_request){
                  &document->views, sheet->frame_count, captions->drawings,
                  captions->number_count + captions->list_count, sheet->width, sheet->height,
                  (int)lround(job->camera.margin * fmin(sheet->width, sheet->height)),
                  document->background, BYTES_KEPT_FOR_TRIM});
    sheet->width = kept.x1 - kept.x0;
    sheet->height = kept.y1 - kept.y0;
    captions->clip.box.high =
        lesser2(sub2(captions->clip.box.high, (struct vec2){kept.x0, kept.y0}),
                (struct vec2){sheet->width, sheet->height});
}

static struct drawing draw_in_pen_order(struct task *task, void *context, int view) {
    const struct view_source *source = context;
    struct drawing drawing = source->draw(task, source->context, view);
    strokes_prepare_for_pen(task, &drawing.strokes);
    return drawing;
}

static void order_for_pen(struct task *task, struct captions captions, struct document *document) {
    for (int i = 0; i < captions.list_count; i++)
        strokes_prepare_for_pen(task, &captions.drawings[captions.number_count + i].strokes);
    document->views = (struct view_source){
        draw_in_pen_order, task_copy(task, &document->views, 1, sizeof document->views)};
}

static struct page_group view_in_cell(const struct sheet *sheet, int frame) {
    int cell = sheet->cells ? sheet->cells[frame] : frame;
    return (struct page_group){cell % sheet->columns * sheet->width,
                               cell / sheet->columns % sheet->rows * sheet->height, sheet->width,
                               sheet->height, .view = frame};
}

static void place_frames(struct task *task, const struct sheet *sheet, struct captions captions,
                         struct document *document) {
    int per_frame = 1 + (captions.number_count > 0) + (captions.list_count > 0);
    struct page_group *groups = task_alloc(task, sheet->frame_count, per_frame * sizeof *groups);
    for (int frame = 0; frame < sheet->frame_count; frame++) {
        struct page_group *own = &groups[frame * per_frame];
        for (int i = 0; i < per_frame; i++)
            own[i] = view_in_cell(sheet, frame);
        own[0].clip = captions.clip;
        if (captions.number_count)
            own[1].drawing = &captions.drawings[frame];
        if (captions.list_count)
            own[per_frame - 1].drawing =
                &captions.drawings[captions.number_count + frame % captions.list_count];
    }
    int count = sheet->columns * sheet->rows == 1 ? sheet->frame_count : 1;
    size_t per_page = (size_t)per_frame * sheet->frame_count / count;
    struct page *pages = task_alloc(task, count, sizeof *pages);
    for (int i = 0; i < count; i++)
        pages[i] = (struct page){sheet_size(sheet), &groups[i * per_page], .group_count = per_page};
    document->pages = pages;
    document->page_count = count;
}

static void name_parts(struct task *task, const struct resolved_job *resolved,
                       struct document *document) {
    const struct part_table *table = resolved->table;
    const char **paths = task_alloc(task, table->count, sizeof *paths);
    for (uint32_t i = 0; i < table->count; i++)
        paths[i] = table->parts[i].path;
    document->part_paths = paths;
    document->part_count = table->count;
}

void pages_list_items(struct task *task, const struct job *job, const struct figure *figure,
                      struct document *document) {
    struct list_rows rows =
        list_rows_of(task, figure->items, figure->states[figure->state_count - 1].present);
    document->items = rows.items;
    document->item_count = rows.count;
    document->details_items = job_has_figure(job);
}

void document_take_pens(struct document *document, const struct ink *ink) {
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        document->pens[kind] = ink->pens[kind];
    document->pens[LAYER_HIDDEN] = ink->hidden_pens[LINE_CREASE];
}

struct document pages_lay_out(struct task *task, const struct resolved_job *resolved,
                              const struct render_plan *plan, struct view_source views,
                              struct warnings *warnings) {
    const struct job *job = &resolved->job;
    struct sheet sheet = resolved->sheet;
    struct document document = {.views = views,
                                .background = plan->background,
                                .antialias = plan->antialias,
                                .mm_per_pixel = sheet.mm_per_pixel,
                                .warnings = warnings};
    document_take_pens(&document, &plan->ink);
    if (resolved->table)
        name_parts(task, resolved, &document);
    if (resolved->scene.figure.items)
        pages_list_items(task, job, &resolved->scene.figure, &document);
    struct captions captions = draw_captions(task, &resolved->scene, sheet.frame_count, warnings);
    if (job->output.trim)
        trim(task, job, &captions, &sheet, &document);
    if (job->output.vector == CHOICE_YES && format_has(job->output.format, FORMAT_IS_VECTOR))
        order_for_pen(task, captions, &document);
    if (format_has(job->output.format, FORMAT_IS_DATA)) /* it describes each frame on its own */
        sheet =
            (struct sheet){sheet.frame_count, 1, 1, .width = sheet.width, .height = sheet.height};
    place_frames(task, &sheet, captions, &document);
    return document;
}

bool pages_have_captions(const struct document *document) {
    bool found = false;
    for (size_t i = 0; i < document->pages->group_count; i++)
        found |= document->pages->groups[i].drawing != NULL;
    return found;
}
