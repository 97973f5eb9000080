#include "renderer/pipeline/manual/manual.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text/text.h"
#include "renderer/manual/pages/book_layout.h"
#include "renderer/manual/typesetter.h"
#include "renderer/pipeline/layout/pages.h"
#include "renderer/pipeline/manual/best_steps.h"

static const double BOOK_DPI = 200, SMALLEST_PAGE = 100, A4[2] = {210, 297};
static const float USUAL_PICTURE_ASPECT = 1.5f;

/* For a style that has none: ambers on which black lines show, and white ones. */
static const struct color LIGHT_ACCENT = {1, 0.79f, 0.3f, 1},
                          DARK_ACCENT = {0.75f, 0.42f, 0.05f, 1};

static _Noreturn void refuse(struct task *task, const char *pointer) {
    error_point_at(task->error, "%s", pointer);
    task_fail(task);
}

void manual_check_pieces(struct task *task, const struct manual_plan *planned) {
    uint32_t pieces = 0;
    for (uint32_t i = 0; i < planned->items->piece_count; i++)
        pieces += piece_is_marked(&planned->items->pieces[i], planned->present);
    if (pieces > 1 && plan_copy(planned->plan, PLAN_PRODUCT, 0).count)
        return;
    error_set(task->error, ERROR_INVALID_VALUE,
              planned->table->count > 1
                  ? "A manual needs two pieces or more, and only one is left. Hide fewer parts, or "
                    "take it apart with a rule of figure.items that has \"whole\": false."
                  : "A manual needs an assembly, and this model is one part. Export it with its "
                    "parts kept apart, as STEP, glTF or 3MF, or give several models.");
    refuse(task, "/manual");
}

/* Surfaces that join across two pieces are prepared again, apart. */
static struct keyed_mesh seated_mesh(struct assets assets, const struct manual_plan *planned) {
    const struct keyed_mesh whole = assets_mesh(assets, &planned->scene);
    const struct mesh *mesh = whole.mesh;
    uint32_t *pieces = task_alloc(assets.task, planned->table->count, sizeof *pieces);
    for (uint32_t part = 0; part < planned->table->count; part++)
        pieces[part] = planned->present[part] ? planned->items->piece_of_part[part] : NO_INDEX;
    bool apart = true;
    for (const struct group *group = mesh->groups; group < mesh->groups + mesh->group_count;
         group++)
        apart &= pieces[group->scene_part] == pieces[mesh->instances[group->instance].part];
    if (apart)
        return whole;
    struct scene divided = planned->scene.scene;
    divided.part_sets = pieces;
    struct keyed_scene keyed = scene_with_key(divided, planned->scene.images);
    return assets_mesh(assets, &keyed);
}

static struct book_style style_of(struct task *task, const struct job *job) {
    const double *page = isnan(job->output.page[0]) ? A4 : job->output.page;
    const double mm = (isnan(job->output.dpi) ? BOOK_DPI : job->output.dpi) / MM_PER_INCH;
    if (fmin(page[0], page[1]) < SMALLEST_PAGE) {
        error_set(task->error, ERROR_INVALID_VALUE,
                  "A manual's page must be at least %g mm each way, to hold text of 9 pt.",
                  SMALLEST_PAGE);
        refuse(task, "/output/page");
    }
    if (mm < 2 || fmax(page[0], page[1]) * mm > MAX_PICTURE_SIDE ||
        page[0] * page[1] * mm * mm > (double)task->limits->max_pixels) {
        error_set(task->error, mm < 2 ? ERROR_INVALID_VALUE : ERROR_TOO_LARGE,
                  "At %g dpi a page is %.0f × %.0f pixels. A manual needs at least 51 dpi, and the "
                  "limits are %d a side and %.0f in all (--max-pixels).",
                  mm * MM_PER_INCH, page[0] * mm, page[1] * mm, MAX_PICTURE_SIDE,
                  (double)task->limits->max_pixels);
        refuse(task, "/output");
    }
    const struct color paper = paper_of(job_background(job));
    const bool is_light = paper.r + paper.g + paper.b > 1.5f;
    const struct color ink = is_light ? (struct color){0, 0, 0, 1} : (struct color){1, 1, 1, 1};
    return (struct book_style){{page[0] * mm, page[1] * mm},
                               mm,
                               ink,
                               paper,
                               color_or(job->style.accent, is_light ? LIGHT_ACCENT : DARK_ACCENT)};
}

