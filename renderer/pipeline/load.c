#include "renderer/pipeline/load.h"

/* Past this many pixels to the scene's radius, a close-up no longer divides patches more finely. */
static const double MOST_DETAIL = 16384;
static const double DEFAULT_DETAIL = 512;

/* A mesh is simplified to about this many faces for each square of its detail, within this error.
 */
static const double FACES_FOR_DETAIL = 2, SIMPLIFY_PIXELS = 0.2;
enum { FEWEST_FACES_TO_SIMPLIFY = 250000, FEWEST_FACES_KEPT = 40000 };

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

/* In steps of √2, so that nearby views share a mesh. */
static double round_up_in_steps(double value) {
    return exp2(ceil(2 * log2(value)) / 2);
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

static struct prepared_scene prepare_scene(struct assets assets, const struct job *job,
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
                          job->style.materials, job->style.material_count};
    return (struct prepared_scene){scene, images, assets_mesh(assets, &scene, images)};
}

static const struct camera *aim_cameras(struct task *task, const struct job *job,
                                        const struct prepared_scene *prepared) {
    struct camera *cameras = task_alloc(task, job->frames.count, sizeof *cameras);
    cameras_fit(task, job, prepared->mesh.mesh, prepared->scene.items[0].model->up, cameras);
    return cameras;
}

/* Pixels to the scene's radius, towards the near side of the nearest view. */
static double detail_of(const struct camera *cameras, int count) {
    double detail = 1;
    for (const struct camera *camera = cameras; camera < cameras + count; camera++)
        detail =
            fmax(detail, camera->scale / fmax(camera->rows[3][3] - 0.5 * camera->convergence, 0.1));
    return fmin(detail, MOST_DETAIL);
}

/* Simplifying takes longer than one drawing, so it is for models that come back, and never for a
 * style that shows facets. */
static bool may_simplify(const struct job *job) {
    bool recurring = false,
         smooth = job->style.shading != SHADING_FLAT && job->output.antialias != ANTIALIAS_BEST;
    for (size_t i = 0; i < job->model_count; i++) {
        recurring |= job->models[i].source.recurring;
        smooth &= job->models[i].normals == NORMALS_AUTO;
    }
    for (size_t i = 0; i < job->style.material_count; i++)
        smooth &= job->style.materials[i].shading != SHADING_FLAT;
    return recurring && smooth;
}

static struct keyed_mesh simplify_if_it_pays(struct assets assets, const struct job *job,
                                             const struct prepared_scene *prepared,
                                             double exact_detail) {
    double detail = round_up_in_steps(exact_detail),
           faces = fmax(FACES_FOR_DETAIL * detail * detail, FEWEST_FACES_KEPT);
    if (prepared->mesh.mesh->face_count <= fmax(2.5 * faces, FEWEST_FACES_TO_SIMPLIFY) ||
        !may_simplify(job))
        return prepared->mesh;
    return assets_simplified(assets, &prepared->scene, prepared->mesh, (uint32_t)faces,
                             (float)(SIMPLIFY_PIXELS / detail));
}

/* In mesh units, and in octaves, so that most views and sizes of a model share one result. */
static float unit_of_detail(const struct job *job, const struct camera *cameras) {
    return exp2f(roundf(log2f(automatic_size(&job->output) / cameras->scale) + 0.25f) - 0.25f);
}

static bool draws_rounded_edges(const struct line_style *lines) {
    return lines->method != LINES_NONE && lines->kinds[LINE_CREASE].enabled &&
           lines->kinds[LINE_CREASE].rounded;
}

struct loaded_scene load_scene(struct assets assets, const struct job *job,
                               const struct imports *imports, struct warnings *warnings) {
    struct prepared_scene prepared = prepare_scene(assets, job, imports, 0);
    struct loaded_scene loaded = {.cameras = aim_cameras(assets.task, job, &prepared)};
    if (imports->adaptive) {
        double detail = detail_of(loaded.cameras, job->frames.count);
        prepared = prepare_scene(assets, job, imports, detail / prepared.mesh.mesh->radius);
        loaded.cameras = aim_cameras(assets.task, job, &prepared);
    }
    loaded.mesh =
        simplify_if_it_pays(assets, job, &prepared, detail_of(loaded.cameras, job->frames.count));
    loaded.lines.intersections = assets_intersections(assets, loaded.mesh);
    if (draws_rounded_edges(&job->style.lines))
        loaded.lines.fillets =
            assets_fillets(assets, loaded.mesh, unit_of_detail(job, loaded.cameras));
    loaded.may_cull = !loaded.lines.intersections->crosses_itself;
    loaded.materials = materials_resolve(assets.task, &prepared.scene, prepared.images,
                                         loaded.mesh.mesh, &job->style, warnings);
    return loaded;
}

struct prepared_scene prepare_without_camera(struct assets assets, const struct job *job,
                                             const struct imports *imports) {
    struct prepared_scene prepared = prepare_scene(assets, job, imports, 0);
    if (!imports->adaptive)
        return prepared;
    return prepare_scene(assets, job, imports, DEFAULT_DETAIL / prepared.mesh.mesh->radius);
}
