#include "renderer/pipeline/cache/levels.h"

#include "renderer/pipeline/cache/mesh_lines.h"
#include "renderer/pipeline/cache/saved_mesh.h"
#include "renderer/prepare/detail/decimate.h"
#include "renderer/prepare/prepare.h"

/* A scan is simplified to about this many faces for each square of its detail, within this error.
 */
static const double FACES_FOR_DETAIL = 2, SIMPLIFY_PIXELS = 0.2;
enum { FEWEST_FACES_KEPT = 40000 };

/* Machined shells are decimated within this error, if they have this many faces, and this many for
 * each square of the detail. A smaller picture than the least detail gains nothing more. */
static const double DECIMATE_PIXELS = 0.3, FEWEST_FACES_FOR_DETAIL = 0.05, LEAST_DETAIL = 64;
enum { FEWEST_FACES_TO_DECIMATE = 30000 };

enum { SAMPLED_VERTICES = 4096 };

struct level {
    const struct keyed_scene *scene;
    struct keyed_mesh full;
    uint32_t face_count;
    float error;
};

static struct keyed_mesh level_of(struct assets assets, const char *sort,
                                  void *(*make)(struct assets assets, const void *level),
                                  struct level level) {
    struct sha256_ctx hash = key_start(sort);
    KEY_ADD(&hash, level.full.key);
    KEY_ADD(&hash, level.face_count);
    KEY_ADD(&hash, level.error);
    struct recipe recipe =
        scene_recipe(level.scene, UINT32_MAX,
                     (struct recipe){&MESH_MEMO, key_end(&hash), make, .context = &level});
    return (struct keyed_mesh){memoize(assets, &recipe), .key = recipe.key};
}

static void *make_simplified(struct assets assets, const void *context) {
    const struct level *level = context;
    return mesh_simplify(assets.task, &level->scene->scene,
                         assets_complete(assets, level->scene, level->full).mesh, level->face_count,
                         level->error);
}

static void *make_decimated(struct assets assets, const void *context) {
    const struct level *level = context;
    struct keyed_mesh full = assets_complete(assets, level->scene, level->full);
    struct line_sources lines =
        assets_line_sources(assets, level->scene, full, (struct line_needs){.intersections = true});
    return mesh_decimate(assets.task, full.mesh, lines.intersections, level->error);
}

/* The furthest each way along each axis, which may be specks, and then an even spread. */
static void choose_vertices(const struct mesh *mesh, uint32_t chosen[SAMPLED_VERTICES]) {
    for (uint32_t i = 0; i < SAMPLED_VERTICES; i++)
        chosen[i] = (uint32_t)((uint64_t)i * mesh->vertex_count / SAMPLED_VERTICES);
    for (int way = 0; way < 6; way++) {
        float furthest = -INFINITY;
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            float reach = component3(mesh->positions[vertex], way / 2) * (way % 2 ? -1 : 1);
            chosen[way] = reach > furthest ? vertex : chosen[way];
            furthest = greater(furthest, reach);
        }
    }
}

static void *make_sample(struct assets assets, const void *level) {
    struct task *task = assets.task;
    const struct mesh *mesh = assets_mesh(assets, ((const struct level *)level)->scene).mesh;
    uint32_t chosen[SAMPLED_VERTICES], count = SAMPLED_VERTICES;
    choose_vertices(mesh, chosen);
    struct mesh sample = mesh_without_arrays(mesh);
    sample.vertex_count = count;
    sample.marked_count = 0;
    sample.positions = task_gather(task, mesh->positions, chosen, count, sizeof *mesh->positions);
    sample.uvs = task_gather(task, mesh->uvs, chosen, count, sizeof *mesh->uvs);
    sample.colors = task_gather(task, mesh->colors, chosen, count, sizeof *mesh->colors);
    return mesh_detach(task, &sample);
}

const struct mesh *assets_vertex_sample(struct assets assets, const struct keyed_scene *scene) {
    return level_of(assets, "sample", make_sample, (struct level){scene, .full.key = scene->key})
        .mesh;
}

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
    return level_of(assets, "simplified", make_simplified,
                    (struct level){request->scene, request->full, (uint32_t)faces,
                                   (float)(SIMPLIFY_PIXELS / detail)});
}

/* Paths are zoomed into, depths and normals are measured, and Gouraud shading shows the vertices.
 */
static bool needs_every_face(const struct job *job) {
    enum pass pass = job->output.pass;
    return format_has(job->output.format, FORMAT_IS_VECTOR | FORMAT_IS_DATA) ||
           pass == PASS_DEPTH || pass == PASS_NORMALS || uses_shading(&job->style, SHADING_GOURAUD);
}

/* Not where there are marked lines, which nothing ties to the surface. */
static struct keyed_mesh level_of_machined(struct assets assets,
                                           const struct level_request *request) {
    double detail = round_up_in_steps(fmax(request->detail, LEAST_DETAIL));
    if (request->counts->face_count <=
            fmax(FEWEST_FACES_FOR_DETAIL * detail * detail, FEWEST_FACES_TO_DECIMATE) ||
        request->counts->has_marked_lines || needs_every_face(request->job))
        return (struct keyed_mesh){0};
    struct keyed_mesh level = level_of(
        assets, "decimated", make_decimated,
        (struct level){request->scene, request->full, 0, (float)(DECIMATE_PIXELS / detail)});
    level.source = task_copy(assets.task, &request->full, 1, sizeof request->full);
    return level;
}

struct keyed_mesh coarser_level(struct assets assets, const struct level_request *request) {
    if (!job_may_use_levels(request->job))
        return (struct keyed_mesh){0};
    return mesh_is_mostly_machined(request->counts) ? level_of_machined(assets, request)
                                                    : level_of_scan(assets, request);
}
