/* A context's buffers, textures and render targets, kept from job to job within a budget. */
#ifndef INKPOT_GL_RESOURCES_H
#define INKPOT_GL_RESOURCES_H

#include "renderer/gl/opengl.h"
#include "renderer/view/materials.h"

enum resource_type { RESOURCE_NONE, RESOURCE_MESH, RESOURCE_TEXTURE, RESOURCE_TARGET };
enum { MOST_RESOURCES = 128 };

struct resources {
    struct resource {
        enum resource_type type;
        struct digest key;
        GLuint names[3];
        size_t bytes;
        uint64_t last_use;
        bool is_transient;
    } slots[MOST_RESOURCES];
    uint64_t uses;
};

/*
 * Each binds what it names, uploading it first if need be. A transient mesh is deleted as soon as
 * another mesh is uploaded.
 */
void resources_bind_mesh(struct resources *resources, const struct mesh *mesh,
                         const struct digest *key, bool is_transient);
void resources_bind_texture(struct resources *resources, const struct layer *layer);
/* False if the driver cannot draw into a target of this size. */
bool resources_bind_target(struct resources *resources, int width, int height);

/* Between jobs: deletes what was used longest ago until the rest fits the budget. */
void resources_trim(struct resources *resources);

#endif
