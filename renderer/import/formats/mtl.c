#include "renderer/import/formats/mtl.h"

#include <ctype.h>
#include <stdlib.h>

#include "renderer/import/input/archive.h"

enum { LINES_SAMPLED = 8 };

static const struct uv_mapping unmapped = {.scale = {1, 1}};

/* One `newmtl` block. */
struct definition {
    struct word name;
    struct builder_material result;
    struct uv_mapping mapping;
    double dissolve, transparency; /* d and Tr; NaN if not given */
};

void mtl_library_finish(struct mtl_library *library) {
    dictionary_finish(&library->exact);
    dictionary_finish(&library->caseless);
    free(library->mappings.items);
}

static struct word lower_cased(struct word name, char buffer[NAME_SIZE]) {
    size_t size = name.size < NAME_SIZE ? name.size : NAME_SIZE;
    for (size_t i = 0; i < size; i++)
        buffer[i] = (char)tolower((unsigned char)name.text[i]);
    return (struct word){buffer, size};
}

static struct definition definition_named(struct word name) {
    return (struct definition){name, builder_material_named(name.text, name.size), unmapped, NAN,
                               NAN};
}

static void resolve_color(struct definition *definition) {
    struct builder_material *result = &definition->result;
    struct color *color = &result->material.color;
    /* Exporters leave a grey or black Kd under a texture; only a hue is meant to tint it. */
    result->tinted = color_is_set(*color) && (color->r != color->g || color->g != color->b);
    /* Tr is 1 - d, yet some write "Tr 1" for opaque, as others do "d 0". */
    double alpha =
        isnan(definition->dissolve) ? 1 - definition->transparency : definition->dissolve;
    if (alpha > 0 && alpha < 1) {
        *color = color_or(*color, (struct color){0.8f, 0.8f, 0.8f, 1});
        color->a = (float)alpha;
    } else if (result->image.name && !result->mask.name) {
        result->material.alpha_mode = ALPHA_MASK;
    }
}

static bool define(struct mtl_library *library, struct model_builder *builder,
                   struct definition *definition, uint32_t *index) {
    char buffer[NAME_SIZE];
    struct word name = definition->name, caseless = lower_cased(name, buffer);
    resolve_color(definition);
    if (!builder_add_material(builder, &definition->result, index))
        return false;
    while (library->mappings.count <= *index)
        if (!APPEND(library->mappings, unmapped, builder->error))
            return false;
    library->mappings.items[*index] = definition->mapping;
    return dictionary_set(&library->exact, name.text, name.size, *index, builder->error) &&
           dictionary_set(&library->caseless, caseless.text, caseless.size, *index, builder->error);
}

/* Reads a map's options, and returns the file's name, which may have spaces in it. */
static struct word read_map(struct scanner *line, struct uv_mapping *mapping, bool *clamped) {
    for (;;) {
        struct scanner before = *line;
        struct word option = scan_word(line);
        double numbers[3];
        if (word_among(option, "-s -o -t -mm -bm -boost -texres")) {
            int count = scan_numbers(line, numbers, 3);
            for (int k = 0; k < count && k < 2 && word_among(option, "-s -o"); k++)
                (word_is(option, "-s") ? mapping->scale : mapping->offset)[k] = numbers[k];
        } else if (word_among(option, "-clamp -blendu -blendv -cc -imfchan -type -colorspace")) {
            *clamped |= word_is(scan_word(line), "on") && word_is(option, "-clamp");
        } else {
            return word_unquoted(scan_rest(&before));
        }
    }
}

static bool read_image(struct model_builder *builder, struct scanner *line,
                       struct definition *definition, bool is_mask) {
    struct uv_mapping mapping = unmapped;
    bool clamped = false;
    struct word name = read_map(line, &mapping, &clamped);
    struct builder_material *result = &definition->result;
    if (!name.size)
        return true;
    if (!is_mask) {
        definition->mapping = mapping;
        result->material.wrap[0] = result->material.wrap[1] = clamped ? WRAP_CLAMP : WRAP_REPEAT;
    }
    struct file *image = is_mask ? &result->mask : &result->image;
    image->name = inventory_copy_text(builder->inventory, name.text, name.size);
    return image->name != NULL;
}

/* A colour or opacity that cannot be read is skipped; the rest of the material is kept. */
static int read_values(struct model_builder *builder, struct scanner *line, double *values,
                       int most) {
    int count = scan_numbers(line, values, most);
    if (!count) {
        struct error fault;
        struct scanner at_fault = *line;
        at_fault.error = &fault;
        scan_expected(&at_fault, "a number");
        warnings_add(&builder->warnings, "%s", fault.detail);
    }
    return count;
}

