#include "renderer/manual/animation.h"

#include <inttypes.h>

#include "renderer/manual/typesetter.h"
#include "renderer/page/drawing/font.h"

enum { MOST_LINES = 2 }; /* of a caption's pieces, and of its note */

/* In seconds. */
static const double BEFORE_SLIDE = 0.5, SLIDE = 0.7, REST = 0.8, FINAL_REST = 3,
                    READING_A_LINE = 1.2;
/* Text is a share of the frame's mean side, within bounds in pixels; the rest are in its ems. */
static const float TEXT_SHARE = 0.027f, SMALLEST_TEXT = 9, NUMBER_SIZE = 2.3f, PADDING = 0.7f;
static const float PICTURE_SHARE = 0.92f; /* of its room */

struct caption {
    struct wrapped_text heading, pieces, note;
};

struct animator {
    struct task *task;
    const struct animation_request *request;
    float text_size, indent;
    int top; /* of the pictures, under the captions */
    /* Kinds of piece slide in turn, each for `slide_frames`; or else all of a step's together. */
    bool in_turn;
    uint32_t slide_frames;
    LIST(struct book_view) views;
    LIST(struct contents_view) sizes;
    LIST(struct page) pages;
};

/* ---- captions ---- */

static struct caption caption_of(const struct animator *animator,
                                 const struct contents_step *step) {
    struct task *task = animator->task;
    const float size = animator->text_size,
                width = greater(animator->request->style.page.x - animator->indent - PADDING * size,
                                size);
    const char *pieces = "";
    for (uint32_t i = 0; i < step->row_count; i++)
        pieces = text_of(task, "%s%s%u×\u00a0%s", pieces, i ? ",  " : "", step->rows[i].quantity,
                         step->rows[i].name);
    const char *heading = !step->assembly   ? ""
                          : step->count > 1 ? text_of(task, "%s × %u", step->assembly, step->count)
                                            : step->assembly;
    return (struct caption){fit_text(task, heading, size, width, 1),
                            fit_text(task, pieces, size, width, MOST_LINES),
                            fit_text(task, step->note, size, width, MOST_LINES)};
}

static float caption_height(const struct caption *caption) {
    return text_height(&caption->heading) + text_height(&caption->pieces) +
           text_height(&caption->note);
}

/* Its lengths are pixels. */
static struct marker new_marker(const struct animator *animator) {
    struct book_style *style =
        task_copy(animator->task, &animator->request->style, 1, sizeof *style);
    style->mm = 1;
    return (struct marker){animator->task, task_zeroed(animator->task, 1, sizeof(struct drawing)),
                           style, style->ink};
}

static const struct drawing *draw_caption(const struct animator *animator,
                                          const struct caption *caption, uint32_t number) {
    const struct marker marker = new_marker(animator);
    const float size = animator->text_size, padding = PADDING * size;
    struct vec2 at = {animator->indent,
                      padding + greater(2 * size * LINE_SPACING - caption_height(caption), 0) / 2};
    mark_text(
        marker, text_of(animator->task, "%u", number),
        (struct vec2){padding, padding + size * (LINE_SPACING + NUMBER_SIZE * FONT_CAP_HEIGHT / 2)},
        NUMBER_SIZE * size, ALIGN_LEFT);
    at.y += mark_lines(marker_faded(marker, 0.35f), &caption->heading, at, ALIGN_LEFT);
    at.y += mark_lines(marker, &caption->pieces, at, ALIGN_LEFT);
    mark_lines(marker_faded(marker, 0.2f), &caption->note, at, ALIGN_LEFT);
    return marker.drawing;
}

static const struct drawing *draw_title(const struct animator *animator) {
    const struct marker marker = new_marker(animator);
    const float size = animator->text_size, padding = PADDING * size;
    const struct wrapped_text title =
        fit_text(animator->task, animator->request->book->contents.title, 1.7f * size,
                 greater(marker.style->page.x - 2 * padding, size), 1);
    mark_lines(marker, &title, (struct vec2){padding, padding}, ALIGN_LEFT);
    return marker.drawing;
}

/* ---- movement ---- */

