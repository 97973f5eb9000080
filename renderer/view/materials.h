/* The material of each group of faces: the file's, overridden by the model's settings and the
 * style. */
#ifndef INKPOT_VIEW_MATERIALS_H
#define INKPOT_VIEW_MATERIALS_H

#include "renderer/base/files.h"
#include "renderer/mesh/mesh.h"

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
    bool nearest;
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
    float lift;        /* added to each channel of the base colour, where that is lit */
    struct color fade; /* mixed into the shaded colour, by its alpha */
    struct layer texture, bump;
    enum alpha_mode alpha_mode;
    float alpha_cutoff;
    bool cut_out; /* its opacity varies, so it may have holes */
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

/* Warns of each override that names nothing in the scene. */
void materials_check_names(struct task *task, const struct scene *scene, struct warnings *warnings);

/* Replaces its colours and texture, unless `color` is unset. */
void material_paint_over(struct resolved_material *material, struct color color);

/* The mean share of its colour that its image and its vertex colours leave. */
float material_pattern_brightness(const struct resolved_material *material);

/* Lines show through what is less opaque than this: what is behind is plain to see. */
#define GLASS_OPACITY 0.75f

static inline bool material_is_glass(const struct resolved_material *material) {
    return material->alpha_mode == ALPHA_BLEND && material->color.a < GLASS_OPACITY;
}

static inline bool material_is_cut_out(const struct resolved_material *material) {
    return material->cut_out;
}

#endif
