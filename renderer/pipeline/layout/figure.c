#include "renderer/pipeline/layout/figure.h"

#include <stdio.h>
#include <string.h>

#include "renderer/assembly/explode/frames.h"
#include "renderer/figure/parts/explosion.h"
#include "renderer/figure/parts/select.h"
#include "renderer/figure/section/section_planes.h"
#include "renderer/pipeline/cache/plans.h"
#include "renderer/view/camera.h"

struct resolver {
    struct assets assets;
    const struct figure_spec *spec;
    const struct output_spec *output;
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
        return assets_best_plane(assets, request->scene, figure->present, earlier, cut->at,
                                 request->to_viewer);
    struct part_table shown = {.bounds = figure->assembled,
                               .radius = bounds_radius(&figure->assembled)};
    return section_plane_across(&shown, cut->axis, isnan(cut->at) ? 0.5 : cut->at,
                                request->to_viewer);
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

/* By part: equal for those of one of the job's rigid groups, else of one piece that stays whole. */
static uint32_t *rigid_groups(const struct resolver *resolver, const struct explode_spec *spec) {
    const struct item_table *items = resolver->figure.items;
    const bool *opened = opened_pieces(resolver, spec->parts);
    uint32_t *groups = select_groups(
        resolver->assets.task, resolver->figure.table,
        (struct part_selector){spec->rigid.patterns, spec->rigid.count, "/figure/explode/rigid"});
    for (uint32_t part = 0; part < items->part_count; part++) {
        uint32_t piece = items->piece_of_part[part];
        groups[part] = groups[part] != NO_INDEX
                           ? items->piece_count + items->part_count + groups[part]
                       : piece != NO_INDEX && !opened[piece] ? piece
                                                             : items->piece_count + part;
    }
    return groups;
}

static const struct explode_spec *explode_spec_of(const struct resolver *resolver) {
    static const struct explode_spec plain = {.amount = 1};
    return resolver->spec->explodes ? &resolver->spec->explode : &plain;
}

static struct spread spread_of(const struct resolver *resolver) {
    const struct explode_spec *spec = explode_spec_of(resolver);
    struct part_move *moves = task_alloc(resolver->assets.task, spec->move_count, sizeof *moves);
    for (size_t i = 0; i < spec->move_count; i++)
        moves[i] =
            (struct part_move){select_at(resolver, spec->moves[i].parts, "/figure/explode/move"),
                               point_of(spec->moves[i].offset)};
    return (struct spread){spec->amount, select_at(resolver, spec->parts, "/figure/explode/parts"),
                           moves, spec->move_count};
}

static const struct assembly_plan *plan_of(const struct resolver *resolver,
                                           const struct plan_options *options) {
    const struct assembly_plan *plan =
        assets_plan(resolver->assets, resolver->scene, resolver->spec->items, options);
    warnings_merge(resolver->warnings, &plan->warnings);
    if (plan->move_count < 2 && !options->step_of_part && !options->movable)
        warnings_add(resolver->warnings, "The model has only one part, so nothing comes apart.");
    return plan;
}

static struct pose explode(struct resolver *resolver) {
    struct spread spread = spread_of(resolver);
    if (resolver->figure.table->count == 1 && spread.move_count == 0)
        warnings_add(resolver->warnings, "figure.explode has no effect: the model is one part. "
                                         "model.explode moves its loose pieces apart.");
    struct plan_options options = {
        resolver->up, resolver->figure.present, .purpose = PLAN_FOR_EXPLOSION,
        .rigid = rigid_groups(resolver, explode_spec_of(resolver)), .movable = spread.movable};
    plan_of(resolver, &options);
    struct pose pose =
        pose_exploded(resolver->assets.task,
                      assets_explosion(resolver->assets, resolver->scene, resolver->spec->items,
                                       &options, resolver->to_viewer),
                      &spread);
    pose.trail_count *= resolver->spec->explode.trails;
    return pose;
}

/* Each part goes in the first step that names it, and one that none names is left out. */
static void give_steps(const struct resolver *resolver, struct plan_options *options) {
    const struct figure *figure = &resolver->figure;
    struct task *task = resolver->assets.task;
    uint32_t *steps = task_unset_indices(task, figure->table->count), left_out = 0;
    bool *present = task_alloc(task, figure->table->count, sizeof *present);
    for (size_t step = resolver->spec->step_count; step-- > 0;) {
        char pointer[40];
        snprintf(pointer, sizeof pointer, "/figure/steps/%zu", step);
        bool *parts = select_at(resolver, resolver->spec->steps[step], pointer);
        for (uint32_t i = 0; parts && i < figure->table->count; i++)
            steps[i] = parts[i] ? step : steps[i];
        pool_free(parts);
    }
    for (uint32_t i = 0; i < figure->table->count; i++) {
        present[i] = figure->present[i] && steps[i] != NO_INDEX;
        left_out += figure->present[i] && !present[i];
    }
    if (left_out)
        warnings_add(resolver->warnings,
                     "figure.steps leaves out %u of the parts; a last step of \"*\" adds them.",
                     left_out);
    options->present = present;
    options->step_of_part = steps;
    options->step_count = resolver->spec->step_count;
}

/* As many as the pixel limit and a sheet have room for, unless that is too few to be of use. */
static uint32_t most_frames(const struct resolver *resolver) {
    enum { FEWEST = 10 };
    const struct output_spec *output = resolver->output;
    double longer = fmax(output->width, output->height), across = floor(MAX_PICTURE_SIDE / longer);
    double most = fmin(across * across, resolver->assets.task->limits->max_pixels /
                                            ((double)output->width * output->height));
    return resolver->spec->step_count || output_is_on_paper(output)
               ? MAX_STEPS
               : fmin(fmax(most, FEWEST), MAX_STEPS);
}

static struct figure_state state_of_frame(const struct resolver *resolver,
                                          const struct assembly_plan *plan,
                                          const struct step_frames *frames, uint32_t frame,
                                          const struct spread *spread) {
    struct task *task = resolver->assets.task;
    bool *present = task_alloc(task, frames->part_count, sizeof *present),
         *added = task_zeroed(task, frames->part_count, sizeof *added);
    for (uint32_t i = 0; i < frames->part_count; i++)
        present[i] = frames->frame_of_part[i] <= frame;
    struct pose pose = step_frames_pose(task, plan, frames, frame, spread, added);
    pose.trail_count *= resolver->spec->explode.trails;
    return (struct figure_state){present, emphases_of(resolver, added), pose};
}

static void lay_out_steps(struct resolver *resolver) {
    struct figure *figure = &resolver->figure;
    struct task *task = resolver->assets.task;
    struct spread spread = spread_of(resolver);
    struct plan_options options = {resolver->up, figure->present, .purpose = PLAN_FOR_STEPS,
                                   .rigid = rigid_groups(resolver, explode_spec_of(resolver))};
    if (resolver->spec->step_count)
        give_steps(resolver, &options);
    const struct assembly_plan *plan = plan_of(resolver, &options);
    struct step_frames frames =
        step_frames_create(task, plan, figure->table->count, most_frames(resolver));
    if (frames.count < frames.wanted)
        warnings_add(resolver->warnings,
                     "The %u steps share %u frames, which is all that fit. A smaller picture, or a "
                     "manual, has room for more.",
                     frames.wanted, frames.count);
    struct figure_state *states = task_alloc(task, frames.count, sizeof *states);
    struct bounds *bounds = task_alloc(task, 1, sizeof *bounds);
    *bounds = options.step_of_part ? figure->assembled : EMPTY_BOUNDS;
    const struct point *exploded =
        part_table_explosion(task, &resolver->scene->scene, figure->table);
    uint32_t count = 0;
    for (uint32_t frame = 0; frame < frames.count; frame++) {
        struct figure_state state = state_of_frame(resolver, plan, &frames, frame, &spread);
        for (uint32_t i = 0; i < 2 * figure->table->count; i++) {
            struct bounds box =
                bounds_shifted(figure->table->parts[i / 2].bounds,
                               point_scale(state.movement.offsets[i / 2], i % 2), 0);
            box = exploded ? bounds_shifted(box, exploded[i / 2], 0) : box;
            if (state.present[i / 2])
                bounds_merge(bounds, &box);
        }
        if (memchr(state.present, true, figure->table->count))
            states[count++] = state;
    }
    if (!count)
        fail_as_nothing_left(task);
    if (count < frames.count)
        warnings_add(
            resolver->warnings,
            "figure.steps starts with a step whose parts are all hidden, so that has no frame.");
    figure->state_count = count;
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
    struct resolver resolver = {assets,
                                &job->figure,
                                &job->output,
                                scene,
                                .warnings = warnings,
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
