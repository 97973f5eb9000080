#include "renderer/pipeline/cache/mesh_lines.h"

#include "renderer/prepare/detail/carry_lines.h"
#include "renderer/prepare/intersections/intersect.h"

static size_t size_of_intersections(const void *found) {
    return intersections_size(found);
}

static size_t size_of_fillets(const void *found) {
    return fillets_size(found);
}

static const struct memo_type INTERSECTIONS_MEMO = {.size = size_of_intersections},
                              FILLETS_MEMO = {.size = size_of_fillets};

struct request {
    const struct keyed_scene *scene;
    struct keyed_mesh mesh;
    struct line_needs needs;
};

static struct request request_of_source(struct assets assets, struct request request) {
    request.mesh = assets_complete(assets, request.scene, *request.mesh.source);
    return request;
}

/* A decimated mesh is small, but its lines take the full one to make. */
static const void *lines_of(struct assets assets, const struct request *request, const char *sort,
                            float setting, struct recipe recipe) {
    const struct mesh *mesh = request->mesh.mesh;
    struct sha256_ctx hash = key_start(sort);
    KEY_ADD(&hash, request->mesh.key);
    KEY_ADD(&hash, setting);
    recipe.key = key_end(&hash);
    recipe.context = request;
    recipe.is_transient = request->mesh.is_one_of_many;
    uint64_t faces = mesh->face_remap ? UINT32_MAX : request->mesh.source ? 0 : mesh->face_count;
    recipe = scene_recipe(request->scene, faces, recipe);
    return memoize(assets, &recipe);
}

static void *make_intersections(struct assets assets, const void *context);

/* A mesh that takes its lines from another always has them all, as that costs little more. */
static const struct intersections *intersections_of(struct assets assets, struct request request) {
    request.needs.intersections = request.mesh.source || (request.needs.intersections &&
                                                          request.mesh.mesh->instance_count > 1);
    return lines_of(assets, &request,
                    request.needs.intersections ? "intersections" : "self-crossings", 0,
                    (struct recipe){&INTERSECTIONS_MEMO, .make = make_intersections});
}

/* Steps leave most parts where they were, so the pairs are worth searching once for all of them. */
static void *make_intersections(struct assets assets, const void *context) {
    const struct request *request = context;
    const struct mesh *mesh = request->mesh.mesh;
    if (!request->needs.intersections)
        return mesh_intersect_shapes(assets.task, mesh);
    struct request source = request->mesh.source ? request_of_source(assets, *request) : *request;
    source.needs.intersections = mesh->face_remap || request->mesh.is_one_of_many;
    const struct intersections *known = intersections_of(assets, source);
    return mesh->face_remap ? intersections_carry(assets.task, known, mesh)
                            : mesh_intersect_instances(assets.task, mesh, source.mesh.mesh, known,
                                                       source.needs.intersections);
}

static void *make_fillets(struct assets assets, const void *context);

static const struct fillets *fillets_of(struct assets assets, struct request request) {
    return lines_of(assets, &request, "fillets", request.needs.reference_pixel,
                    (struct recipe){&FILLETS_MEMO, .make = make_fillets});
}

static void *make_fillets(struct assets assets, const void *context) {
    const struct request *request = context;
    const struct mesh *mesh = request->mesh.mesh;
    if (!request->mesh.source)
        return mesh_find_fillets(assets.task, mesh, request->needs.reference_pixel);
    struct request source = request_of_source(assets, *request);
    const struct fillets *known = fillets_of(assets, source);
    return mesh->face_remap ? fillets_carry(assets.task, known, mesh)
                            : fillets_follow(assets.task, mesh, source.mesh.mesh, known);
}

struct line_sources assets_line_sources(struct assets assets, const struct keyed_scene *scene,
                                        struct keyed_mesh mesh, struct line_needs needs) {
    static const struct intersections none;
    struct request request = {scene, mesh, needs};
    return (struct line_sources){
        needs.self_crossings || needs.intersections ? intersections_of(assets, request) : &none,
        needs.reference_pixel > 0 ? fillets_of(assets, request) : NULL};
}
