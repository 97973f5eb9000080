#include "renderer/import/appearance.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/import/alpha_range.h"
#include "renderer/import/archive.h"
#include "renderer/import/raster.h"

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

/* A texture's faults cost only the texture, unless it is past a limit. */
static bool forgive(struct draft *draft) {
    if (draft->error->code == ERROR_TOO_LARGE || draft->error->code == ERROR_OUT_OF_MEMORY)
        return false;
    warnings_add(&draft->warnings, "%s", draft->error->detail);
    *draft->error = (struct error){0};
    return true;
}

/* Leaves the image with its data, or with none and a warning. */
static bool fetch(struct draft *draft, struct file *image) {
    if (!image->name || image->data)
        return true;
    struct member *member = inventory_find_image(draft->inventory, image->name);
    if (!member) {
        warnings_add(&draft->warnings,
                     "The texture \"%.120s\" is missing; send it with the model, as another file "
                     "or in a zip.",
                     image->name);
        return true;
    }
    if (!archive_unpack(draft->inventory, member))
        return forgive(draft);
    *image = member->file;
    return true;
}

static bool same_color(struct color a, struct color b) {
    return color_is_set(a) ? a.r == b.r && a.g == b.g && a.b == b.b : !color_is_set(b);
}

static bool same_texture(const struct draft_material *a, const struct draft_material *b) {
    return a->image.data == b->image.data && a->mask.data == b->mask.data &&
           same_color(a->backdrop, b->backdrop);
}

/* Finds each material's images, and counts the different textures they make. */
static bool gather_images(struct draft *draft, struct usage *usages, size_t *texture_count) {
    struct draft_material *materials = draft->materials.items;
    for (size_t i = 0; i < draft->materials.count; i++) {
        struct draft_material *source = &materials[i];
        if (source->image.name && !usages[i].has_uvs) {
            warnings_add(&draft->warnings,
                         "The texture \"%.120s\" is left out: its faces have no texture "
                         "coordinates.",
                         source->image.name);
            source->image = (struct file){0};
        }
        if (!fetch(draft, &source->image) || (source->image.data && !fetch(draft, &source->mask)))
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
static bool decode_texture(struct draft *draft, const struct draft_material *source, int side,
                           struct image *texture) {
    if (!raster_decode(&source->image, side, draft->limits, texture, draft->error))
        return forgive(draft);
    if (color_is_set(source->backdrop))
        raster_flatten(texture, source->backdrop);
    if (!source->mask.data || source->mask.data == source->image.data)
        return true;
    struct image mask;
    if (!raster_decode(&source->mask, side, draft->limits, &mask, draft->error))
        return forgive(draft);
    raster_apply_mask(texture, &mask);
    free(mask.pixels);
    return true;
}

static bool load_textures(struct draft *draft, struct model *model, struct usage *usages) {
    size_t count = 0;
    if (!gather_images(draft, usages, &count))
        return false;
    if (!count)
        return true;
    model->textures = calloc(count, sizeof *model->textures);
    if (!model->textures)
        return error_no_memory(draft->error);
    int side = MAX_TEXTURE_SIDE;
    while (count * side * side > MAX_MODEL_TEXELS)
        side /= 2;
    for (size_t i = 0; i < model->material_count; i++) {
        const struct draft_material *source = &draft->materials.items[i];
        size_t first = usages[i].first_alike;
        if (!source->image.data)
            continue;
        if (first == i) {
            struct image *texture = &model->textures[model->texture_count];
            bool decoded = decode_texture(draft, source, side, texture);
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
static bool settle_material(struct material *material, const struct usage *usage, bool tinted) {
    float alpha = color_or(material->color, white).a;
    if (material->texture != NO_TEXTURE && !tinted)
        material->color = (struct color){1, 1, 1, alpha};
    if (material->texture != NO_TEXTURE || usage->has_colors)
        material->color = color_or(material->color, white);

    float least = alpha * (usage->vertex_alpha.least * usage->texture_alpha.least) / (255 * 255);
    float most = alpha * (usage->vertex_alpha.most * usage->texture_alpha.most) / (255 * 255);
    bool masked = material->alpha_mode == ALPHA_MASK;
    if (least >= (masked ? material->alpha_cutoff : 254.5f / 255))
        material->alpha_mode = ALPHA_OPAQUE;
    return material->alpha_mode == ALPHA_OPAQUE ||
           most >= (masked ? material->alpha_cutoff : 1.0f / 255);
}

static void settle_materials(struct draft *draft, struct model *model, const struct usage *usages) {
    bool visible = false;
    for (uint32_t i = 0; i < model->material_count; i++)
        visible |=
            settle_material(&model->materials[i], &usages[i], draft->materials.items[i].tinted);
    if (!visible)
        warnings_add(&draft->warnings,
                     "Every material is fully transparent, so the model is drawn opaque.");
    for (uint32_t i = 0; i < model->material_count; i++) {
        struct material *material = &model->materials[i];
        if (!visible)
            material->alpha_mode = ALPHA_OPAQUE;
        if (material->alpha_mode == ALPHA_OPAQUE && color_is_set(material->color))
            material->color.a = 1;
    }
}

static bool says_nothing(const struct material *material) {
    return !material->name[0] && !color_is_set(material->color) &&
           material->alpha_mode == ALPHA_OPAQUE;
}

bool appearance_settle(struct draft *draft, struct model *model) {
    size_t count = draft->materials.count;
    struct usage *usages = inventory_allocate(draft->inventory, count * sizeof *usages);
    model->materials = calloc(count, sizeof *model->materials);
    if (!usages || !model->materials)
        return error_no_memory(draft->error);
    model->material_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        model->materials[i] = draft->materials.items[i].material;
    survey_vertices(model, usages);
    if (!load_textures(draft, model, usages))
        return false;
    settle_materials(draft, model, usages);
    if (count == 1 && says_nothing(model->materials))
        model->material_count = 0;
    return true;
}
