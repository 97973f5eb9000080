#include "renderer/import/formats/fbx/fbx_material.h"

#include <nettle/base64.h>

/* The properties that a texture may be connected to, in lower case. */
static const char color_slots[] =
    "diffusecolor maya|basecolor maya|tex_color_map maya|diffusetexture "
    "3dsmax|parameters|base_color_map 3dsmax|main|base_color_map";
static const char mask_slots[] = "transparentcolor transparencyfactor";

/* Of layered textures, the first. */
static const struct fbx_object *find_texture(const struct fbx_object *material, const char *slots) {
    for (const struct fbx_link *link = material->sources; link; link = link->next) {
        if (!link->property.size || !word_among(link->property, slots))
            continue;
        const struct fbx_object *texture = fbx_is(link->source, "Texture", NULL)
                                               ? link->source
                                               : fbx_source(link->source, "Texture", NULL);
        if (texture)
            return texture;
    }
    return NULL;
}

/* Of a texture or a video, which spell the absolute name differently. */
static struct word file_name(const struct fbx_object *object) {
    static const char *const keys[] = {"RelativeFilename", "FileName", "Filename"};
    struct word name = {"", 0};
    for (size_t i = 0; !name.size && i < sizeof keys / sizeof *keys; i++)
        name = fbx_string(fbx_child(object->record, keys[i]), 0);
    return name;
}

static bool has_content(const struct fbx_object *video) {
    return fbx_is(video, "Video", NULL) && fbx_string(fbx_child(video->record, "Content"), 0).size;
}

/* Where several videos name one file, only one of them holds it. NULL if it is not embedded. */
static struct fbx_object *find_embedded(const struct fbx *fbx, const struct fbx_object *texture) {
    struct fbx_object *video = fbx_source(texture, "Video", NULL);
    if (video && has_content(video))
        return video;
    struct word name = file_name(video ? video : texture);
    for (size_t i = 0; i < fbx->object_count; i++) {
        if (!has_content(&fbx->objects[i]))
            continue;
        struct word other = file_name(&fbx->objects[i]);
        if (other.size == name.size && !memcmp(other.text, name.text, name.size))
            return &fbx->objects[i];
    }
    return NULL;
}

/* A text file has it as base64, in one string or several. */
static bool load_content(struct fbx *fbx, struct fbx_object *video) {
    const struct fbx_record *content = fbx_child(video->record, "Content");
    if (fbx->tree.is_binary) {
        struct word bytes = fbx_string(content, 0);
        video->content = (struct file){"", (const uint8_t *)bytes.text, bytes.size};
        return true;
    }
    size_t room = 0, size = 0;
    for (size_t i = 0; i < content->value_count; i++)
        room += BASE64_DECODE_LENGTH(fbx_string(content, i).size);
    uint8_t *data = inventory_allocate(fbx->inventory, room);
    struct base64_decode_ctx decoder;
    base64_decode_init(&decoder);
    for (size_t i = 0; data && i < content->value_count; i++) {
        struct word text = fbx_string(content, i);
        size_t more = room - size;
        if (!base64_decode_update(&decoder, &more, data + size, text.size, text.text))
            break; /* the image's decoder reports it */
        size += more;
        if (text.size && text.text[text.size - 1] == '=')
            base64_decode_init(&decoder);
    }
    video->content = (struct file){"", data, size};
    return data != NULL;
}

static bool load_image(struct fbx *fbx, const struct fbx_object *texture, struct file *image) {
    struct fbx_object *video = texture ? find_embedded(fbx, texture) : NULL;
    struct word name = texture ? file_name(texture) : (struct word){"", 0};
    if (!video && !name.size)
        return true;
    if (video && !video->content.data && !load_content(fbx, video))
        return false;
    *image = video ? video->content : (struct file){0};
    image->name = inventory_copy_text(fbx->inventory, name.text, name.size);
    return image->name != NULL;
}

/* Exporters disagree on which way transparency runs, so 0 nearly always means opaque. */
static float read_opacity(const struct fbx_object *material) {
    double clear[3];
    fbx_vector(material, "TransparentColor", 0, clear);
    double transparency =
        fbx_scalar(material, "TransparencyFactor", 1) * (clear[0] + clear[1] + clear[2]) / 3;
    const struct fbx_object own = {.record = material->record};
    double opacity = fbx_scalar(&own, "Opacity", 1 - transparency);
    return opacity > 0 ? to_fraction(opacity) : 1;
}

