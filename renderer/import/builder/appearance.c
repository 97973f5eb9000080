#include "renderer/import/builder/appearance.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/import/input/archive.h"
#include "renderer/import/input/retry.h"
#include "renderer/import/raster/alpha_range.h"
#include "renderer/import/raster/raster.h"

static const struct color white = {1, 1, 1, 1};

/* What the vertices and texture under one material hold. */
struct usage {
    bool has_uvs, has_colors;
    struct alpha_range vertex_alpha, texture_alpha;
    size_t first_alike; /* the first material with the same texture */
};

static void survey_vertices(const struct model *model, struct usage *usages) {
    for (uint32_t i = 0; i < model->material_count; i++) {
        usages[i].vertex_alpha = (struct alpha_range){255, model->colors ? 0 : 255};
        usages[i].texture_alpha = (struct alpha_range){255, 255};
    }
    if (!model->uvs && !model->colors)
        return;
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        struct usage *usage =
            &usages[model->triangle_materials ? model->triangle_materials[i / 3] : 0];
        size_t vertex = model->indices[i];
        if (model->uvs)
            usage->has_uvs |= model->uvs[2 * vertex] != 0 || model->uvs[2 * vertex + 1] != 0;
        if (model->colors) {
            const uint8_t *color = &model->colors[4 * vertex];
            usage->has_colors |= (color[0] & color[1] & color[2]) != 255;
            alpha_range_include(&usage->vertex_alpha, color[3]);
        }
    }
}

/* A bad texture is dropped with a warning. Passing a limit or running out of memory is fatal. */
static bool demote_error_to_warning(struct model_builder *builder) {
    enum error_code code = builder->error->code;
    if (code == ERROR_TOO_LARGE || code == ERROR_OUT_OF_MEMORY || error_needs_library(code))
        return false;
    warnings_add(&builder->warnings, "%s", builder->error->detail);
    *builder->error = (struct error){0};
    return true;
}

/* Leaves the image with its data, or with none and a warning. */
static bool fetch(struct model_builder *builder, struct file *image) {
    if (!image->name || image->data)
        return true;
    struct member *member = inventory_find_image(builder->inventory, image->name);
    if (!member) {
        warnings_add(&builder->warnings,
                     "The texture \"%.120s\" is missing; send it with the model, as another file "
                     "or in a zip.",
                     image->name);
        return true;
    }
    if (!archive_unpack(builder->inventory, member))
        return demote_error_to_warning(builder);
    *image = member->file;
    return true;
}

static bool same_color(struct color a, struct color b) {
    return color_is_set(a) ? a.r == b.r && a.g == b.g && a.b == b.b : !color_is_set(b);
}

static bool same_texture(const struct builder_material *a, const struct builder_material *b) {
    return a->image.data == b->image.data && a->mask.data == b->mask.data &&
           same_color(a->backdrop, b->backdrop);
}

/* Finds each material's images, and counts the different textures they make. */
static bool gather_images(struct model_builder *builder, struct usage *usages,
                          size_t *texture_count) {
    struct builder_material *materials = builder->materials.items;
    for (size_t i = 0; i < builder->materials.count; i++) {
        struct builder_material *source = &materials[i];
        if (source->image.name && !usages[i].has_uvs) {
            warnings_add(&builder->warnings,
                         "The texture \"%.120s\" is left out: its faces have no texture "
                         "coordinates.",
                         source->image.name);
            source->image = (struct file){0};
        }
        if (!fetch(builder, &source->image) ||
            (source->image.data && !fetch(builder, &source->mask)))
            return false;
        if (!source->image.data)
            continue;
        while (!same_texture(&materials[usages[i].first_alike], source))
            usages[i].first_alike++;
        *texture_count += usages[i].first_alike == i;
    }
    return true;
}

/* Leaves `texture` with no pixels, and a warning, if it cannot be read. */
static bool decode_texture(struct model_builder *builder, const struct builder_material *source,
                           int side, struct image *texture) {
    if (!raster_decode(&source->image, side, builder->limits, texture, builder->error))
        return demote_error_to_warning(builder);
    if (color_is_set(source->backdrop))
        raster_flatten(texture, source->backdrop);
    if (!source->mask.data || source->mask.data == source->image.data)
        return true;
    struct image mask;
    if (!raster_decode(&source->mask, side, builder->limits, &mask, builder->error))
        return demote_error_to_warning(builder);
    raster_apply_mask(texture, &mask);
    free(mask.pixels);
    return true;
}

