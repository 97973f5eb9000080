#include "renderer/pipeline/layout/load.h"

#include <string.h>

#include "renderer/pipeline/cache/levels.h"
#include "renderer/pipeline/cache/summaries.h"
#include "renderer/pipeline/layout/framing.h"

/* Past this many pixels to the scene's radius, a close-up no longer divides patches more finely. */
static const double MOST_DETAIL = 16384;
static const double DEFAULT_DETAIL = 512;

static double greatest_stretch(const struct transform *transform) {
    double greatest = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double(*matrix)[4] = transform->matrix;
        greatest =
            fmax(greatest, transform->has_matrix
                               ? hypot(hypot(matrix[0][axis], matrix[1][axis]), matrix[2][axis])
                               : fabs(transform->scale[axis]));
    }
    return greatest;
}

/* `pixels_per_unit` is in the scene's units; 0 asks for a rough division, to aim the camera by. */
static struct fineness fineness_of(const struct model_spec *spec, const struct model *patches,
                                   double pixels_per_unit) {
    if (spec->segments)
        return (struct fineness){.segments = spec->segments};
    if (pixels_per_unit == 0)
        return (struct fineness){.segments = patches && patches->patch_count > 1000 ? 2 : 4};
    return (struct fineness){
        .tolerance = spec->tolerance /
                     round_up_in_steps(pixels_per_unit * greatest_stretch(&spec->transform))};
}

static struct keyed_scene tessellate_scene(struct assets assets, const struct job *job,
                                           const struct imports *imports, double pixels_per_unit) {
    struct scene_item *items = task_alloc(assets.task, job->model_count, sizeof *items);
    struct item_images *images = task_alloc(assets.task, job->model_count, sizeof *images);
    uint64_t triangles = 0;
    for (size_t i = 0; i < job->model_count; i++) {
        const struct model_spec *spec = &job->models[i];
        struct keyed_model model = imports->sources[i];
        if (assets_is_curved(model))
            model = assets_tessellate(assets, &spec->source, model,
                                      fineness_of(spec, model.model, pixels_per_unit));
        task_check_triangles(assets.task, triangles += model.model->triangle_count);
        items[i] = (struct scene_item){model.model, spec};
        images[i] = imports->images[i];
        images[i].model_key = model.key;
    }
    struct scene scene = {items, job->model_count, job->style.lines.crease_angle,
                          job->style.materials, .override_count = job->style.material_count};
    return (struct keyed_scene){scene, images, key_of_scene(&scene, images)};
}

/* A scene's states as meshes, and the cameras that frame them. */
struct posed_scene {
    struct keyed_scene source;
    struct keyed_mesh *meshes;
    struct framed_scene framed;
    int state_count;
    bool simplified; /* already */
};

static struct posed_scene pose_scene(struct assets assets, struct job *job,
                                     const struct imports *imports, const struct figure *figure,
                                     double pixels_per_unit) {
    struct posed_scene posed = {
        tessellate_scene(assets, job, imports, pixels_per_unit),
        .meshes = task_alloc(assets.task, figure->state_count, sizeof *posed.meshes),
        .state_count = figure->state_count};
    if (figure->rearranges)
        posed.source.scene = scene_with_triangles(assets, &posed.source.scene);
    for (int i = 0; i < figure->state_count; i++) {
        const struct figure_state *state = &figure->states[i];
        posed.meshes[i] =
            figure->rearranges
                ? assets_arranged_mesh(assets, &posed.source,
                                       &(struct arrangement){figure->table->count, &figure->cuts,
                                                             state->present, state->pose.offsets,
                                                             figure->bounds})
                : assets_mesh(assets, &posed.source.scene, posed.source.images);
    }
    posed.framed = frame_scene(assets.task, job, figure, &posed.source.scene, posed.meshes);
    return posed;
}

/* Pixels to the scene's radius, towards the near side of the nearest view. */
static double detail_of(const struct camera *cameras, int count) {
    double detail = 1;
    for (const struct camera *camera = cameras; camera < cameras + count; camera++)
        detail =
            fmax(detail, camera->scale / fmax(camera->rows[3][3] - 0.5 * camera->convergence, 0.1));
    return fmin(detail, MOST_DETAIL);
}

/* Its mesh is NULL if the whole is to be drawn. */
static struct keyed_mesh level_for(struct assets assets, const struct job *job,
                                   const struct posed_scene *posed, struct keyed_mesh full,
                                   const struct mesh *counts) {
    return coarser_level(
        assets, &(struct level_request){job, &posed->source.scene, full, counts,
                                        detail_of(posed->framed.cameras, job->frames.count),
                                        posed->state_count});
}

/* The whole mesh's measures and outlying points, with the coarse one's shape. */
static const struct mesh *points_of_both(struct task *task, const struct mesh *sample,
                                         const struct mesh *coarse) {
    struct mesh *both = task_alloc(task, 1, sizeof *both);
    *both = *sample;
    both->vertex_count += coarse->vertex_count;
    both->positions = task_alloc(task, both->vertex_count, sizeof *both->positions);
    memcpy(mempcpy(both->positions, sample->positions, sample->vertex_count * sizeof(struct vec3)),
           coarse->positions, coarse->vertex_count * sizeof(struct vec3));
    both->marked = coarse->marked;
    both->marked_count = coarse->marked_count;
    return both;
}

static struct framed_scene frame_points(struct task *task, struct job *job,
                                        const struct figure *figure, const struct scene *scene,
                                        const struct mesh *points) {
    return frame_scene(task, job, figure, scene, &(struct keyed_mesh){.mesh = points});
}

/*
 * Poses a coarser level without the whole mesh, by choosing it from a sample of the vertices. A
 * camera comes closer to those than to all, so the level errs on the fine side.
 */
