#include "renderer/view/shadows/casters.h"

struct visible_set casters_find(struct task *task, const struct visible_set *seen,
                                const struct camera *light) {
    struct mesh mesh = *seen->mesh;
    bool *two_sided = mesh.one_sided ? task_alloc(task, mesh.face_count, sizeof *two_sided) : NULL;
    for (uint32_t face = 0; two_sided && face < mesh.face_count; face++)
        two_sided[face] = mesh.two_sided[face] | mesh.one_sided[face];
    mesh.two_sided = two_sided ? two_sided : mesh.two_sided;
    mesh.one_sided = NULL;
    struct visible_set casters =
        visible_set_find(task, &mesh, light, seen->materials, seen->inside_out);
    casters.mesh = seen->mesh;
    pool_free(two_sided);
    return casters;
}

struct face_buffer casters_draw(struct task *task, const struct visible_set *casters, float pitch,
                                struct rect cells) {
    struct face_buffer buffer = face_buffer_draw(
        task, casters, (struct face_buffer_request){pitch, cells, .alpha_test = true});
    pool_free(buffer.faces);
    buffer.faces = NULL;
    return buffer;
}
