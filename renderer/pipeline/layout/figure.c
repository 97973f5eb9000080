#include "renderer/pipeline/layout/figure.h"

#include <stdio.h>
#include <string.h>

#include "renderer/base/math/bounds.h"
#include "renderer/figure/parts/select.h"
#include "renderer/figure/section/section_planes.h"
#include "renderer/view/camera.h"

struct resolver {
    struct assets assets;
    const struct figure_spec *spec;
    const struct keyed_scene *scene;
    struct point up, to_viewer;
    struct warnings *warnings;
    struct figure figure;
};

bool job_has_figure(const struct job *job) {
    const struct figure_spec *spec = &job->figure;
    return spec->hide.count || spec->only.count || spec->ghost.count || spec->highlight.count ||
           spec->balloons.count || spec->cut_count || spec->explodes || spec->has_steps ||
           spec->parts_list || spec->dimensions || spec->label_count || spec->items.count ||
           job->camera.focus.count;
}

bool *figure_select(struct task *task, const struct part_table *table, struct selector selector,
                    const char *pointer) {
    return selector.count
               ? select_parts(task, table,
                              (struct part_selector){selector.patterns, selector.count, pointer})
               : NULL;
}

static bool *select_at(const struct resolver *resolver, struct selector selector,
                       const char *pointer) {
    return figure_select(resolver->assets.task, resolver->figure.table, selector, pointer);
}

const bool *figure_present_parts(struct task *task, const struct part_table *table,
                                 const struct figure_spec *spec) {
    const bool *hide = figure_select(task, table, spec->hide, "/figure/hide"),
               *only = figure_select(task, table, spec->only, "/figure/only");
    bool *present = task_alloc(task, table->count, sizeof *present);
    for (uint32_t i = 0; i < table->count; i++)
        present[i] =
            !bounds_are_empty(&table->parts[i].bounds) && !(hide && hide[i]) && (!only || only[i]);
    if (memchr(present, true, table->count))
        return present;
    error_set(task->error, ERROR_NOTHING_VISIBLE,
              "Nothing is left to draw: the figure hides every part.");
    error_point_at(task->error, "/figure");
    task_fail(task);
}

static void choose_parts(struct resolver *resolver) {
    struct figure *figure = &resolver->figure;
    figure->present = figure_present_parts(resolver->assets.task, figure->table, resolver->spec);
    figure->assembled = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < figure->table->count; i++)
        if (figure->present[i])
            bounds_merge(&figure->assembled, &figure->table->parts[i].bounds);
}

static struct section_plane plane_of(struct assets assets, const struct cut_request *request,
                                     const struct cuts *earlier, const struct cut_spec *cut) {
    const struct figure *figure = request->figure;
    if (!isnan(cut->normal[0]))
        return (struct section_plane){point_of(cut->normal), point_of(cut->point), false};
    if (cut->axis == CUT_AUTO)
        return assets_best_plane(assets, request->scene, figure->present, earlier,
                                 request->to_viewer);
    struct part_table shown = {.bounds = figure->assembled,
                               .radius = bounds_radius(&figure->assembled)};
    return section_plane_across(&shown, cut->axis, cut->at, request->to_viewer);
}

struct cuts figure_place_cuts(struct assets assets, const struct cut_request *request) {
    const struct part_table *table = request->figure->table;
    bool *excepted = request->spared
                         ? task_copy(assets.task, request->spared, table->count, sizeof *excepted)
                         : task_zeroed(assets.task, table->count, sizeof *excepted);
    for (int i = 0; i < request->count; i++) {
        const bool *parts =
            figure_select(assets.task, table, request->specs[i].except, request->pointer);
        for (uint32_t part = 0; parts && part < table->count; part++)
            excepted[part] |= parts[part];
    }
    struct cuts cuts = {.excepted = excepted};
    for (int i = 0; i < request->count; i++) {
        struct section_plane plane = plane_of(assets, request, &cuts, &request->specs[i]);
        plane.uncapped = request->specs[i].fill == FILL_NONE;
        cuts.planes[cuts.count++] = plane;
    }
    return cuts;
}

