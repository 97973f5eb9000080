#include "renderer/import/formats/threemf/threemf_material.h"

#include <string.h>

static const struct threemf_property plain = {PLAIN_MATERIAL, {255, 255, 255, 255}, {0, 0}};

static struct threemf_property property_at(const struct threemf *package, uint32_t group,
                                           double index) {
    uint32_t place = index >= 0 && index < THREEMF_NONE
                         ? threemf_property_of(package, group, (uint32_t)index)
                         : THREEMF_NONE;
    return place == THREEMF_NONE ? plain : package->properties.items[place];
}

static bool begin_group(struct threemf_material_reader *materials,
                        const struct xml_element *element) {
    struct threemf *package = materials->package;
    struct threemf_group group = {package->properties.count, 0};
    return threemf_register(package, &package->group_ids, materials->document,
                            xml_whole(element, "id"), package->groups.count) &&
           APPEND(package->groups, group, package->builder->error);
}

static bool add_property(struct threemf *package, struct threemf_property property) {
    if (!package->groups.count)
        return true;
    package->groups.items[package->groups.count - 1].count++;
    return APPEND(package->properties, property, package->builder->error);
}

static bool add_color(struct threemf *package, struct color color) {
    struct builder_material white = builder_material_named("", 0);
    white.material.color = (struct color){1, 1, 1, 1};
    uint8_t alpha = fraction_to_byte(color.a);
    uint32_t *material = &package->color_materials[alpha > 0 && alpha < 255];
    if (!*material && !builder_add_material(package->builder, &white, material))
        return false;
    return add_property(package, (struct threemf_property){
                                     .material = *material,
                                     .color = {fraction_to_byte(color.r), fraction_to_byte(color.g),
                                               fraction_to_byte(color.b), alpha}});
}

static struct color color_of(const struct threemf *package, struct threemf_property property) {
    struct color base =
        color_or(package->builder->materials.items[property.material].material.color,
                 (struct color){1, 1, 1, 1});
    return (struct color){base.r * property.color[0] / 255, base.g * property.color[1] / 255,
                          base.b * property.color[2] / 255, base.a * property.color[3] / 255};
}

static bool read_base(struct threemf_material_reader *materials,
                      const struct xml_element *element) {
    const char *name = xml_text(element, "name");
    struct builder_material material = builder_material_named(name, strlen(name));
    struct threemf_property property = plain;
    threemf_parse_color(xml_text(element, "displaycolor"), &material.material.color);
    if (material.material.color.a == 0)
        material.material.color.a = 1; /* as in add_triangle */
    return builder_add_material(materials->package->builder, &material, &property.material) &&
           add_property(materials->package, property);
}

static bool read_color(struct threemf_material_reader *materials,
                       const struct xml_element *element) {
    struct color color;
    return threemf_parse_color(xml_text(element, "color"), &color)
               ? add_color(materials->package, color)
               : add_property(materials->package, plain);
}

static enum wrap_mode wrap_of(const char *style) {
    return !strcmp(style, "mirror")                            ? WRAP_MIRROR
           : !strcmp(style, "clamp") || !strcmp(style, "none") ? WRAP_CLAMP
                                                               : WRAP_REPEAT;
}

static bool read_texture(struct threemf_material_reader *materials,
                         const struct xml_element *element) {
    struct threemf *package = materials->package;
    const char *path = xml_text(element, "path");
    struct builder_material material = builder_material_named("", 0);
    material.image.name = inventory_copy_text(package->builder->inventory, path, strlen(path));
    material.material.alpha_mode = ALPHA_OPAQUE;
    material.material.wrap[0] = wrap_of(xml_text(element, "tilestyleu"));
    material.material.wrap[1] = wrap_of(xml_text(element, "tilestylev"));
    material.material.nearest = !strcmp(xml_text(element, "filter"), "nearest");
    uint32_t index;
    return material.image.name && builder_add_material(package->builder, &material, &index) &&
           threemf_register(package, &package->texture_ids, materials->document,
                            xml_whole(element, "id"), index);
}

static bool begin_coordinates(struct threemf_material_reader *materials,
                              const struct xml_element *element) {
    uint32_t found = threemf_find(&materials->package->texture_ids, materials->document,
                                  xml_whole(element, "texid"));
    materials->material = found == THREEMF_NONE ? PLAIN_MATERIAL : found;
    return begin_group(materials, element);
}

