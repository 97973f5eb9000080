#include "renderer/mesh/mesh_arrays.h"

struct mesh *mesh_detach(struct task *task, const struct mesh *draft) {
    struct mesh *mesh = task_alloc_lasting(task, sizeof *mesh);
    *mesh = *draft;
    pool_init(&mesh->pool);
#define X(array, length) pool_adopt(&mesh->pool, mesh->array);
    MESH_ARRAYS(X)
#undef X
    return mesh;
}

struct mesh mesh_without_arrays(const struct mesh *mesh) {
    struct mesh copy = *mesh;
    copy.pool = (struct pool){0};
#define X(array, length) copy.array = NULL;
    MESH_ARRAYS(X)
#undef X
    return copy;
}
