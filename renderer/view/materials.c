#include "renderer/view/materials.h"

#include <string.h>

#include "renderer/base/image/pixels.h"

static const struct color WHITE = {1, 1, 1, 1};

static const struct ramp pattern_colors[] = {
    [PATTERN_CHECKER] = {2, {{0.96f, 0.94f, 0.89f, 1}, {0.29f, 0.35f, 0.45f, 1}}},
    [PATTERN_STRIPES] = {2, {{0.96f, 0.94f, 0.89f, 1}, {0.82f, 0.29f, 0.25f, 1}}},
    [PATTERN_NOISE] = {2, {{0.36f, 0.40f, 0.44f, 1}, {0.93f, 0.92f, 0.88f, 1}}},
    [PATTERN_MARBLE] =
        {3, {{0.97f, 0.96f, 0.94f, 1}, {0.80f, 0.82f, 0.83f, 1}, {0.33f, 0.38f, 0.45f, 1}}},
    [PATTERN_WOOD] =
        {3, {{0.89f, 0.69f, 0.44f, 1}, {0.79f, 0.55f, 0.31f, 1}, {0.53f, 0.32f, 0.17f, 1}}},
};

struct resolver {
    const struct scene *scene;
    const struct item_images *images;
    const struct mesh *mesh;
    const struct style *style;
    struct warnings *warnings;
};

static enum mapping choose_mapping(const struct texture_spec *spec, bool has_uvs,
                                   struct warnings *warnings) {
    bool solid_by_nature = spec->pattern >= PATTERN_NOISE;
    if (spec->mapping == MAPPING_AUTO)
        return solid_by_nature ? MAPPING_SOLID : has_uvs ? MAPPING_UV : MAPPING_TRIPLANAR;
    if (spec->mapping == MAPPING_UV && !has_uvs) {
        warnings_add(warnings,
                     "The model has no texture coordinates, so the mapping is triplanar.");
        return MAPPING_TRIPLANAR;
    }
    return spec->mapping == MAPPING_SOLID && spec->pattern == PATTERN_NONE ? MAPPING_TRIPLANAR
                                                                           : spec->mapping;
}

static struct layer layer_of_spec(const struct texture_spec *spec, struct keyed_image image,
                                  bool has_uvs, struct warnings *warnings) {
    if (!image.image && spec->pattern == PATTERN_NONE)
        return (struct layer){0};
    return (struct layer){
        .present = true,
        .image = image,
        .pattern = spec->pattern,
        .mapping = choose_mapping(spec, has_uvs, warnings),
        .scale = spec->scale,
        .strength = spec->strength,
        .colors = spec->colors,
    };
}

static struct layer layer_of_material(const struct model *model, const struct material *material,
                                      struct digest model_key) {
    struct digest key[2] = {model_key};
    memcpy(&key[1], &material->texture, sizeof material->texture);
    return (struct layer){
        .present = true,
        .image = {&model->textures[material->texture], digest_of(key, sizeof key),
                  material->alpha_mode != ALPHA_OPAQUE},
        .wrap = {material->wrap[0], material->wrap[1]},
        .nearest = material->nearest,
        .mapping = MAPPING_UV,
        .scale = 1,
        .strength = 1,
    };
}

static void take_from_file(struct resolved_material *material, const struct resolver *resolver,
                           const struct group *group) {
    const struct model *model = resolver->scene->items[group->item].model;
    material->color = COLOR_UNSET;
    material->vertex_colors = material->placement->has_colors;
    if (group->material >= model->material_count) {
        material->alpha_mode = material->placement->has_alpha ? ALPHA_BLEND : ALPHA_OPAQUE;
        return;
    }
    const struct material *own = &model->materials[group->material];
    material->color = own->color;
    material->alpha_mode = own->alpha_mode;
    material->alpha_cutoff = own->alpha_cutoff;
    if (own->texture != NO_TEXTURE && material->has_uvs) {
        material->texture = layer_of_material(model, own, resolver->images[group->item].model_key);
        material->vertex_colors &= !own->texture_alone;
    }
}

float material_pattern_brightness(const struct resolved_material *material) {
    const struct image *image = material->texture.image.image;
    return (image ? pixels_brightness(image->pixels, (size_t)image->width * image->height) : 1) *
           (material->vertex_colors ? material->placement->brightness : 1);
}

/*
 * Light multiplies the base colour, so black has no tones, and lines are lost on it. A file's dark
 * colour is raised towards charcoal. The inward shell that outlines a toon model is meant to be
 * ink.
 */
static float lift_for(const struct resolved_material *material, const struct mesh *mesh,
                      const struct group *group) {
    const float charcoal = 0.36f, dark = 0.42f;
    struct color color = color_or(material->color, WHITE);
    float brightness =
        greater(color.r, greater(color.g, color.b)) * material_pattern_brightness(material);
    if (group->count == 0 || mesh_shell_of_face(mesh, group->first)->inward)
        return 0;
    return charcoal * greater(1 - brightness / dark, 0);
}