static bool read_coordinates(struct threemf_material_reader *materials,
                             const struct xml_element *element) {
    double u = 0, v = 0;
    xml_numbers(xml_text(element, "u"), &u, 1);
    xml_numbers(xml_text(element, "v"), &v, 1);
    return add_property(
        materials->package,
        (struct threemf_property){materials->material, {255, 255, 255, 255}, {(float)u, (float)v}});
}

/* Both kinds of mixture name other groups: a composite one, and layers several. */
static bool begin_mixtures(struct threemf_material_reader *materials,
                           const struct xml_element *element) {
    const char *layered = xml_attribute(element, "pids");
    double ids[THREEMF_MAX_LAYERS];
    materials->layer_count =
        xml_numbers(layered ? layered : xml_text(element, "matid"), ids, THREEMF_MAX_LAYERS);
    for (int i = 0; i < materials->layer_count; i++)
        materials->layers[i] = ids[i] >= 0 && ids[i] < THREEMF_NONE
                                   ? threemf_find(&materials->package->group_ids,
                                                  materials->document, (uint32_t)ids[i])
                                   : THREEMF_NONE;
    materials->constituent_count = xml_numbers(xml_text(element, "matindices"),
                                               materials->constituents, THREEMF_MAX_FILAMENTS);
    return begin_group(materials, element);
}

static bool read_composite(struct threemf_material_reader *materials,
                           const struct xml_element *element) {
    struct threemf *package = materials->package;
    double shares[THREEMF_MAX_FILAMENTS], total = 0, sum[4] = {0};
    int count = xml_numbers(xml_text(element, "values"), shares,
                            materials->constituent_count > 0 ? materials->constituent_count : 0);
    for (int i = 0; i < count; i++) {
        struct color color = color_of(
            package, property_at(package, materials->layers[0], materials->constituents[i]));
        sum[0] += shares[i] * color.r;
        sum[1] += shares[i] * color.g;
        sum[2] += shares[i] * color.b;
        sum[3] += shares[i] * color.a;
        total += shares[i];
    }
    return total > 0 ? add_color(package, (struct color){sum[0] / total, sum[1] / total,
                                                         sum[2] / total, sum[3] / total})
                     : add_property(package, plain);
}

/* A layer's alpha blends it with the layer below, and does not make the object transparent. */
static struct color lay_over(struct color top, struct color below) {
    return (struct color){below.r + top.a * (top.r - below.r), below.g + top.a * (top.g - below.g),
                          below.b + top.a * (top.b - below.b), below.a + top.a * (1 - below.a)};
}

/* Each layer lies over those before it. Under a texture, the first colour found stands for all. */
static bool read_layers(struct threemf_material_reader *materials,
                        const struct xml_element *element) {
    struct threemf *package = materials->package;
    double indices[THREEMF_MAX_LAYERS] = {0};
    xml_numbers(xml_text(element, "pindices"), indices, THREEMF_MAX_LAYERS);
    struct threemf_property top = plain;
    struct color color = COLOR_UNSET;
    bool blended = false;
    for (int i = 0; i < materials->layer_count; i++) {
        struct threemf_property layer = property_at(package, materials->layers[i], indices[i]);
        struct builder_material *material = &package->builder->materials.items[layer.material];
        if (i && material->image.name)
            material->backdrop = color_or(material->backdrop, color);
        struct color own = color_of(package, layer);
        if (i && own.a < 1 && package->builder->materials.items[top.material].image.name)
            continue; /* a plain colour over a texture is left out */
        blended = i && own.a < 1;
        color = blended ? lay_over(own, color) : own;
        top = layer;
    }
    return blended ? add_color(package, color) : add_property(package, top);
}

bool threemf_read_material(struct threemf_material_reader *materials,
                           const struct xml_element *element) {
    static const struct {
        const char *name;
        bool (*read)(struct threemf_material_reader *materials, const struct xml_element *element);
    } readers[] = {{"tex2coord", read_coordinates},
                   {"color", read_color},
                   {"multi", read_layers},
                   {"composite", read_composite},
                   {"base", read_base},
                   {"texture2d", read_texture},
                   {"basematerials", begin_group},
                   {"colorgroup", begin_group},
                   {"texture2dgroup", begin_coordinates},
                   {"compositematerials", begin_mixtures},
                   {"multiproperties", begin_mixtures}};
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++)
        if (strcmp(element->name, readers[i].name) == 0)
            return readers[i].read(materials, element);
    return true;
}