/* `added` marks a step's new parts, or is NULL. A ghost stays one whatever else it is. */
static const enum emphasis *emphases_of(const struct resolver *resolver, const bool *added) {
    const bool *ghost = select_at(resolver, resolver->spec->ghost, "/figure/ghost"),
               *highlight = select_at(resolver, resolver->spec->highlight, "/figure/highlight");
    if (!ghost && !highlight && !added)
        return NULL;
    enum emphasis *emphases =
        task_alloc(resolver->assets.task, resolver->figure.table->count, sizeof *emphases);
    for (uint32_t i = 0; i < resolver->figure.table->count; i++)
        emphases[i] = ghost && ghost[i]                                    ? EMPHASIS_GHOST
                      : (highlight && highlight[i]) || (added && added[i]) ? EMPHASIS_HIGHLIGHT
                      : highlight || added                                 ? EMPHASIS_PALE
                                                                           : EMPHASIS_NONE;
    return emphases;
}

/* By piece: whether `explode.parts` names something inside it. */
static bool *opened_pieces(const struct resolver *resolver, struct selector selector) {
    struct task *task = resolver->assets.task;
    const struct part_table *table = resolver->figure.table;
    const struct item_table *items = resolver->figure.items;
    struct matcher *matcher = matcher_create(task, table);
    const bool *matches = select_nodes(
        matcher, (struct part_selector){selector.patterns, selector.count, "/figure/explode/parts"},
        false);
    matcher_destroy(matcher);
    bool *opened = task_zeroed(task, items->piece_count, sizeof *opened);
    for (uint32_t part = 0; part < table->count; part++) {
        uint32_t piece = items->piece_of_part[part];
        if (piece == NO_INDEX || items->pieces[piece].assembly == NO_INDEX)
            continue;
        opened[piece] |= matches[table->assembly_count + part];
        for (uint32_t at = table->parts[part].parent; at != items->pieces[piece].assembly;
             at = table->assemblies[at].parent)
            opened[piece] |= matches[at];
    }
    return opened;
}

/* By part: the job's rigid group, else its piece if that has several parts, else NO_INDEX. */
static uint32_t *rigid_groups(const struct resolver *resolver, const struct explode_spec *spec) {
    const struct item_table *items = resolver->figure.items;
    const bool *opened = opened_pieces(resolver, spec->parts);
    uint32_t *groups = select_groups(
        resolver->assets.task, resolver->figure.table,
        (struct part_selector){spec->rigid.patterns, spec->rigid.count, "/figure/explode/rigid"});
    for (uint32_t part = 0; part < items->part_count; part++) {
        uint32_t piece = items->piece_of_part[part];
        if (groups[part] != NO_INDEX)
            groups[part] += items->piece_count;
        else if (piece != NO_INDEX && items->pieces[piece].part_count > 1 && !opened[piece])
            groups[part] = piece;
    }
    return groups;
}

static const struct explode_plan *plan_of(const struct resolver *resolver) {
    const struct explode_spec *spec =
        resolver->spec->explodes ? &resolver->spec->explode : &(struct explode_spec){0};
    struct explode_options options = {resolver->up,
                                      select_at(resolver, spec->parts, "/figure/explode/parts"),
                                      rigid_groups(resolver, spec)};
    const struct explode_plan *plan =
        assets_explode_plan(resolver->assets, resolver->scene, resolver->figure.present, &options);
    warnings_merge(resolver->warnings, &plan->warnings);
    return plan;
}

static struct pose explode(struct resolver *resolver) {
    const struct explode_spec *spec = &resolver->spec->explode;
    struct part_move *moves = task_alloc(resolver->assets.task, spec->move_count, sizeof *moves);
    for (size_t i = 0; i < spec->move_count; i++)
        moves[i] =
            (struct part_move){select_at(resolver, spec->moves[i].parts, "/figure/explode/move"),
                               point_of(spec->moves[i].offset)};
    if (resolver->figure.table->count == 1 && spec->move_count == 0)
        warnings_add(resolver->warnings, "figure.explode has no effect: the model is one part. "
                                         "model.explode moves its loose pieces apart.");
    struct pose pose = pose_exploded(resolver->assets.task, plan_of(resolver), spec->amount, moves,
                                     spec->move_count);
    pose.trail_count = spec->trails ? pose.trail_count : 0;
    return pose;
}

