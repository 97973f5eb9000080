/*
 * A saved mesh is a header, then its arrays as they lie in memory. Only the build that wrote it can
 * find it, so the layout needs no version, and the blob's checksum covers the rest.
 */
#include "renderer/pipeline/cache/saved_mesh.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/mesh/mesh_arrays.h"

#define X(array, length) offsetof(struct mesh, array),
static const size_t offsets[] = {MESH_ARRAYS(X)};
#undef X
enum { ARRAY_COUNT = sizeof offsets / sizeof *offsets, ABSENT = -1 };

struct header {
    struct mesh mesh; /* with no pointers */
    struct saved_array {
        int64_t source; /* its own number, that of the array which it shares, or ABSENT */
        uint64_t size;
    } arrays[ARRAY_COUNT];
};

static void *array_of(const struct mesh *mesh, size_t number) {
    void *array;
    memcpy(&array, (const char *)mesh + offsets[number], sizeof array);
    return array;
}

static void set_array(struct mesh *mesh, size_t number, void *array) {
    memcpy((char *)mesh + offsets[number], &array, sizeof array);
}

/* False if the mesh owns an array that MESH_ARRAYS lacks. */
static bool describe(const struct mesh *mesh, struct header *header) {
#define X(array, length) mesh->array ? (length) * sizeof *mesh->array : 0,
    const uint64_t sizes[] = {MESH_ARRAYS(X)};
#undef X
    header->mesh = mesh_without_arrays(mesh);
    size_t distinct = 0;
    for (size_t i = 0; i < ARRAY_COUNT; i++) {
        size_t first = 0;
        while (array_of(mesh, first) != array_of(mesh, i))
            first++;
        bool own = array_of(mesh, i) && first == i;
        header->arrays[i] =
            (struct saved_array){array_of(mesh, i) ? (int64_t)first : ABSENT, own ? sizes[i] : 0};
        distinct += own;
    }
    return distinct == pool_count(&mesh->pool);
}

static bool write_mesh(struct task *task, struct blob *blob, const void *mesh) {
    (void)task;
    struct header header = {0};
    bool every_array_has_a_row = describe(mesh, &header);
    assert(every_array_has_a_row);
    bool written = every_array_has_a_row && blob_write(blob, &header, sizeof header);
    for (size_t i = 0; written && i < ARRAY_COUNT; i++)
        written =
            !header.arrays[i].size || blob_write(blob, array_of(mesh, i), header.arrays[i].size);
    return written;
}

static bool read_arrays(struct task *task, struct blob *blob, const struct header *header,
                        struct mesh *mesh) {
    for (int64_t i = 0; i < ARRAY_COUNT; i++) {
        struct saved_array saved = header->arrays[i];
        if (saved.source >= 0 && saved.source < i)
            set_array(mesh, i, array_of(mesh, saved.source));
        if (saved.source != i)
            continue;
        if (saved.size > blob_bytes_left(blob))
            return false;
        set_array(mesh, i, task_alloc(task, saved.size, 1));
        if (!blob_read(blob, array_of(mesh, i), saved.size))
            return false;
    }
    return true;
}

/* The header is not yet verified, so no pointer in it is kept. */
static void *read_mesh(struct task *task, struct blob *blob) {
    struct header header;
    if (!blob_read(blob, &header, sizeof header))
        return NULL;
    struct mesh mesh = mesh_without_arrays(&header.mesh);
    if (read_arrays(task, blob, &header, &mesh))
        return mesh_detach(task, &mesh);
    mesh_finish(&mesh);
    return NULL;
}

static size_t size_of_mesh(const void *value) {
    const struct mesh *mesh = value;
    return sizeof *mesh + pool_bytes(&mesh->pool);
}

static void destroy_mesh(void *mesh) {
    mesh_destroy(mesh);
}

const struct memo_type MESH_MEMO = {size_of_mesh, destroy_mesh, write_mesh, .read = read_mesh};