static bool load_textures(struct model_builder *builder, struct model *model,
                          struct usage *usages) {
    size_t count = 0;
    if (!gather_images(builder, usages, &count))
        return false;
    if (!count)
        return true;
    model->textures = calloc(count, sizeof *model->textures);
    if (!model->textures)
        return error_no_memory(builder->error);
    int side = MAX_TEXTURE_SIDE;
    while (count * side * side > MAX_MODEL_TEXELS)
        side /= 2;
    for (size_t i = 0; i < model->material_count; i++) {
        const struct builder_material *source = &builder->materials.items[i];
        size_t first = usages[i].first_alike;
        if (!source->image.data)
            continue;
        if (first == i) {
            struct image *texture = &model->textures[model->texture_count];
            bool decoded = decode_texture(builder, source, side, texture);
            if (texture->pixels) {
                model->materials[i].texture = (int32_t)model->texture_count++;
                usages[i].texture_alpha = alpha_range_of(texture);
            }
            if (!decoded)
                return false;
        }
        model->materials[i].texture = model->materials[first].texture;
        usages[i].texture_alpha = usages[first].texture_alpha;
    }
    return true;
}

/* Returns whether any of the material can be seen. */
static bool resolve_material(struct material *material, const struct usage *usage, bool tinted) {
    float alpha = color_or(material->color, white).a;
    if (material->texture != NO_TEXTURE && !tinted)
        material->color = (struct color){1, 1, 1, alpha};
    if (material->texture != NO_TEXTURE || usage->has_colors)
        material->color = color_or(material->color, white);

    struct alpha_range vertex_alpha =
        material->texture_alone ? (struct alpha_range){255, 255} : usage->vertex_alpha;
    float least = alpha * (vertex_alpha.least * usage->texture_alpha.least) / (255 * 255);
    float most = alpha * (vertex_alpha.most * usage->texture_alpha.most) / (255 * 255);
    bool masked = material->alpha_mode == ALPHA_MASK;
    if (least >= (masked ? material->alpha_cutoff : 254.5f / 255))
        material->alpha_mode = ALPHA_OPAQUE;
    return material->alpha_mode == ALPHA_OPAQUE ||
           most >= (masked ? material->alpha_cutoff : 1.0f / 255);
}

static void resolve_materials(struct model_builder *builder, struct model *model,
                              const struct usage *usages) {
    bool visible = false, colored = false;
    for (uint32_t i = 0; i < model->material_count; i++) {
        struct material *material = &model->materials[i];
        material->texture_alone =
            builder->textures_replace_colors && material->texture != NO_TEXTURE;
        visible |= resolve_material(material, &usages[i], builder->materials.items[i].tinted);
        colored |= color_is_set(material->color);
    }
    if (!visible && model->material_count)
        warnings_add(&builder->warnings,
                     "Every material is fully transparent, so the model is drawn opaque.");
    for (uint32_t i = 0; i < model->material_count; i++) {
        struct material *material = &model->materials[i];
        if (colored && builder->white_by_default)
            material->color = color_or(material->color, white);
        if (!visible)
            material->alpha_mode = ALPHA_OPAQUE;
        if (material->alpha_mode == ALPHA_OPAQUE && color_is_set(material->color))
            material->color.a = 1;
    }
}

static bool is_default_material(const struct material *material) {
    return !material->name[0] && !color_is_set(material->color) &&
           material->alpha_mode == ALPHA_OPAQUE && !material->single_sided;
}

bool appearance_resolve(struct model_builder *builder, struct model *model) {
    size_t count = builder->materials.count;
    struct usage *usages = inventory_allocate(builder->inventory, count * sizeof *usages);
    model->materials = calloc(count, sizeof *model->materials);
    if (!usages || !model->materials)
        return error_no_memory(builder->error);
    model->material_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        model->materials[i] = builder->materials.items[i].material;
    survey_vertices(model, usages);
    if (!load_textures(builder, model, usages))
        return false;
    resolve_materials(builder, model, usages);
    if (count == 1 && is_default_material(model->materials))
        model->material_count = 0;
    return true;
}
