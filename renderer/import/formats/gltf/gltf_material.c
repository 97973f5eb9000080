#include "renderer/import/formats/gltf/gltf_material.h"

#include "renderer/import/formats/gltf/gltf_data.h"
#include "renderer/import/formats/gltf/gltf_json.h"

enum { GL_NEAREST = 9728, GL_CLAMP_TO_EDGE = 33071, GL_MIRRORED_REPEAT = 33648, MAX_UV_SET = 99 };

/* The alpha of clear glass, which should show what is behind it and still be seen. */
static const double glass_alpha = 0.3;

double gltf_linear_to_srgb(double value) {
    return value <= 0.0031308 ? 12.92 * value : 1.055 * pow(value, 1 / 2.4) - 0.055;
}

static enum wrap_mode wrap_of(double code) {
    return code == GL_CLAMP_TO_EDGE     ? WRAP_CLAMP
           : code == GL_MIRRORED_REPEAT ? WRAP_MIRROR
                                        : WRAP_REPEAT;
}

static bool load_image(struct gltf *gltf, const json_t *index, struct file *image) {
    const json_t *entry = gltf_entry(gltf, "images", index);
    if (!entry)
        return false;
    struct file *known = &gltf->images[gltf_whole(index)];
    const json_t *view = gltf_member(entry, "bufferView");
    if (!known->name && !(view ? gltf_load_view(gltf, view, known)
                               : gltf_load_uri(gltf, gltf_text(entry, "uri"), known)))
        return false;
    *image = *known;
    const char *name = gltf_text(entry, "name");
    if (image->data && *name)
        image->name = inventory_copy_text(gltf->builder->inventory, name, strlen(name));
    return image->name != NULL;
}

/* The image in a format that is read, or NULL. */
static const json_t *texture_source(const json_t *texture) {
    static const char *const paths[] = {"source", "extensions.EXT_texture_webp.source",
                                        "extensions.MSFT_texture_dds.source"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        if (gltf_member(texture, paths[i]))
            return gltf_member(texture, paths[i]);
    return NULL;
}

static bool load_texture(struct gltf *gltf, const json_t *use, struct builder_material *result) {
    const json_t *texture = gltf_entry(gltf, "textures", gltf_member(use, "index"));
    if (!texture)
        return false;
    const json_t *sampler = json_array_get(gltf_member(gltf->root, "samplers"),
                                           gltf_whole(gltf_member(texture, "sampler")));
    result->material.wrap[0] = wrap_of(gltf_number(sampler, "wrapS", 0));
    result->material.wrap[1] = wrap_of(gltf_number(sampler, "wrapT", 0));
    result->material.nearest = gltf_number(sampler, "magFilter", 0) == GL_NEAREST;
    const json_t *source = texture_source(texture);
    const char *extension =
        json_object_iter_key(json_object_iter(json_object_get(texture, "extensions")));
    if (source || !extension)
        return load_image(gltf, source, &result->image);
    warnings_add(&gltf->builder->warnings,
                 "Textures are left out: Inkpot does not read %.60s. Export them as PNG, JPEG or "
                 "WebP.",
                 extension);
    return true;
}

static void read_uv_transform(const json_t *use, struct gltf_material *material) {
    const json_t *transform = gltf_member(use, "extensions.KHR_texture_transform");
    double offset[2] = {0, 0}, scale[2] = {1, 1}, angle = gltf_number(transform, "rotation", 0);
    gltf_numbers(transform, "offset", offset, 2);
    gltf_numbers(transform, "scale", scale, 2);
    double set = gltf_number(transform, "texCoord", gltf_number(use, "texCoord", 0));
    /* The second row also turns v round: glTF's runs down from the top of an image. */
    *material = (struct gltf_material){
        .uv_set = set >= 0 && set <= MAX_UV_SET ? (int)set : 0,
        .uv_transform = {{cos(angle) * scale[0], sin(angle) * scale[1], offset[0]},
                         {sin(angle) * scale[0], -cos(angle) * scale[1], 1 - offset[1]}}};
}

/* Sets the colour if the material gives one, and returns its texture's use, or NULL. */
static const json_t *read_base_color(const json_t *entry, struct color *color) {
    const json_t *glossy = gltf_member(entry, "extensions.KHR_materials_pbrSpecularGlossiness");
    const json_t *model = glossy ? glossy : gltf_member(entry, "pbrMetallicRoughness");
    const char *factor = glossy ? "diffuseFactor" : "baseColorFactor";
    const json_t *use = gltf_member(model, glossy ? "diffuseTexture" : "baseColorTexture");
    double linear[4] = {1, 1, 1, 1};
    gltf_numbers(model, factor, linear, 4);
    /* Scans and baked models often have a black base colour, and their real one as emissive. */
    if (linear[0] + linear[1] + linear[2] == 0 && gltf_member(entry, "emissiveFactor")) {
        gltf_numbers(entry, "emissiveFactor", linear, 3);
        use = gltf_member(entry, "emissiveTexture");
    }
    if (gltf_member(model, factor))
        *color =
            (struct color){to_fraction(gltf_linear_to_srgb(linear[0])),
                           to_fraction(gltf_linear_to_srgb(linear[1])),
                           to_fraction(gltf_linear_to_srgb(linear[2])), to_fraction(linear[3])};
    return use;
}

static void read_alpha(const json_t *entry, struct material *material) {
    const char *mode = gltf_text(entry, "alphaMode");
    material->alpha_mode = !strcmp(mode, "BLEND")  ? ALPHA_BLEND
                           : !strcmp(mode, "MASK") ? ALPHA_MASK
                                                   : ALPHA_OPAQUE;
    material->alpha_cutoff = to_fraction(gltf_number(entry, "alphaCutoff", 0.5));
    material->single_sided = !json_is_true(json_object_get(entry, "doubleSided"));
    const json_t *glass = gltf_member(entry, "extensions.KHR_materials_transmission");
    float transmission = to_fraction(gltf_number(glass, "transmissionFactor", 0));
    if (material->alpha_mode == ALPHA_OPAQUE && transmission > 0 &&
        !gltf_member(glass, "transmissionTexture")) {
        material->alpha_mode = ALPHA_BLEND;
        material->color = color_or(material->color, (struct color){1, 1, 1, 1});
        material->color.a = (float)(1 - transmission * (1 - glass_alpha));
    }
}

static bool read_material(struct gltf *gltf, const json_t *entry, struct gltf_material *material) {
    struct model_builder *builder = gltf->builder;
    const char *name = gltf_text(entry, "name");
    struct builder_material result = builder_material_named(name, strlen(name));
    result.tinted = true;
    const json_t *use = read_base_color(entry, &result.material.color);
    read_alpha(entry, &result.material);
    read_uv_transform(use, material);
    if (use && !load_texture(gltf, use, &result)) {
        if (builder->error->code != ERROR_BAD_MODEL)
            return false;
        warnings_add(&builder->warnings, "A texture is left out. %s", builder->error->detail);
        *builder->error = (struct error){0};
    }
    return builder_add_material(builder, &result, &material->index);
}

bool gltf_load_material(struct gltf *gltf, const json_t *index, struct gltf_material *material) {
    const json_t *materials = gltf_member(gltf->root, "materials");
    const json_t *entry = json_array_get(materials, gltf_whole(index));
    /* The default comes after the file's own. */
    struct gltf_material *known =
        &gltf->materials[entry ? gltf_whole(index) : json_array_size(materials)];
    if (known->index == PLAIN_MATERIAL && !read_material(gltf, entry, known))
        return false;
    *material = *known;
    return true;
}
