#include "renderer/pipeline/manual/book_views.h"

#include "renderer/manual/typesetter.h"
#include "renderer/pipeline/cache/figure_assets.h"
#include "renderer/pipeline/layout/poses.h"

/* In mm. */
static const double PEN_PICTURE = 104, SMALL_PEN_PICTURE = 48;

struct output_spec book_pen_size(const struct loaded_manual *manual, bool is_small) {
    struct output_spec output = manual->job.output;
    output.width = output.height =
        (int)((is_small ? SMALL_PEN_PICTURE : PEN_PICTURE) * manual->style.mm);
    output.trim = false;
    return output;
}

struct state_arrays {
    bool *present, *is_new;
    enum emphasis *emphases;
    struct point *offsets;
};

static struct state_arrays arrays_of(struct task *task, const struct product *product,
                                     const struct book_view *view) {
    const uint32_t count = product->table->count;
    struct state_arrays arrays = {task_zeroed(task, count, sizeof(bool)),
                                  task_zeroed(task, count, sizeof(bool)),
                                  task_zeroed(task, count, sizeof(enum emphasis)),
                                  task_zeroed(task, count, sizeof(struct point))};
    for (const uint32_t *part = view->seated.parts; part < view->seated.parts + view->seated.count;
         part++) {
        arrays.present[*part] = true;
        arrays.emphases[*part] = view->is_accented  ? EMPHASIS_HIGHLIGHT
                                 : view->move_count ? EMPHASIS_EARLIER
                                                    : EMPHASIS_NONE;
    }
    for (uint32_t i = 0; i < view->move_count; i++) {
        const struct part_run parts = plan_move_parts(product->plan, &view->moves[i]);
        for (const uint32_t *part = parts.parts; part < parts.parts + parts.count; part++) {
            arrays.present[*part] = arrays.is_new[*part] = true;
            arrays.emphases[*part] = view->move_count > 1 && !view->moves[i].leg_count
                                         ? EMPHASIS_TINT
                                         : EMPHASIS_HIGHLIGHT;
            arrays.offsets[*part] = view->moves[i].offset;
        }
    }
    for (uint32_t i = 0; i < view->ghosts.count; i++)
        arrays.emphases[view->ghosts.parts[i]] = EMPHASIS_GHOST;
    return arrays;
}

static const char *pointer_to(struct task *task, const struct loaded_manual *manual,
                              const struct step_spec *step) {
    return text_of(task, "/manual/steps/%td", step - manual->job.manual.steps);
}

/* A step's section opens the earlier work, and leaves the new pieces whole. */
static struct keyed_mesh cut_open(struct assets assets, const struct loaded_manual *manual,
                                  const struct book_view *view, const struct state_arrays *arrays,
                                  struct resolved_job *resolved) {
    const struct part_table *table = manual->planned.table;
    struct figure *figure = &resolved->scene.figure;
    figure->assembled = EMPTY_BOUNDS;
    for (uint32_t part = 0; part < table->count; part++)
        if (arrays->present[part])
            bounds_merge(&figure->assembled, &table->parts[part].bounds);
    struct point to_viewer =
        point_unit(point_sub(point_of(view->camera.eye), point_of(view->camera.target)));
    figure->cuts = figure_place_cuts(
        assets, &(struct cut_request){&manual->planned.scene, figure, view->spec->cuts,
                                      view->spec->cut_count, to_viewer, arrays->is_new,
                                      text_of(assets.task, "%s/section",
                                              pointer_to(assets.task, manual, view->spec))});
    struct keyed_mesh whole = resolved->scene.mesh;
    whole.source = NULL;
    return assets_section(assets, &manual->planned.scene, whole, &figure->cuts);
}

static const struct annotation_plan *
plan_labels(struct task *task, const struct loaded_manual *manual, const struct step_spec *step,
            const struct mesh *mesh, const struct contents_view *size) {
    const struct part_table *table = manual->planned.table;
    const struct annotations annotations = {
        table, manual->planned.items, .label_count = step->label_count,
        .labels = labels_resolve(task, step->labels, step->label_count, table, mesh,
                                 pointer_to(task, manual, step))};
    const struct lettering lettering = {SMALL_TEXT * manual->style.mm, RULE * manual->style.mm,
                                        manual->style.ink, manual->style.paper};
    struct annotation_plan plan = annotations_plan(task, &annotations, &lettering,
                                                   (struct vec2){size->width, size->height}, 1);
    return task_copy(task, &plan, 1, sizeof plan);
}

static struct job job_of_view(const struct loaded_manual *manual, const struct book_view *view) {
    struct job job = manual->job;
    job.output = book_pen_size(manual, view->is_small);
    job.camera = view->camera;
    job.figure = (struct figure_spec){.cut_count = view->spec ? view->spec->cut_count : 0};
    for (int i = 0; i < job.figure.cut_count; i++)
        job.figure.cuts[i] = view->spec->cuts[i];
    return job;
}

const struct resolved_job *book_view_resolve(struct assets assets,
                                             const struct loaded_manual *manual,
                                             const struct book_view *view,
                                             const struct contents_view *size) {
    struct task *task = assets.task;
    const struct manual_plan *planned = &manual->planned;
    const struct state_arrays arrays = arrays_of(task, &manual->product, view);
    const struct figure_state state = {arrays.present, arrays.emphases,
                                       .movement.offsets = arrays.offsets};
    struct resolved_job *resolved = task_alloc(task, 1, sizeof *resolved);
    struct loaded_scene *scene = &resolved->scene;
    *resolved = (struct resolved_job){job_of_view(manual, view),
                                      {1, 1, 1, .width = size->width, .height = size->height,
                                       .mm_per_pixel = 1 / manual->style.mm},
                                      .scene.source = planned->scene,
                                      .table = planned->table,
                                      .reference_pixel = manual->reference_pixel};
    scene->figure =
        (struct figure){planned->table, planned->items, arrays.present, .state_count = 1,
                        .states = task_copy(task, &state, 1, sizeof state)};
    const struct scene_pose pose = figure_pose(task, &scene->figure, &state);
    scene->mesh = assets_posed(assets, &planned->scene, manual->seated, &pose, true);
    if (resolved->job.figure.cut_count)
        scene->mesh = cut_open(assets, manual, view, &arrays, resolved);
    const struct camera_request request = {view->camera, .width = size->width,
                                           .height = size->height, .up = view->camera.up};
    scene->framed = (struct framed_scene){cameras_fit(task, &request, scene->mesh.mesh), 1,
                                          .points = scene->mesh.mesh};
    if (view->spec && view->spec->label_count && size->role == ROLE_STEP)
        scene->framed.annotations = plan_labels(task, manual, view->spec, scene->mesh.mesh, size);
    const struct view only = {scene->figure.states, scene->framed.cameras, scene->framed.cameras,
                              0};
    resolved->views = task_copy(task, &only, 1, sizeof only);
    return resolved;
}