void material_paint_over(struct resolved_material *material, struct color color) {
    if (!color_is_set(color))
        return;
    material->color = material->plain = color;
    material->lift = 0;
    material->cut_out = material->vertex_colors = false;
    material->texture = (struct layer){0};
    material->alpha_mode = color.a < 1 ? ALPHA_BLEND : ALPHA_OPAQUE;
}

static void apply_override(struct resolved_material *material,
                           const struct material_override *override) {
    material_paint_over(material, override->color);
    material->own_specular |= color_is_set(override->specular);
    material->specular = color_or(override->specular, material->specular);
    material->shininess = isnan(override->shininess) ? material->shininess : override->shininess;
    material->shading =
        override->shading == SHADING_INHERIT ? material->shading : override->shading;
}

static void settle_color(struct resolved_material *material, const struct style *style) {
    bool own_color = color_is_set(material->color);
    material->plain =
        color_or(material->color, material->vertex_colors ? WHITE : style->base_color);
    material->color =
        color_or(material->color, material->texture.present ? WHITE : material->plain);
    bool translucent = !own_color && material->color.a < 1;
    for (int i = 0; i < material->texture.colors.count; i++)
        translucent |= material->texture.colors.colors[i].a < 1 && material->texture.strength > 0;
    material->alpha_mode = translucent ? ALPHA_BLEND : material->alpha_mode;
}

static bool may_have_holes(const struct resolved_material *material) {
    const struct layer *texture = &material->texture;
    bool varies =
        texture->image.translucent || (material->vertex_colors && material->placement->has_alpha);
    for (int i = 0; i < texture->colors.count; i++)
        varies |= texture->colors.colors[i].a < 1;
    if (material->alpha_mode == ALPHA_MASK)
        return varies || material->color.a < material->alpha_cutoff;
    return material->alpha_mode == ALPHA_BLEND && varies;
}

/* Each later source wins: the file, the model's settings, the style's colour, `materials`. */
static struct resolved_material material_of_group(const struct resolver *resolver,
                                                  const struct group *group, const bool *matches) {
    const struct style *style = resolver->style;
    const struct scene_item *item = &resolver->scene->items[group->item];
    const struct item_images *images = &resolver->images[group->item];
    struct resolved_material material = {.shading = style->shading,
                                         .specular = style->specular,
                                         .shininess = style->shininess,
                                         .parametric = item->model->parametric,
                                         .placement = &resolver->mesh->placements[group->item]};
    material.has_uvs = material.placement->has_uvs;
    take_from_file(&material, resolver, group);
    material.lift = lift_for(&material, resolver->mesh, group);
    material_paint_over(&material, item->spec->color);
    struct layer texture =
        layer_of_spec(&item->spec->texture, images->texture, material.has_uvs, resolver->warnings);
    texture.colors = texture.colors.count ? texture.colors : pattern_colors[texture.pattern];
    material.texture = texture.present ? texture : material.texture;
    material.lift = texture.present ? 0 : material.lift;
    if (texture.present && texture.image.translucent && texture.strength > 0)
        material.alpha_mode = ALPHA_BLEND;
    material.bump =
        layer_of_spec(&item->spec->bump, images->bump, material.has_uvs, resolver->warnings);
    material_paint_over(&material, style->color);
    for (size_t i = 0; i < style->material_count; i++)
        if (matches[i])
            apply_override(&material, &style->materials[i]);
    settle_color(&material, style);
    material.cut_out = may_have_holes(&material);
    return material;
}

const struct resolved_material **
materials_resolve(struct task *task, const struct scene *scene, const struct item_images *images,
                  const struct mesh *mesh, const struct style *style, struct warnings *warnings) {
    struct resolver resolver = {scene, images, mesh, style, warnings};
    const struct resolved_material **materials =
        task_alloc(task, mesh->group_count, sizeof *materials);
    bool *matches = task_zeroed(task, style->material_count, sizeof *matches);
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        const struct group *group = &mesh->groups[i];
        bool same = i > 0 && group->item == group[-1].item && group->material == group[-1].material;
        for (size_t j = 0; j < style->material_count; j++) {
            bool match = scene_item_matches(&scene->items[group->item], group->material,
                                            group->part, &style->materials[j]);
            same &= match == matches[j];
            matches[j] = match;
        }
        task_spend(task, 10 * style->material_count);
        struct resolved_material *material = same ? NULL : task_alloc(task, 1, sizeof *material);
        if (material)
            *material = material_of_group(&resolver, group, matches);
        materials[i] = material ? material : materials[i - 1];
    }
    pool_free(matches);
    return materials;
}

static bool names_something(struct task *task, const struct scene *scene,
                            const struct material_override *override) {
    for (const struct scene_item *item = scene->items; item < scene->items + scene->count; item++)
        for (uint32_t i = 0;
             i == 0 || i < item->model->material_count || i < item->model->part_count;
             i++, task_spend(task, 10))
            if (scene_item_matches(item, i, i, override))
                return true;
    return false;
}

void materials_check_names(struct task *task, const struct scene *scene,
                           struct warnings *warnings) {
    for (size_t i = 0; i < scene->override_count; i++)
        if (!names_something(task, scene, &scene->overrides[i]))
            warnings_add(
                warnings,
                "style.materials names \"%.100s\", but no material, part or model has that name.",
                scene->overrides[i].name);
}
