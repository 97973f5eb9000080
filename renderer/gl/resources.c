#include "renderer/gl/resources.h"

#include <string.h>

#include "renderer/gl/variant.h"

static const size_t BUDGET = (size_t)48 << 20;

static void delete_resource(struct resource *resource) {
    if (resource->type == RESOURCE_MESH) {
        glDeleteVertexArrays(1, resource->names);
        glDeleteBuffers(1, resource->names + 1);
    } else if (resource->type == RESOURCE_TEXTURE) {
        glDeleteTextures(1, resource->names);
    } else if (resource->type == RESOURCE_TARGET) {
        glDeleteFramebuffers(1, resource->names);
        glDeleteRenderbuffers(2, resource->names + 1);
    }
    *resource = (struct resource){0};
}

/* The resource with this key; else a slot for it, whose names are all 0. */
static struct resource *find_or_evict(struct resources *resources, enum resource_type type,
                                      const struct digest *key) {
    struct resource *found = NULL, *oldest = NULL;
    for (struct resource *each = resources->slots; each < resources->slots + MOST_RESOURCES;
         each++) {
        if (each->type == type && memcmp(&each->key, key, sizeof *key) == 0)
            found = each;
        /* A model with very many textures must not evict its own mesh or target. */
        bool evictable = each->type == RESOURCE_NONE || each->type == RESOURCE_TEXTURE;
        if (evictable && (!oldest || each->last_use < oldest->last_use))
            oldest = each;
    }
    if (!found) {
        found = oldest ? oldest : resources->slots;
        delete_resource(found);
        *found = (struct resource){.type = type, .key = *key};
    }
    found->last_use = ++resources->uses;
    return found;
}

static size_t upload_vertices(const struct mesh *mesh) {
    const struct {
        const void *values;
        GLint count;
        GLenum type;
        size_t size;
    } arrays[] = {
        [ATTRIBUTE_POSITION] = {mesh->positions, 3, GL_FLOAT, 12},
        [ATTRIBUTE_NORMAL] = {mesh->normals, 3, GL_FLOAT, 12},
        [ATTRIBUTE_UV] = {mesh->uvs, 2, GL_FLOAT, 8},
        [ATTRIBUTE_COLOR] = {mesh->colors, 4, GL_UNSIGNED_BYTE, 4},
        [ATTRIBUTE_FILTERED_NORMAL] = {mesh->filtered_normals, 3, GL_FLOAT, 12},
    };
    size_t bytes = 0, offset = 0;
    for (GLuint i = 0; i < sizeof arrays / sizeof *arrays; i++)
        bytes += arrays[i].values ? arrays[i].size * mesh->vertex_count : 0;
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)bytes, NULL, GL_STATIC_DRAW);
    for (GLuint i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        if (!arrays[i].values)
            continue;
        glBufferSubData(GL_ARRAY_BUFFER, (GLintptr)offset,
                        (GLsizeiptr)(arrays[i].size * mesh->vertex_count), arrays[i].values);
        glVertexAttribPointer(i, arrays[i].count, arrays[i].type, arrays[i].type != GL_FLOAT, 0,
                              (const void *)offset);
        glEnableVertexAttribArray(i);
        offset += arrays[i].size * mesh->vertex_count;
    }
    return bytes;
}

void resources_bind_mesh(struct resources *resources, const struct mesh *mesh,
                         const struct digest *key, bool is_transient) {
    struct resource *resource = find_or_evict(resources, RESOURCE_MESH, key);
    if (resource->names[0]) {
        glBindVertexArray(resource->names[0]);
        return;
    }
    for (int i = 0; i < MOST_RESOURCES; i++)
        if (resources->slots[i].is_transient)
            delete_resource(&resources->slots[i]);
    resource->is_transient = is_transient;
    glGenVertexArrays(1, resource->names);
    glGenBuffers(1, resource->names + 1);
    glBindVertexArray(resource->names[0]);
    glBindBuffer(GL_ARRAY_BUFFER, resource->names[1]);
    resource->bytes = upload_vertices(mesh);
}

void resources_bind_texture(struct resources *resources, const struct layer *layer) {
    static const GLint wraps[] = {[WRAP_REPEAT] = GL_REPEAT,
                                  [WRAP_CLAMP] = GL_CLAMP_TO_EDGE,
                                  [WRAP_MIRROR] = GL_MIRRORED_REPEAT};
    struct resource *resource = find_or_evict(resources, RESOURCE_TEXTURE, &layer->image.key);
    bool fresh = !resource->names[0];
    if (fresh)
        glGenTextures(1, resource->names);
    glBindTexture(GL_TEXTURE_2D, resource->names[0]);
    if (fresh) {
        const struct image *image = layer->image.image;
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image->width, image->height, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, image->pixels);
        glGenerateMipmap(GL_TEXTURE_2D);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        resource->bytes = (size_t)image->width * image->height * 16 / 3;
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, layer->nearest ? GL_NEAREST : GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[layer->wrap[0]]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wraps[layer->wrap[1]]);
}

static void attach_storage(GLuint renderbuffer, GLenum attachment, GLenum format, int width,
                           int height) {
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, width, height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

bool resources_bind_target(struct resources *resources, int width, int height) {
    struct digest key = {0};
    memcpy(key.bytes, (int[2]){width, height}, 2 * sizeof(int));
    struct resource *resource = find_or_evict(resources, RESOURCE_TARGET, &key);
    if (resource->names[0]) {
        glBindFramebuffer(GL_FRAMEBUFFER, resource->names[0]);
        return true;
    }
    glGenFramebuffers(1, resource->names);
    glGenRenderbuffers(2, resource->names + 1);
    glBindFramebuffer(GL_FRAMEBUFFER, resource->names[0]);
    attach_storage(resource->names[1], GL_COLOR_ATTACHMENT0, GL_RGBA8, width, height);
    attach_storage(resource->names[2], GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, width, height);
    resource->bytes = (size_t)8 * width * height;
    return glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
}

void resources_trim(struct resources *resources) {
    for (;;) {
        size_t bytes = 0, count = 0;
        struct resource *oldest = NULL;
        for (struct resource *each = resources->slots; each < resources->slots + MOST_RESOURCES;
             each++) {
            bytes += each->bytes;
            count += each->type != RESOURCE_NONE;
            if (each->type != RESOURCE_NONE && (!oldest || each->last_use < oldest->last_use))
                oldest = each;
        }
        if (!oldest || (bytes <= BUDGET && count <= MOST_RESOURCES / 2))
            return;
        delete_resource(oldest);
    }
}
