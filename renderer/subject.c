#include "renderer/subject.h"

#include "renderer/assets.h"

/* Past this many pixels to the scene's radius, a close-up no longer divides patches more finely. */
static const double MOST_DETAIL = 16384;
static const double DEFAULT_DETAIL = 512;

/* A mesh is simplified to about this many faces for each square of its detail, within this error.
 */
static const double FACES_FOR_DETAIL = 2, SIMPLIFY_PIXELS = 0.2;
enum { FEWEST_FACES_TO_SIMPLIFY = 250000, FEWEST_FACES_KEPT = 40000 };

struct gatherer {
    struct work *work;
    struct keyed_model *sources;
    struct scene_item *items;
    struct item_images *images;
    struct keyed_mesh mesh;
    bool adaptive; /* some model's division depends on the camera */
};

static void read_sources(struct gatherer *gatherer) {
    struct work *work = gatherer->work;
    const struct job *job = work->job;
    gatherer->sources = task_alloc(work->task, job->model_count, sizeof *gatherer->sources);
    gatherer->items = task_alloc(work->task, job->model_count, sizeof *gatherer->items);
    gatherer->images = task_alloc(work->task, job->model_count, sizeof *gatherer->images);
    uint64_t triangles = 0;
    for (size_t i = 0; i < job->model_count; i++) {
        const struct model_spec *spec = &job->models[i];
        struct keyed_model source = gatherer->sources[i] = assets_source(work, &spec->source);
        gatherer->adaptive |= assets_is_curved(source) && spec->segments == 0;
        gatherer->images[i].texture = assets_image(work, &spec->texture.image);
        gatherer->images[i].bump = assets_image(work, &spec->bump.image);
        if (source.model) {
            warnings_merge(work->warnings, &source.model->warnings);
            task_check_triangles(work->task, triangles += source.model->triangle_count);
        }
    }
    work->subject.scene =
        (struct scene){gatherer->items, job->model_count, job->style.lines.crease_angle,
                       job->style.materials, job->style.material_count};
}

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

static void build_mesh(struct gatherer *gatherer, double pixels_per_unit) {
    struct work *work = gatherer->work;
    uint64_t triangles = 0;
    for (size_t i = 0; i < work->job->model_count; i++) {
        const struct model_spec *spec = &work->job->models[i];
        struct keyed_model model = gatherer->sources[i];
        if (assets_is_curved(model))
            model = assets_divide(work, &spec->source, model,
                                  fineness_of(spec, model.model, pixels_per_unit));
        task_check_triangles(work->task, triangles += model.model->triangle_count);
        gatherer->items[i] = (struct scene_item){model.model, spec};
        gatherer->images[i].model_key = model.key;
    }
    gatherer->mesh = assets_mesh(work, &work->subject.scene, gatherer->images);
}

static void aim_cameras(const struct gatherer *gatherer) {
    struct work *work = gatherer->work;
    cameras_fit(work->task, work->job, gatherer->mesh.mesh, gatherer->items[0].model->up,
                work->subject.cameras);
}

/* Pixels to the scene's radius, towards the near side of the nearest view. */
static double detail_of(const struct work *work) {
    double detail = 1;
    for (int i = 0; i < work->job->frames.count; i++) {
        const struct camera *camera = &work->subject.cameras[i];
        detail =
            fmax(detail, camera->scale / fmax(camera->rows[3][3] - 0.5 * camera->convergence, 0.1));
    }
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

static void simplify_if_it_pays(struct gatherer *gatherer) {
    struct work *work = gatherer->work;
    double detail = round_up_in_steps(detail_of(work)),
           faces = fmax(FACES_FOR_DETAIL * detail * detail, FEWEST_FACES_KEPT);
    if (gatherer->mesh.mesh->face_count > fmax(2.5 * faces, FEWEST_FACES_TO_SIMPLIFY) &&
        may_simplify(work->job))
        gatherer->mesh = assets_simplified(work, &work->subject.scene, gatherer->mesh,
                                           (uint32_t)faces, (float)(SIMPLIFY_PIXELS / detail));
}

void subject_gather(struct work *work) {
    struct gatherer gatherer = {.work = work};
    struct subject *subject = &work->subject;
    read_sources(&gatherer);
    stopwatch_switch(&work->stopwatch, STAGE_PREPARE);
    subject->cameras = task_alloc(work->task, work->job->frames.count, sizeof *subject->cameras);
    build_mesh(&gatherer, 0);
    aim_cameras(&gatherer);
    if (gatherer.adaptive) {
        build_mesh(&gatherer, detail_of(work) / gatherer.mesh.mesh->radius);
        aim_cameras(&gatherer);
    }
    bool dense = gatherer.mesh.mesh->face_count >= FEWEST_FACES_TO_SIMPLIFY;
    simplify_if_it_pays(&gatherer);
    subject->mesh = gatherer.mesh.mesh;
    subject->mesh_key = gatherer.mesh.key;
    /* A dense mesh's crossings are left to be found while it is drawn, at the risk of culling a
     * lobe that is inside out. */
    if (!dense)
        subject->intersections = assets_intersections(work, gatherer.mesh);
    subject->may_cull = dense || !subject->intersections->crosses_itself;
    subject->looks = looks_resolve(work->task, &subject->scene, gatherer.images, subject->mesh,
                                   &work->job->style, work->warnings);
}

void subject_gather_for_facts(struct work *work) {
    struct gatherer gatherer = {.work = work};
    read_sources(&gatherer);
    build_mesh(&gatherer, 0);
    if (gatherer.adaptive)
        build_mesh(&gatherer, DEFAULT_DETAIL / gatherer.mesh.mesh->radius);
    work->subject.mesh = gatherer.mesh.mesh;
}
