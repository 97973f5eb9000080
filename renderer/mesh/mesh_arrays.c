#include "renderer/mesh/mesh_arrays.h"

#include <stdlib.h>

static void adopt_arrays(struct mesh *mesh) {
#define X(array, length) pool_adopt(&mesh->pool, mesh->array);
    MESH_ARRAYS(X)
#undef X
}

struct mesh *mesh_detach(struct task *task, const struct mesh *draft) {
    struct mesh *mesh = task_alloc_lasting(task, sizeof *mesh);
    *mesh = *draft;
    pool_init(&mesh->pool);
    adopt_arrays(mesh);
    return mesh;
}

void mesh_destroy(struct mesh *mesh) {
    if (!mesh)
        return;
    pool_finish(&mesh->pool);
    free(mesh);
}

void mesh_finish(struct mesh *draft) {
    pool_init(&draft->pool);
    adopt_arrays(draft);
    pool_finish(&draft->pool);
    *draft = mesh_without_arrays(draft);
}

struct mesh mesh_without_arrays(const struct mesh *mesh) {
    struct mesh copy = *mesh;
    copy.pool = (struct pool){0};
#define X(array, length) copy.array = NULL;
    MESH_ARRAYS(X)
#undef X
    return copy;
}
