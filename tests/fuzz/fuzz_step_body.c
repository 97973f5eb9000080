/* STEP's geometry and its mesher. An input is bare entities, and the last is the body. */
#include <ctype.h>

#include "renderer/import/step/bodies.h"
#include "tests/fuzz/models.h"

static void check_mesh(const struct body_mesh *mesh) {
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        check_indices(mesh->triangles[i].corners, 3, mesh->vertex_count);
        for (int k = 0; k < 3; k++)
            require(isfinite(
                point_length(point_of(mesh->vertices[mesh->triangles[i].corners[k]].position))));
    }
    for (uint32_t i = 0; i < mesh->face_count; i++)
        require(mesh->faces[i].first_triangle + mesh->faces[i].triangle_count <=
                mesh->triangle_count);
}

static void mesh_last_entity(struct task *task, void *context) {
    const struct cad_text *text = context;
    const struct step_file file = step_file_index(task, text->data, text->size);
    if (!file.entities.count)
        return;
    struct step_body body = {&file, file.entities.count - 1, .units = {1, 1}};
    step_bodies_read(task, &body, 1);
    double size = bounds_radius(&body.bounds);
    step_bodies_mesh(task, &body, 1,
                     (struct brep_fineness){isnormal(size) ? size / 60 : 1, 1.2, 0.1}, NULL, NULL);
    check_mesh(&body.mesh);
}

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

/* Most changes of bytes only break the syntax. Most of these change a few digits and flags. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed) {
    if (size < 3 || rand_r(&seed) % 4 == 0)
        return LLVMFuzzerMutate(data, size, most);
    for (int tries = 0, left = 1 + rand_r(&seed) % 3; tries < 1000 && left; tries++) {
        uint8_t *at = data + 1 + rand_r(&seed) % (size - 2);
        bool is_digit = isdigit(*at) && (at[1] == '.' || at[-1] == '.' || tries % 8 == 7);
        bool is_flag = (*at == 'T' || *at == 'F') && at[1] == '.';
        *at = is_digit ? '0' + rand_r(&seed) % 10 : is_flag ? 'T' + 'F' - *at : *at;
        left -= is_digit || is_flag;
    }
    return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const struct limits limits = {.max_triangles = 20000, .deadline = INFINITY};
    struct error error = {0};
    require(
        task_run(mesh_last_entity, &(struct cad_text){(const char *)data, size}, &limits, &error) ||
        error.code == ERROR_TOO_LARGE);
    return 0;
}
