/*
 * A saved mesh is a header, then its arrays as they lie in memory. Only the build that wrote it can
 * find it, so the layout needs no version, and the blob's checksum covers the rest.
 */
#include "renderer/pipeline/cache/saved_mesh.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/mesh/mesh_arrays.h"
#include "renderer/prepare/prepare.h"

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

void saved_mesh_write(struct blob_store *store, const struct blob_name *name,
                      const struct mesh *mesh) {
    struct header header = {0};
    bool every_array_has_a_row = describe(mesh, &header);
    assert(every_array_has_a_row);
    struct blob *blob = every_array_has_a_row ? blob_create(store, name) : NULL;
    bool written = blob && blob_write(blob, &header, sizeof header);
    for (size_t i = 0; written && i < ARRAY_COUNT; i++)
        written =
            !header.arrays[i].size || blob_write(blob, array_of(mesh, i), header.arrays[i].size);
    if (written)
        blob_commit(blob);
    blob_close(blob);
}

/* What must be given back if the task fails in the middle. */
struct reading {
    struct blob *blob;
    struct mesh *mesh;
};

static void end_reading(void *memory) {
    struct reading *reading = memory;
    blob_close(reading->blob);
    mesh_destroy(reading->mesh);
}

static struct reading *start_reading(struct task *task, struct blob_store *store,
                                     const struct blob_name *name) {
    struct reading *reading = task_guard(task, sizeof *reading, end_reading);
    reading->blob = blob_open(store, name);
    return reading;
}

static bool read_mesh(struct task *task, struct reading *reading) {
    struct header header;
    if (!reading->blob || !blob_read(reading->blob, &header, sizeof header))
        return false;
    struct mesh *mesh = reading->mesh = mesh_detach(task, &header.mesh);
    for (int64_t i = 0; i < ARRAY_COUNT; i++) {
        struct saved_array saved = header.arrays[i];
        if (saved.source >= 0 && saved.source < i)
            set_array(mesh, i, array_of(mesh, saved.source));
        if (saved.source != i)
            continue;
        if (saved.size > blob_bytes_left(reading->blob))
            return false;
        set_array(mesh, i, pool_adopt(&mesh->pool, task_alloc(task, saved.size, 1)));
        if (!blob_read(reading->blob, array_of(mesh, i), saved.size))
            return false;
    }
    return blob_verify(reading->blob);
}

struct mesh *saved_mesh_read(struct task *task, struct blob_store *store,
                             const struct blob_name *name) {
    struct reading *reading = start_reading(task, store, name);
    struct mesh *mesh = read_mesh(task, reading) ? reading->mesh : NULL;
    if (mesh)
        reading->mesh = NULL;
    pool_free(reading);
    return mesh;
}

void saved_block_write(struct blob_store *store, const struct blob_name *name, const void *block,
                       size_t size) {
    struct blob *blob = blob_create(store, name);
    if (blob && blob_write(blob, block, size))
        blob_commit(blob);
    blob_close(blob);
}

void *saved_block_read(struct task *task, struct blob_store *store, const struct blob_name *name,
                       size_t *size) {
    struct reading *reading = start_reading(task, store, name);
    *size = reading->blob ? blob_bytes_left(reading->blob) : 0;
    void *block = *size ? task_alloc_lasting(task, *size) : NULL;
    if (block && !(blob_read(reading->blob, block, *size) && blob_verify(reading->blob))) {
        free(block);
        block = NULL;
    }
    pool_free(reading);
    return block;
}
