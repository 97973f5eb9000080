/*
 * Draco is C++, so it is called by its mangled names, on objects held as opaque storage. No offset
 * is assumed: the list of faces is known by its length, and the caller checks it against assimp's.
 */
#include "renderer/import/formats/draco_indices.h"

#include <string.h>

#include "renderer/import/formats/assimp_library.h"

enum { OBJECT_WORDS = 512 };

/* Several times the size of any object kept in it. */
struct object {
    _Alignas(16) const void *words[OBJECT_WORDS];
};

/* draco::Status; like it, too large to be returned in registers. */
struct status {
    int code;
    void *message[7];
};

struct draco {
    void (*construct_buffer)(struct object *buffer);
    void (*point_buffer_at)(struct object *buffer, const void *data, size_t size);
    void (*construct_mesh)(struct object *mesh);
    struct status (*decode)(struct object *decoder, struct object *buffer, struct object *mesh);
};

static bool find_draco(struct draco *draco) {
    return assimp_find_function("_ZN5draco13DecoderBufferC1Ev", &draco->construct_buffer) &&
           assimp_find_function("_ZN5draco13DecoderBuffer4InitEPKcm", &draco->point_buffer_at) &&
           assimp_find_function("_ZN5draco4MeshC1Ev", &draco->construct_mesh) &&
           assimp_find_function(
               "_ZN5draco7Decoder22DecodeBufferToGeometryEPNS_13DecoderBufferEPNS_4MeshE",
               &draco->decode);
}

/* The destructor is the first virtual function. */
static void destruct(struct object *object) {
    void (*destructor)(struct object *);
    memcpy(&destructor, object->words[0], sizeof destructor);
    destructor(object);
}

/* A std::vector starts with pointers to its first item and past its last. Faces come last. */
static const void *find_faces(const struct object *mesh, size_t size) {
    for (size_t word = OBJECT_WORDS - 1; word > 0; word--) {
        const void *start = mesh->words[word - 1], *end = mesh->words[word];
        if (start && (uintptr_t)end - (uintptr_t)start == size)
            return start;
    }
    return NULL;
}

bool draco_read_indices(const struct file *stream, uint32_t *indices, size_t count) {
    struct draco draco;
    struct object decoder = {0}, buffer = {0}, mesh = {0}; /* a zeroed decoder has no options */
    if (!count || !find_draco(&draco))
        return false;
    draco.construct_buffer(&buffer);
    draco.point_buffer_at(&buffer, stream->data, stream->size);
    draco.construct_mesh(&mesh);
    bool decoded = draco.decode(&decoder, &buffer, &mesh).code == 0;
    const void *faces = decoded ? find_faces(&mesh, count * sizeof *indices) : NULL;
    if (faces)
        memcpy(indices, faces, count * sizeof *indices);
    destruct(&mesh);
    return faces != NULL;
}