/* `share` is of its way, from where it waits to its seat. */
static struct point offset_along(const struct plan_move *move, double share) {
    const struct point corner = move->leg_count > 1
                                    ? point_scale(move->legs[0].direction, move->legs[0].distance)
                                    : (struct point){0};
    const double first = point_distance(move->offset, corner),
                 second = point_distance(corner, (struct point){0}),
                 left = (1 - share) * (first + second);
    if (left > second)
        return point_step(corner, point_sub(move->offset, corner), (left - second) / first);
    return point_scale(corner, second > 0 ? left / second : 0);
}

/* Whether a move waits for the one before it. */
static bool starts_slide(const struct animator *animator, const struct book_view *view,
                         uint32_t move) {
    const struct product *product = animator->request->product;
    if (!view->moves[move].leg_count)
        return false;
    return move == 0 || !view->moves[move - 1].leg_count ||
           (animator->in_turn &&
            move_kind(product, &view->moves[move]) != move_kind(product, &view->moves[move - 1]));
}

static uint32_t count_slides(const struct animator *animator, const struct book_view *view) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < view->move_count; i++)
        count += starts_slide(animator, view, i);
    return count;
}

/* `time` counts slides. */
static const struct plan_move *moves_at(const struct animator *animator,
                                        const struct book_view *view, double time) {
    struct plan_move *moves =
        task_copy(animator->task, view->moves, view->move_count, sizeof *moves);
    for (uint32_t i = 0, begun = 0; i < view->move_count; i++) {
        begun += starts_slide(animator, view, i);
        moves[i].offset =
            offset_along(&view->moves[i], smooth_step(0, 1, (float)(time + 1 - begun)));
    }
    return moves;
}

/* ---- frames ---- */

/* The book's view, without its arrows, and with what it shows fitted under the caption. */
static struct book_view refitted(const struct animator *animator, uint32_t number) {
    struct task *task = animator->task;
    const struct product *product = animator->request->product;
    const struct contents_view *size = &animator->request->book->contents.views[number];
    struct book_view view = animator->request->book->views[number];
    view.marks = (struct drawing){0};
    const struct camera *camera =
        cameras_fit(task,
                    &(struct camera_request){view.camera, .width = size->width,
                                             .height = size->height, .up = view.camera.up},
                    product->mesh);
    if (camera->perspective)
        return view;
    group_list groups = {0};
    place_parts(task, product, view.seated, (struct vec3){0}, 0, &groups);
    for (uint32_t i = 0; i < 2 * view.move_count; i++)
        place_move(task, product, &view.moves[i / 2], i % 2, 0, &groups);
    const struct box2 all = groups_box(task, product->mesh, camera, groups.items, groups.count),
                      whole = {.high = {size->width, size->height}};
    pool_free(groups.items);
    struct box2 box = {greater2(all.low, whole.low), lesser2(all.high, whole.high)};
    if ((view.spec && view.spec->label_count) ||
        !(box.low.x < box.high.x && box.low.y < box.high.y))
        box = whole;
    const struct vec2 room = sub2(animator->request->style.page, (struct vec2){0, animator->top});
    const struct camera fitted = camera_framing(
        camera, box2_middle(box), PICTURE_SHARE * scale_to_fit(box, room), room.x, room.y);
    view.camera = camera_as_spec(&fitted, product->mesh);
    return view;
}

/* `view` is NULL for a caption alone. */
static void add_frame(struct animator *animator, const struct book_view *view,
                      struct contents_view size, const struct drawing *caption, double seconds) {
    struct task *task = animator->task;
    const struct vec2 frame = animator->request->style.page;
    size.width = frame.x;
    size.height = frame.y - animator->top;
    const struct page_group groups[] = {
        {0, 0, frame.x, frame.y, .drawing = caption},
        {0, animator->top, size.width, size.height, .view = animator->views.count}};
    LIST_ADD(task, animator->pages,
             (struct page){frame, task_copy(task, groups, 2, sizeof *groups), view ? 2 : 1,
                           fmax(round(seconds * animator->request->fps) - 1, 0)});
    if (!view)
        return;
    LIST_ADD(task, animator->views, *view);
    LIST_ADD(task, animator->sizes, size);
}

