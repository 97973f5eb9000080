#include "renderer/pipeline/cache/levels.h"

/* A scan is simplified to about this many faces for each square of its detail, within this error.
 */
static const double FACES_FOR_DETAIL = 2, SIMPLIFY_PIXELS = 0.2;
enum { FEWEST_FACES_KEPT = 40000 };

/* Machined shells are decimated within this error, if they have this many faces, and this many for
 * each square of the detail. A smaller picture than the least detail gains nothing more. */
static const double DECIMATE_PIXELS = 0.3, FEWEST_FACES_FOR_DETAIL = 0.05, LEAST_DETAIL = 64;
enum { FEWEST_FACES_TO_DECIMATE = 30000 };

static bool uses_shading(const struct style *style, enum shading shading) {
    bool uses = style->shading == shading;
    for (size_t i = 0; i < style->material_count; i++)
        uses |= style->materials[i].shading == shading;
    return uses;
}

bool job_may_use_levels(const struct job *job) {
    bool recurring = false, smooth = !uses_shading(&job->style, SHADING_FLAT) &&
                                     job->output.antialias != ANTIALIAS_BEST;
    for (size_t i = 0; i < job->model_count; i++) {
        recurring |= job->models[i].source.recurring;
        smooth &= job->models[i].normals == NORMALS_AUTO;
    }
    return recurring && smooth;
}

static struct keyed_mesh level_of_scan(struct assets assets, const struct level_request *request) {
    double detail = round_up_in_steps(request->detail),
           faces = fmax(FACES_FOR_DETAIL * detail * detail, FEWEST_FACES_KEPT);
    if (request->counts->face_count <= fmax(2.5 * faces, FEWEST_FACES_TO_SIMPLIFY) ||
        request->job->figure.cut_count)
        return (struct keyed_mesh){0};
    return assets_simplified(assets, request->scene, request->full, (uint32_t)faces,
                             (float)(SIMPLIFY_PIXELS / detail));
}

/* Paths are zoomed into, depths and normals are measured, and Gouraud shading shows the vertices.
 */
static bool needs_every_face(const struct job *job) {
    enum pass pass = job->output.pass;
    return format_has(job->output.format, FORMAT_IS_VECTOR | FORMAT_IS_DATA) ||
           pass == PASS_DEPTH || pass == PASS_NORMALS || uses_shading(&job->style, SHADING_GOURAUD);
}

/* Not for a moving figure, each of whose states is drawn only once; nor where there are marked
 * lines, which nothing ties to the surface.
 */
static struct keyed_mesh level_of_machined(struct assets assets,
                                           const struct level_request *request) {
    double detail = round_up_in_steps(fmax(request->detail, LEAST_DETAIL));
    if (request->counts->face_count <=
            fmax(FEWEST_FACES_FOR_DETAIL * detail * detail, FEWEST_FACES_TO_DECIMATE) ||
        request->state_count > 1 || request->counts->has_marked_lines ||
        needs_every_face(request->job))
        return (struct keyed_mesh){0};
    return assets_decimated(assets, request->scene, request->full,
                            (float)(DECIMATE_PIXELS / detail));
}

struct keyed_mesh coarser_level(struct assets assets, const struct level_request *request) {
    if (!job_may_use_levels(request->job))
        return (struct keyed_mesh){0};
    return mesh_is_mostly_machined(request->counts) ? level_of_machined(assets, request)
                                                    : level_of_scan(assets, request);
}