/* By part: the first step that names it, or NO_INDEX. */
static uint32_t *steps_of_parts(const struct resolver *resolver, const struct explode_plan *plan) {
    const struct figure *figure = &resolver->figure;
    uint32_t *steps = task_unset_indices(resolver->assets.task, figure->table->count), left_out = 0;
    for (size_t step = resolver->spec->step_count; step-- > 0;) {
        char pointer[40];
        snprintf(pointer, sizeof pointer, "/figure/steps/%zu", step);
        bool *parts = select_at(resolver, resolver->spec->steps[step], pointer);
        for (uint32_t i = 0; parts && i < figure->table->count; i++)
            steps[i] = parts[i] ? step : steps[i];
        pool_free(parts);
    }
    for (uint32_t i = 0; i < figure->table->count; i++) {
        steps[i] = !figure->present[i]          ? NO_INDEX
                   : resolver->spec->step_count ? steps[i]
                                                : plan->parts[i].step;
        left_out += figure->present[i] && steps[i] == NO_INDEX;
    }
    if (left_out)
        warnings_add(resolver->warnings,
                     "figure.steps leaves out %u of the parts; a last step of \"*\" adds them.",
                     left_out);
    return steps;
}

static struct figure_state state_of_step(const struct resolver *resolver,
                                         const struct explode_plan *plan, const uint32_t *steps,
                                         uint32_t step, struct bounds *bounds) {
    struct task *task = resolver->assets.task;
    const struct part_table *table = resolver->figure.table;
    bool *present = task_alloc(task, table->count, sizeof *present),
         *added = task_alloc(task, table->count, sizeof *added);
    for (uint32_t i = 0; i < table->count; i++) {
        present[i] = steps[i] <= step;
        added[i] = steps[i] == step;
    }
    struct figure_state state = {present, emphases_of(resolver, added),
                                 pose_step(task, plan, added)};
    for (uint32_t i = 0; i < table->count; i++)
        for (int corner = 0; present[i] && corner < 2; corner++)
            bounds_add(bounds, point_add(point_of(corner ? table->parts[i].bounds.max
                                                         : table->parts[i].bounds.min),
                                         state.movement.offsets[i]));
    return state;
}

static void lay_out_steps(struct resolver *resolver) {
    struct figure *figure = &resolver->figure;
    const struct explode_plan *plan = plan_of(resolver);
    const uint32_t *steps = steps_of_parts(resolver, plan);
    figure->state_count =
        resolver->spec->step_count ? resolver->spec->step_count : plan->step_count;
    struct figure_state *states =
        task_alloc(resolver->assets.task, figure->state_count, sizeof *states);
    struct bounds *bounds = task_alloc(resolver->assets.task, 1, sizeof *bounds);
    *bounds = figure->assembled;
    for (int step = 0; step < figure->state_count; step++)
        states[step] = state_of_step(resolver, plan, steps, step, bounds);
    figure->states = states;
    figure->bounds = bounds;
}

static struct point point_of_vec3(struct vec3 vector) {
    return (struct point){vector.x, vector.y, vector.z};
}

/* Towards the first frame's camera, which a cut opens the model to. */
static void face_the_camera(struct resolver *resolver, const struct job *job,
                            const struct mesh *mesh) {
    struct frames_spec first = job->frames;
    first.count = 1;
    struct camera_request request = {job->camera, &first, 1, 1,
                                     .up = resolver->scene->scene.items[0].model->up};
    struct camera camera = *cameras_fit(resolver->assets.task, &request, mesh);
    resolver->up = point_of_vec3(camera.vertical);
    resolver->to_viewer = point_of_vec3(camera.back);
    resolver->figure.angles = angles_of_spec(&job->camera, mesh, camera.vertical);
}

struct figure figure_resolve(struct assets assets, const struct job *job,
                             const struct keyed_scene *scene, const struct mesh *mesh,
                             struct warnings *warnings) {
    struct resolver resolver = {assets, &job->figure, scene, .warnings = warnings,
                                .figure = {assets_part_table(assets, scene),

                                           .state_count = 1}};
    if (job_shows_items(job) || job->figure.items.count)
        resolver.figure.items = assets_items(assets, scene, job->figure.items);
    face_the_camera(&resolver, job, mesh);
    choose_parts(&resolver);
    resolver.figure.cuts =
        figure_place_cuts(assets, &(struct cut_request){scene, &resolver.figure, job->figure.cuts,
                                                        job->figure.cut_count, resolver.to_viewer,
                                                        NULL, "/figure/section"});
    if (job->figure.has_steps) {
        lay_out_steps(&resolver);
        return resolver.figure;
    }
    struct figure_state *state = task_alloc(assets.task, 1, sizeof *state);
    *state = (struct figure_state){resolver.figure.present, emphases_of(&resolver, NULL),
                                   job->figure.explodes ? explode(&resolver) : (struct pose){0}};
    resolver.figure.states = state;
    return resolver.figure;
}