static void add_step(struct animator *animator, uint32_t index, const struct caption *caption) {
    const struct contents_step *step = &animator->request->book->contents.steps[index];
    const struct drawing *drawing = draw_caption(animator, caption, index + 1);
    const struct contents_view size = {ROLE_STEP, .step = index + 1};
    const double reading = READING_A_LINE * caption->note.count;
    if (step->view == NO_INDEX) {
        add_frame(animator, NULL, size, drawing, REST + reading);
        return;
    }
    const struct book_view waiting = refitted(animator, step->view);
    const uint32_t last = count_slides(animator, &waiting) * animator->slide_frames;
    for (uint32_t i = 0; i <= last; i++) {
        struct book_view view = waiting;
        view.moves =
            last ? moves_at(animator, &waiting, (double)i / animator->slide_frames) : view.moves;
        add_frame(animator, &view, size, drawing,
                  i == last ? REST + reading
                  : i == 0  ? BEFORE_SLIDE
                            : SLIDE / animator->slide_frames);
    }
}

static uint64_t count_all_slides(const struct animator *animator) {
    const struct book *book = animator->request->book;
    uint64_t count = 0;
    for (uint32_t i = 0; i < book->contents.step_count; i++)
        if (book->contents.steps[i].view != NO_INDEX)
            count += count_slides(animator, &book->views[book->contents.steps[i].view]);
    return count;
}

/* Each step and the result take a frame, and the slides share what --max-pixels leaves. */
static void share_frames(struct animator *animator) {
    const struct animation_request *request = animator->request;
    const struct vec2 frame = request->style.page;
    const uint64_t limit = animator->task->limits->max_pixels,
                   most = limit / ((uint64_t)frame.x * (uint64_t)frame.y),
                   stills = request->book->contents.step_count + 1;
    if (most < stills) {
        error_set(animator->task->error, ERROR_TOO_LARGE,
                  "The build needs at least %" PRIu64
                  " frames of %g × %g pixels, and the limit is %" PRIu64
                  " in all; ask for a smaller picture or raise --max-pixels.",
                  stills, frame.x, frame.y, limit);
        error_point_at(animator->task->error, "/output");
        task_fail(animator->task);
    }
    const double wanted = fmax(round(SLIDE * request->fps), 1);
    animator->in_turn = true;
    animator->in_turn = count_all_slides(animator) * fmin(wanted, 4) <= most - stills;
    const uint64_t slides = count_all_slides(animator);
    animator->slide_frames =
        slides ? fmin(wanted, floor((double)(most - stills) / slides)) : wanted;
    if (animator->slide_frames < wanted / 2)
        warnings_add(request->warnings,
                     "To keep within --max-pixels, a piece slides home in %u frames and not %.0f; "
                     "a smaller picture would be smoother.",
                     animator->slide_frames, wanted);
}

struct book animation_lay_out(struct task *task, const struct animation_request *request) {
    const struct contents *contents = &request->book->contents;
    const struct vec2 frame = request->style.page;
    const float size = greater(TEXT_SHARE * sqrtf(frame.x * frame.y), SMALLEST_TEXT);
    struct animator animator = {
        task, request, size,
        .indent = text_width(task, text_of(task, "%u", contents->step_count), NUMBER_SIZE * size) +
                  2 * PADDING * size};
    share_frames(&animator);
    struct caption *captions = task_alloc(task, contents->step_count, sizeof *captions);
    float height = 2 * size * LINE_SPACING;
    for (uint32_t i = 0; i < contents->step_count; i++) {
        captions[i] = caption_of(&animator, &contents->steps[i]);
        height = greater(height, caption_height(&captions[i]));
    }
    animator.top = lesser(height + 1.5f * PADDING * size, frame.y / 2);
    for (uint32_t i = 0; i < contents->step_count; i++)
        add_step(&animator, i, &captions[i]);
    const struct book_view result = refitted(&animator, contents->result);
    add_frame(&animator, &result, (struct contents_view){.role = ROLE_RESULT},
              draw_title(&animator), FINAL_REST);
    return (struct book){
        {contents->title, .views = animator.sizes.items, .view_count = animator.sizes.count},
        animator.views.items,
        animator.pages.items,
        animator.pages.count};
}
