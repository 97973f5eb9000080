#include "renderer/pipeline/layout/load.h"

#include <string.h>

#include "renderer/pipeline/cache/levels.h"
#include "renderer/pipeline/layout/poses.h"
#include "renderer/pipeline/layout/subject.h"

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
        task_check_triangles(assets.task, triangles += model_placed_triangles(model.model));
        items[i] = (struct scene_item){model.model, spec};
        images[i] = imports->images[i];
        images[i].model_key = model.key;
    }
    struct scene scene = {items, job->model_count, job->style.lines.crease_angle,
                          job->style.materials, .override_count = job->style.material_count};
    return scene_with_key(scene, images);
}

static struct loaded_scene pose_and_frame(struct assets assets, const struct job *job,
                                          struct keyed_scene source, const struct figure *figure) {
    struct keyed_mesh mesh = figure_seated_mesh(assets, &source, figure);
    if (figure->state_count == 1 && figure->states->movement.offsets) {
        struct scene_pose pose = figure_pose(assets.task, figure, figure->states);
        mesh = assets_posed(assets, &source, mesh, &pose, false);
    }
    return (struct loaded_scene){source, *figure, mesh,
                                 frame_scene(assets.task, job, figure, &source.scene, mesh.mesh)};
}

/* Pixels to the scene's radius, towards the near side of the nearest view. */
static double detail_of(const struct framed_scene *framed) {
    double detail = 1;
    for (const struct camera *camera = framed->cameras;
         camera < framed->cameras + framed->camera_count; camera++)
        detail =
            fmax(detail, camera->scale / fmax(camera->rows[3][3] - 0.5 * camera->convergence, 0.1));
    return fmin(detail, MOST_DETAIL);
}

/* Its mesh is NULL if the whole is to be drawn. */
static struct keyed_mesh level_for(struct assets assets, const struct job *job,
                                   const struct loaded_scene *scene, const struct mesh *counts) {
    return coarser_level(assets, &(struct level_request){job, &scene->source, scene->mesh, counts,
                                                         detail_of(&scene->framed)});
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

/*
 * Loads a coarser level without the whole mesh, by choosing it from a sample of the vertices. A
 * camera comes closer to those than to all, so the level errs on the fine side. False if none does.
 */
static bool load_level_alone(struct assets assets, const struct job *job,
                             struct loaded_scene *loaded) {
    const struct scene *scene = &loaded->source.scene;
    if (loaded->figure.table || !job_may_use_levels(job) ||
        scene_triangle_count(scene) <= FEWEST_FACES_TO_SIMPLIFY)
        return false;
    const struct mesh *sample = assets_vertex_sample(assets, &loaded->source);
    loaded->mesh = (struct keyed_mesh){.key = loaded->source.key};
    loaded->framed = frame_scene(assets.task, job, &loaded->figure, scene, sample);
    loaded->mesh = level_for(assets, job, loaded, sample);
    /* The sample does not say which of its points are a shadow's or a far part's. */
    if (loaded->mesh.mesh && subject_find(assets.task, scene, loaded->mesh.mesh).groups)
        return false;
    if (loaded->mesh.mesh)
        loaded->framed = frame_scene(assets.task, job, &loaded->figure, scene,
                                     points_of_both(assets.task, sample, loaded->mesh.mesh));
    return loaded->mesh.mesh != NULL;
}

struct loaded_scene load_scene(struct assets assets, const struct job *job,
                               const struct imports *imports, const struct figure *figure) {
    struct loaded_scene scene = {tessellate_scene(assets, job, imports, 0), .figure = *figure};
    if (!imports->adaptive && load_level_alone(assets, job, &scene))
        return scene;
    scene = pose_and_frame(assets, job, scene.source, figure);
    if (imports->adaptive) {
        double pixels_per_unit = detail_of(&scene.framed) / scene.framed.points->radius;
        scene = pose_and_frame(assets, job, tessellate_scene(assets, job, imports, pixels_per_unit),
                               figure);
    }
    /* A level does not pay for a state that is drawn only once. */
    struct keyed_mesh level = figure->state_count == 1
                                  ? level_for(assets, job, &scene, scene.mesh.mesh)
                                  : (struct keyed_mesh){0};
    scene.mesh = level.mesh ? level : scene.mesh;
    return scene;
}

struct keyed_scene scene_without_camera(struct assets assets, const struct job *job,
                                        const struct imports *imports) {
    struct keyed_scene rough = tessellate_scene(assets, job, imports, 0);
    if (!imports->adaptive)
        return rough;
    return tessellate_scene(assets, job, imports,
                            DEFAULT_DETAIL / assets_mesh(assets, &rough).mesh->radius);
}

/* From one tessellation for every size of picture, so that its steps and item numbers are too. */
struct figure load_figure(struct assets assets, const struct job *job,
                          const struct imports *imports, struct warnings *warnings) {
    static const struct figure_state plain_state;
    struct figure figure = {.state_count = 1, .states = &plain_state};
    if (!job_has_figure(job) && !job_shows_items(job))
        return figure;
    struct keyed_scene plain = scene_without_camera(assets, job, imports);
    if (!job_has_figure(job)) {
        figure.items = assets_items(assets, &plain, job->figure.items);
        return figure;
    }
    return figure_resolve(assets, job, &plain, assets_mesh(assets, &plain).mesh, warnings);
}
