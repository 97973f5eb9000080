/* The material of each group of faces: the file's, overridden by the model's settings and the
 * style. */
#ifndef INKPOT_VIEW_MATERIALS_H
#define INKPOT_VIEW_MATERIALS_H

#include "renderer/base/files.h"
#include "renderer/prepare/mesh.h"

/* A decoded image, with a key that names it in a worker's own cache of textures. */
struct keyed_image {
    const struct image *image; /* NULL for none */
    struct digest key;
    bool translucent;
};

/* What a scene's item is painted with, apart from its materials. */
struct item_images {
    struct digest model_key;
    struct keyed_image texture, bump;
};

/* An image or a pattern, laid on the surface. */
struct layer {
    bool present;
    struct keyed_image image;
    enum wrap_mode wrap[2];
    enum pattern pattern;
    enum mapping mapping; /* never auto */
    float scale, strength;
    struct ramp colors;
};

struct resolved_material {
    enum shading shading;
    struct color color; /* multiplies the texture and the vertex colours */
    struct color plain; /* what shows where the texture's strength is below 1 */
    bool vertex_colors;
    struct layer texture, bump;
    enum alpha_mode alpha_mode;
    float alpha_cutoff;
    struct color specular;
    bool own_specular; /* set for this material alone */
    float shininess;
    bool parametric, has_uvs;
    const struct placement *placement;
};

/* Neighbouring groups that look alike share one material, so they can be drawn together. */
const struct resolved_material **
materials_resolve(struct task *task, const struct scene *scene, const struct item_images *images,
                  const struct mesh *mesh, const struct style *style, struct warnings *warnings);

/* Whether lines show through it: below 75% opacity, what is behind is plain to see. */
static inline bool material_is_glass(const struct resolved_material *material) {
    return material->alpha_mode == ALPHA_BLEND && material->color.a < 0.75f;
}

/* Whether its texture cuts holes in it. */
static inline bool material_is_cut_out(const struct resolved_material *material) {
    return material->alpha_mode != ALPHA_OPAQUE && material->texture.image.image &&
           material->texture.mapping == MAPPING_UV;
}

/* Whether a cut-out material is solid at a point of a face, given by its barycentric weights. */
bool material_is_solid_at(const struct resolved_material *material, const struct mesh *mesh,
                          uint32_t face, struct vec3 weights);

#endif