static bool pose_simplified(struct assets assets, struct job *job, const struct imports *imports,
                            const struct figure *figure, struct posed_scene *posed) {
    if (imports->adaptive || figure->table || !job_may_use_levels(job))
        return false;
    *posed = (struct posed_scene){tessellate_scene(assets, job, imports, 0), .state_count = 1,
                                  .simplified = true};
    const struct scene *scene = &posed->source.scene;
    uint64_t triangles = 0;
    for (size_t i = 0; i < scene->count; i++)
        triangles += scene->items[i].model->triangle_count;
    if (triangles <= FEWEST_FACES_TO_SIMPLIFY)
        return false;
    struct keyed_mesh full = {.key = posed->source.key};
    const struct mesh *sample = assets_vertex_sample(assets, scene, full);
    posed->framed = frame_points(assets.task, job, figure, scene, sample);
    posed->meshes = task_alloc(assets.task, 1, sizeof *posed->meshes);
    *posed->meshes = level_for(assets, job, posed, full, sample);
    if (posed->meshes->mesh)
        posed->framed = frame_points(assets.task, job, figure, scene,
                                     points_of_both(assets.task, sample, posed->meshes->mesh));
    return posed->meshes->mesh != NULL;
}

/* In mesh units, and in octaves, so that most views and sizes of a model share one result. */
static float unit_of_detail(const struct job *job, const struct camera *cameras) {
    return exp2f(roundf(log2f(automatic_size(&job->output) / cameras->scale) + 0.25f) - 0.25f);
}

static bool draws_rounded_edges(const struct line_style *lines) {
    return lines->method != LINES_NONE && lines->kinds[LINE_CREASE].enabled &&
           lines->kinds[LINE_CREASE].rounded;
}

static struct loaded_state load_state(struct assets assets, const struct job *job,
                                      const struct posed_scene *posed, int number,
                                      struct figure_state figure, struct warnings *warnings) {
    if (posed->meshes[number].mesh->warnings)
        warnings_merge(warnings, posed->meshes[number].mesh->warnings);
    struct keyed_mesh mesh = posed->meshes[number],
                      full =
                          posed->simplified ? (struct keyed_mesh){.key = posed->source.key} : mesh,
                      coarse =
                          posed->simplified ? mesh : level_for(assets, job, posed, mesh, mesh.mesh);
    struct loaded_state state = {coarse.mesh ? coarse : mesh, .figure = figure};
    state.lines = assets_line_sources(
        assets, &posed->source.scene, state.mesh, full,
        draws_rounded_edges(&job->style.lines) ? unit_of_detail(job, posed->framed.cameras) : 0);
    /* A name in style.materials may match only a part that this state leaves out. */
    struct warnings *unmatched =
        figure.present ? task_zeroed(assets.task, 1, sizeof *unmatched) : warnings;
    const struct resolved_material **materials =
        materials_resolve(assets.task, &posed->source.scene, posed->source.images, state.mesh.mesh,
                          &job->style, unmatched);
    emphasize_materials(assets.task, job, state.mesh.mesh, figure.emphases,
                        paper_of(job_background(job)), materials);
    state.materials = materials;
    return state;
}

struct loaded_scene load_scene(struct assets assets, struct job *job, const struct imports *imports,
                               const struct figure *figure, struct warnings *warnings) {
    struct posed_scene posed;
    if (!pose_simplified(assets, job, imports, figure, &posed))
        posed = pose_scene(assets, job, imports, figure, 0);
    if (imports->adaptive)
        posed = pose_scene(assets, job, imports, figure,
                           detail_of(posed.framed.cameras, job->frames.count) /
                               posed.meshes->mesh->radius);
    struct loaded_state *states = task_alloc(assets.task, figure->state_count, sizeof *states);
    for (int i = 0; i < figure->state_count; i++)
        states[i] = load_state(assets, job, &posed, i, figure->states[i], warnings);
    const struct part_table *table = figure->table;
    if (!table && format_has(job->output.format, FORMAT_NAMES_PARTS)) {
        posed.source.scene = scene_with_triangles(assets, &posed.source.scene);
        table = assets_part_table(assets, &posed.source);
    }
    return (struct loaded_scene){
        states, figure->state_count,     posed.framed.cameras, posed.framed.points,
        table,  posed.framed.annotations};
}

static struct prepared_scene prepare_scene(struct assets assets, const struct job *job,
                                           const struct imports *imports, double pixels_per_unit) {
    struct keyed_scene source = tessellate_scene(assets, job, imports, pixels_per_unit);
    return (struct prepared_scene){source.scene, source.images,
                                   assets_mesh(assets, &source.scene, source.images)};
}

struct prepared_scene prepare_without_camera(struct assets assets, const struct job *job,
                                             const struct imports *imports) {
    struct prepared_scene prepared = prepare_scene(assets, job, imports, 0);
    if (!imports->adaptive)
        return prepared;
    return prepare_scene(assets, job, imports, DEFAULT_DETAIL / prepared.mesh.mesh->radius);
}

/* From one tessellation for every size of picture, so that its steps and item numbers are too. */
struct figure load_figure(struct assets assets, const struct job *job,
                          const struct imports *imports, struct warnings *warnings) {
    static const struct figure_state plain_state;
    if (!job_has_figure(job))
        return (struct figure){.state_count = 1, .states = &plain_state};
    struct prepared_scene plain = prepare_without_camera(assets, job, imports);
    plain.scene = scene_with_triangles(assets, &plain.scene);
    pool_free(materials_resolve(assets.task, &plain.scene, plain.images, plain.mesh.mesh,
                                &job->style, warnings));
    return figure_resolve(assets, job,
                          &(struct keyed_scene){plain.scene, plain.images, plain.mesh.key},
                          plain.mesh.mesh, warnings);
}