/* Where nothing in the model names the product, the model's own name does. */
static const char *title_of(struct task *task, const struct job *job, const char *found) {
#define X(value, name) name,
    static const char *const builtins[] = {BUILTIN_LIST(X)};
#undef X
    const struct model_spec *model = job->models;
    if (*found || job->model_count > 1)
        return found;
    if (model->name)
        return model->name;
    if (model->source.kind == SOURCE_BUILTIN)
        return text_of(task, "%c%s", toupper(*builtins[model->source.builtin]),
                       builtins[model->source.builtin] + 1);
    const char *path = model->source.files.count == 1 ? model->source.files.files->name : "";
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path,
               *dot = strrchr(file, '.');
    char *title = (char *)text_of(task, "%.*s", dot ? (int)(dot - file) : 0, file);
    return text_is_utf8(title, strlen(title)) ? title : found;
}

static int rising(const void *left, const void *right) {
    const double *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* One for the whole book, so that fillets are sought once, and a part has the same lines
 * throughout. */
static double median_reference_pixel(struct task *task, const struct loaded_manual *manual) {
    const struct contents *contents = &manual->book.contents;
    double *pixels = task_alloc(task, contents->view_count, sizeof *pixels);
    size_t count = 0;
    for (uint32_t i = 0; i < contents->view_count; i++)
        if (contents->views[i].role == ROLE_STEP && !isnan(manual->book.views[i].camera.height))
            pixels[count++] = manual->book.views[i].camera.height / contents->views[i].height;
    qsort(pixels, count, sizeof *pixels, rising);
    const struct output_spec lettered = book_pen_size(manual, false);
    return count ? pixels[count / 2] * automatic_size(&lettered) : 0;
}

const struct loaded_manual *manual_load(struct assets assets, const struct job *job,
                                        const struct imports *imports, struct warnings *warnings) {
    struct task *task = assets.task;
    struct loaded_manual *manual = task_zeroed(task, 1, sizeof *manual);
    const struct manual_plan *planned = &manual->planned;
    manual->style = style_of(task, job);
    manual->job = job_with_widths(*job, 1 / manual->style.mm, warnings);
    manual->job.style.accent = manual->style.accent;
    manual_enter_stage(&job->manual, MANUAL_PLANNING);
    manual->planned = manual_plan_load(assets, job, imports, warnings);
    manual_check_pieces(task, planned);
    manual_enter_stage(&job->manual, MANUAL_LAYING_OUT);
    manual->seated = seated_mesh(assets, planned);
    materials_check_names(task, &planned->scene.scene, warnings);
    manual->product = (struct product){manual->seated.mesh, planned->table,      planned->items,
                                       planned->plan,       &manual->job.manual, .up = planned->up};
    product_index(task, &manual->product);
    manual->job.manual.steps = steps_with_best_angles(task, &manual->product, USUAL_PICTURE_ASPECT);
    /* The cover and the result take the best view unless they are given another. */
    manual->job.camera.view = job->camera.view == VIEW_BEST ? VIEW_NONE : job->camera.view;
    manual->book = book_lay_out(
        task, &(struct book_request){
                  &manual->product, manual->style, title_of(task, job, planned->title),
                  &manual->job.camera, warnings,
                  job->output.format == FORMAT_PDF || job->output.format == FORMAT_JSON});
    manual->reference_pixel = median_reference_pixel(task, manual);
    return manual;
}

struct document manual_document(struct task *task, const struct loaded_manual *manual,
                                struct warnings *warnings) {
    const struct part_table *table = manual->planned.table;
    const char **paths = task_alloc(task, table->count, sizeof *paths);
    for (uint32_t i = 0; i < table->count; i++)
        paths[i] = table->parts[i].path;
    struct document document = {manual->book.pages,
                                manual->book.page_count,
                                .background = job_background(&manual->job),
                                .antialias = manual->job.output.antialias != ANTIALIAS_OFF,
                                .mm_per_pixel = 1 / manual->style.mm,
                                .part_paths = paths,
                                .part_count = table->count,
                                .contents = &manual->book.contents,
                                .ink = manual->style.ink,
                                .paper = manual->style.paper,
                                .warnings = warnings};
    struct job lettered = manual->job;
    lettered.output = book_pen_size(manual, false);
    const struct ink ink = ink_for(&lettered, true, false);
    document_take_pens(&document, &ink);
    return document;
}