static void read_diffuse(struct model_builder *builder, struct scanner *line, struct color *color) {
    double rgb[3];
    int count = read_values(builder, line, rgb, 3);
    if (!count)
        return;
    if (count < 3)
        rgb[1] = rgb[2] = rgb[0];
    /* Lights may push a fraction a little past 1; well past it, the values are bytes. */
    double unit = fmax(rgb[0], fmax(rgb[1], rgb[2])) > 2 ? 255 : 1;
    *color = (struct color){to_fraction(rgb[0] / unit), to_fraction(rgb[1] / unit),
                            to_fraction(rgb[2] / unit), 1};
}

static bool read_definitions(struct mtl_library *library, struct model_builder *builder,
                             const struct file *text) {
    struct scanner scanner = scanner_over(text, "MTL", builder->error);
    struct definition current = definition_named((struct word){0});
    uint32_t index;
    bool read = true;
    while (read && scan_line(&scanner)) {
        struct word keyword = scan_word(&scanner);
        if (word_is(keyword, "newmtl")) {
            read = !current.name.text || define(library, builder, &current, &index);
            current = definition_named(scan_rest(&scanner));
        } else if (word_is(keyword, "kd")) {
            read_diffuse(builder, &scanner, &current.result.material.color);
        } else if (word_is(keyword, "d")) {
            read_values(builder, &scanner, &current.dissolve, 1);
        } else if (word_is(keyword, "tr")) {
            read_values(builder, &scanner, &current.transparency, 1);
        } else if (word_among(keyword, "map_kd map_d")) {
            read = read_image(builder, &scanner, &current, word_is(keyword, "map_d"));
        }
    }
    return read && (!current.name.text || define(library, builder, &current, &index));
}

static bool read_member(struct mtl_library *library, struct model_builder *builder,
                        struct member *member) {
    struct file text;
    if (member->consumed)
        return true;
    member->consumed = true;
    return archive_unpack(builder->inventory, member) &&
           inventory_as_text(builder->inventory, &member->file, &text) &&
           read_definitions(library, builder, &text);
}

/* Names may have spaces in them, so each runs to a word that ends in ".mtl", or to the end. */
static struct word next_library_name(struct scanner *line) {
    struct word name = scan_word(line);
    for (struct word word = name; word.size; word = scan_word(line)) {
        name.size = word.text + word.size - name.text;
        size_t size = word.size - (word.text[word.size - 1] == '"');
        if (size >= 4 && word_is((struct word){word.text + size - 4, 4}, ".mtl"))
            break;
    }
    return word_unquoted(name);
}

bool mtl_load(struct mtl_library *library, struct model_builder *builder, struct scanner *line) {
    for (struct word name; (name = next_library_name(line)).size;) {
        const char *reference = inventory_copy_text(builder->inventory, name.text, name.size);
        if (!reference)
            return false;
        struct member *member = inventory_find(builder->inventory, reference);
        /* People rename the two files without editing the line that links them. */
        if (!member)
            member = inventory_find_only(builder->inventory, "mtl");
        if (member && !read_member(library, builder, member))
            return false;
        if (!member) {
            warnings_add(&builder->warnings,
                         "The material library \"%.120s\" is missing; send it with the model, as "
                         "another file or in a zip.",
                         reference);
        }
    }
    return true;
}

bool mtl_use(struct mtl_library *library, struct model_builder *builder, struct word name) {
    char buffer[NAME_SIZE];
    struct word caseless = lower_cased(name, buffer);
    if (dictionary_find(&library->exact, name.text, name.size, &builder->material) ||
        dictionary_find(&library->caseless, caseless.text, caseless.size, &builder->material))
        return true;
    struct definition plain = definition_named(name);
    return define(library, builder, &plain, &builder->material);
}

void mtl_map_uv(const struct mtl_library *library, uint32_t material, float uv[2]) {
    if (material >= library->mappings.count)
        return;
    const struct uv_mapping *mapping = &library->mappings.items[material];
    for (int k = 0; k < 2; k++)
        uv[k] = (float)(uv[k] * mapping->scale[k] + mapping->offset[k]);
}

bool mtl_recognise(const struct file *text) {
    struct scanner scanner = scanner_over(text, "MTL", NULL);
    for (int i = 0; i < LINES_SAMPLED && scan_line(&scanner); i++)
        if (word_is(scan_word(&scanner), "newmtl"))
            return true;
    return false;
}

void mtl_list_references(const struct file *text, struct references *references) {
    struct scanner scanner = scanner_over(text, "MTL", NULL);
    while (scan_line(&scanner)) {
        if (!word_among(scan_word(&scanner), "map_kd map_d"))
            continue;
        struct word name = read_map(&scanner, &(struct uv_mapping){0}, &(bool){false});
        references_add(references, name.text, name.size);
    }
}

void mtl_list_libraries(struct scanner *line, struct references *references) {
    for (struct word name; (name = next_library_name(line)).size;)
        references_add(references, name.text, name.size);
}