/* A physical material has a colour of its own, and leaves the classic one at its default. */
static struct color read_color(const struct fbx_object *material) {
    static const char *const names[] = {
        "Maya|baseColor",        "Maya|base_color", "3dsMax|Parameters|base_color",
        "3dsMax|main|basecolor", "DiffuseColor",    "Diffuse"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!fbx_property(material, names[i]))
            continue;
        double rgb[3], factor = 1;
        fbx_vector(material, names[i], 0, rgb);
        if (!strcmp(names[i], "DiffuseColor"))
            factor = fbx_scalar(material, "DiffuseFactor", 1);
        return (struct color){to_fraction(factor * rgb[0]), to_fraction(factor * rgb[1]),
                              to_fraction(factor * rgb[2]), read_opacity(material)};
    }
    return COLOR_UNSET;
}

static bool add_material(struct fbx *fbx, struct fbx_object *material, bool single_sided) {
    struct word name = fbx_name(fbx, material);
    struct builder_material result = builder_material_named(name.text, name.size);
    result.material.color = read_color(material);
    result.material.single_sided = single_sided;
    const struct fbx_object *texture = find_texture(material, color_slots);
    if (texture) {
        if (!load_image(fbx, texture, &result.image) ||
            !load_image(fbx, find_texture(material, mask_slots), &result.mask))
            return false;
        result.material.wrap[0] = fbx_scalar(texture, "WrapModeU", 0) ? WRAP_CLAMP : WRAP_REPEAT;
        result.material.wrap[1] = fbx_scalar(texture, "WrapModeV", 0) ? WRAP_CLAMP : WRAP_REPEAT;
        if (!result.mask.name && !(result.material.color.a < 1))
            result.material.alpha_mode = ALPHA_MASK;
    }
    return builder_add_material(fbx->builder, &result, &material->materials[single_sided]);
}

static void read_uv_transform(const struct fbx_object *texture, struct fbx_surface *surface) {
    const struct fbx_object own = {.record = texture->record};
    double shift[2], scale[2], degrees[3];
    for (int k = 0; k < 2; k++) {
        shift[k] = fbx_number(fbx_property(&own, "Translation"), FBX_PROPERTY_VALUE + k,
                              fbx_number(fbx_child(own.record, "ModelUVTranslation"), k, 0));
        scale[k] = fbx_number(fbx_property(&own, "Scaling"), FBX_PROPERTY_VALUE + k,
                              fbx_number(fbx_child(own.record, "ModelUVScaling"), k, 1));
    }
    fbx_vector(&own, "Rotation", 0, degrees);
    double cosine = cos(degrees[2] * M_PI / 180), sine = sin(degrees[2] * M_PI / 180);
    const double rows[2][3] = {{cosine * scale[0], -sine * scale[1], shift[0]},
                               {sine * scale[0], cosine * scale[1], shift[1]}};
    memcpy(surface->uv_transform, rows, sizeof rows);
}

bool fbx_load_surface(struct fbx *fbx, struct fbx_object *material, bool single_sided,
                      struct fbx_surface *surface) {
    if (!material->materials[single_sided] && !add_material(fbx, material, single_sided))
        return false;
    const struct fbx_object *texture = find_texture(material, color_slots);
    texture = texture ? texture : fbx->objects;
    surface->material = material->materials[single_sided];
    surface->uv_set = fbx_string(fbx_property(texture, "UVSet"), FBX_PROPERTY_VALUE);
    read_uv_transform(texture, surface);
    return true;
}

void fbx_list_textures(const struct fbx *fbx, struct references *references) {
    for (size_t i = 0; i < 2 * fbx->object_count; i++) {
        const struct fbx_object *texture =
            find_texture(&fbx->objects[i / 2], i % 2 ? mask_slots : color_slots);
        if (texture && !find_embedded(fbx, texture))
            references_add(references, file_name(texture).text, file_name(texture).size);
    }
}
