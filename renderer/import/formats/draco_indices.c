/*
 * Draco is C++, so it is called by its mangled names, on objects held as opaque storage. No offset
 * is assumed: the list of faces is the one that has the length and low bits assimp reported.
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

/* A std::vector starts with pointers to its first item and past its last. */
static const uint32_t *find_faces(const struct object *mesh, const uint32_t *low_bits,
                                  size_t count) {
    for (size_t word = 0; word + 1 < OBJECT_WORDS; word++) {
        const uint32_t *items = mesh->words[word];
        if (!items || (uintptr_t)mesh->words[word + 1] - (uintptr_t)items != count * sizeof *items)
            continue;
        size_t agreed = 0;
        while (agreed < count && (uint16_t)items[agreed] == low_bits[agreed])
            agreed++;
        if (agreed == count)
            return items;
    }
    return NULL;
}

bool draco_widen_indices(const struct file *stream, uint32_t *indices, size_t count,
                         struct error *error) {
    struct draco draco;
    struct object decoder = {0}, buffer = {0}, mesh = {0}; /* a zeroed decoder has no options */
    const uint32_t *faces = NULL;
    if (find_draco(&draco)) {
        draco.construct_buffer(&buffer);
        draco.point_buffer_at(&buffer, stream->data, stream->size);
        draco.construct_mesh(&mesh);
        if (draco.decode(&decoder, &buffer, &mesh).code == 0)
            faces = find_faces(&mesh, indices, count);
        if (faces)
            memcpy(indices, faces, count * sizeof *indices);
        destruct(&mesh);
    }
    return faces || error_set(error, ERROR_BAD_MODEL,
                              "The glTF file has a Draco mesh of more than 65,536 vertices that "
                              "cannot be decoded; export it with meshopt compression, or none.");
}
