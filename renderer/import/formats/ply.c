/* The Stanford polygon format: text or either byte order, with colours on vertices or faces. */
#include <stdlib.h>

#include "renderer/import/formats/format.h"
#include "renderer/import/formats/ply_header.h"

struct ply {
    struct model_builder *builder;
    struct ply_header header;
    struct scanner scanner; /* in a binary file, only `at` and `end` are used past the header */
    uint32_t vertex_count;
    bool vertex_colors_vary, face_colors_vary;
    size_t faces_compared;
    uint8_t last_color[4];

    /* The item just read. */
    double values[PLY_ROLE_COUNT];
    GROWING(double) corners, corner_uvs;
};

typedef bool (*item_handler)(struct ply *ply, const struct ply_element *element);

static bool recognise(const struct file *file) {
    struct scanner scanner = scanner_over(file, "PLY", NULL);
    return scan_line(&scanner) && word_is(scan_word(&scanner), "ply") && !scan_more(&scanner);
}

static bool read_value(struct ply *ply, enum scalar type, double *value) {
    struct scanner *scanner = &ply->scanner;
    if (ply->header.encoding == PLY_TEXT)
        return (scan_onward(scanner) && scan_number(scanner, value)) ||
               scan_expected(scanner, "a number");
    size_t size = scalar_size(type);
    if ((size_t)(scanner->end - scanner->at) < size)
        return error_set(scanner->error, ERROR_BAD_MODEL,
                         "The PLY file holds less than its header declares: it is truncated; send "
                         "all of it (with curl, use --data-binary).");
    uint8_t reversed[sizeof(double)];
    const uint8_t *bytes = (const uint8_t *)scanner->at;
    if (ply->header.encoding == PLY_BIG_ENDIAN) {
        for (size_t i = 0; i < size; i++)
            reversed[i] = bytes[size - 1 - i];
        bytes = reversed;
    }
    *value = scalar_load(bytes, type);
    scanner->at += size;
    return true;
}

static bool read_list(struct ply *ply, const struct ply_property *property) {
    struct error *error = ply->builder->error;
    double length = 0, value = 0;
    if (!read_value(ply, property->length_type, &length))
        return false;
    if (!(length >= 0 && length <= UINT32_MAX))
        return error_set(error, ERROR_BAD_MODEL,
                         "The PLY file has a list of length %g: its data does not fit its header; "
                         "export it again.",
                         length);
    for (uint32_t i = 0; i < (uint32_t)length; i++)
        if (!read_value(ply, property->type, &value) ||
            (property->role == PLY_CORNERS && !APPEND(ply->corners, value, error)) ||
            (property->role == PLY_CORNER_UVS && !APPEND(ply->corner_uvs, value, error)))
            return false;
    return true;
}

/* `handle` may be NULL, to pass over the element. */
static bool read_items(struct ply *ply, const struct ply_element *element, item_handler handle) {
    memset(ply->values, 0, sizeof ply->values);
    for (uint32_t item = 0; element->property_count && item < element->count; item++) {
        ply->corners.count = ply->corner_uvs.count = 0;
        for (size_t i = 0; i < element->property_count; i++) {
            const struct ply_property *property =
                &ply->header.properties.items[element->first_property + i];
            if (!(property->is_list
                      ? read_list(ply, property)
                      : read_value(ply, property->type, &ply->values[property->role])))
                return false;
        }
        if (handle && !handle(ply, element))
            return false;
    }
    return true;
}

static void take_color(const struct ply *ply, const struct ply_element *element, uint8_t color[4]) {
    const double *values = &ply->values[PLY_RED];
    bool fractions =
        element->color_type >= SCALAR_FLOAT && values[0] <= 2 && values[1] <= 2 && values[2] <= 2;
    double unit = fractions ? 1 : element->color_type == SCALAR_UINT16 ? UINT16_MAX : UINT8_MAX;
    for (int k = 0; k < 4; k++)
        color[k] = element->has[PLY_RED + k] ? fraction_to_byte(values[k] / unit) : 255;
}

static bool add_vertex(struct ply *ply, const struct ply_element *element) {
    struct builder_vertex vertex = PLAIN_VERTEX;
    for (int k = 0; k < 3; k++) {
        vertex.position[k] = ply->values[PLY_X + k];
        vertex.normal[k] = (float)ply->values[PLY_NORMAL + k];
    }
    for (int k = 0; k < 2; k++)
        vertex.uv[k] = (float)ply->values[PLY_UV + k];
    if (element->has[PLY_RED])
        take_color(ply, element, vertex.color);
    uint32_t index;
    if (!builder_add_vertex(ply->builder, &vertex, &index))
        return false;
    ply->vertex_colors_vary |= memcmp(vertex.color, ply->builder->vertices.items[0].color, 3) != 0;
    ply->vertex_count++;
    return true;
}

static bool take_corner(struct ply *ply, size_t place, uint32_t *index) {
    double number = ply->corners.items[place];
    if (!(number >= 0 && number < ply->vertex_count))
        return error_set(ply->builder->error, ERROR_BAD_MODEL,
                         "A face in the PLY file refers to vertex %.10g, but there are %u, "
                         "numbered from 0; export it again.",
                         number, ply->vertex_count);
    *index = (uint32_t)number;
    return true;
}

static bool add_face(struct ply *ply, const struct ply_element *element) {
    struct model_builder *builder = ply->builder;
    /* Each texture has the material after the last one's, and the first follows the plain one. */
    double texture = ply->values[PLY_TEXTURE];
    builder->material = texture >= 0 && texture + 1 < (double)builder->materials.count
                            ? (uint32_t)texture + 1
                            : PLAIN_MATERIAL;
    for (size_t i = 0; i < ply->corners.count; i++) {
        uint32_t index = 0;
        if (!take_corner(ply, i, &index))
            return false;
        if (ply->corner_uvs.count == 2 * ply->corners.count) {
            struct builder_vertex vertex = builder->vertices.items[index];
            for (int k = 0; k < 2; k++)
                vertex.uv[k] = (float)ply->corner_uvs.items[2 * i + k];
            if (!builder_share_vertex(builder, &vertex, &index))
                return false;
        }
        if (!builder_add_corner(builder, index))
            return false;
    }
    /* With colours on both, one set is usually just the program's default. */
    if (element->has[PLY_RED] && (ply->face_colors_vary || !ply->vertex_colors_vary)) {
        uint8_t color[4];
        take_color(ply, element, color);
        bool is_default = !ply->face_colors_vary && (color[0] & color[1] & color[2]) == 255;
        if (!is_default && !builder_color_polygon(builder, color))
            return false;
    }
    return builder_close_polygon(builder);
}

/* An index of -1 starts the next strip. */
static bool add_strips(struct ply *ply, const struct ply_element *element) {
    (void)element;
    uint32_t last[2] = {0}, index = 0;
    for (size_t i = 0, length = 0; i < ply->corners.count; i++) {
        if (ply->corners.items[i] == -1) {
            length = 0;
            continue;
        }
        if (!take_corner(ply, i, &index) ||
            (length >= 2 &&
             !builder_add_triangle(ply->builder, (uint32_t[]){last[0], last[1], index})))
            return false;
        last[length++ % 2] = index;
    }
    return true;
}

static bool compare_face_color(struct ply *ply, const struct ply_element *element) {
    uint8_t color[4];
    take_color(ply, element, color);
    ply->face_colors_vary |= ply->faces_compared++ && memcmp(color, ply->last_color, 3) != 0;
    memcpy(ply->last_color, color, sizeof color);
    return true;
}

/* Reads the vertices, and scans the faces if they have colours or come before the vertices. */
static bool read_vertices(struct ply *ply, size_t first_faces, struct scanner *faces_start) {
    const struct ply_element *elements = ply->header.elements.items;
    size_t end = 0;
    for (size_t i = 0; i < ply->header.elements.count; i++)
        if (elements[i].kind == PLY_VERTICES || elements[i].has[PLY_RED] || i < first_faces)
            end = i + 1;
    for (size_t i = 0; i < end; i++) {
        item_handler handle = elements[i].kind == PLY_VERTICES ? add_vertex
                              : elements[i].kind == PLY_FACES  ? compare_face_color
                                                               : NULL;
        if (!read_items(ply, &elements[i], handle))
            return false;
        if (i + 1 == first_faces)
            *faces_start = ply->scanner;
    }
    return true;
}

static bool holds_faces(const struct ply_element *element) {
    return (element->kind == PLY_FACES || element->kind == PLY_STRIPS) &&
           element->has[PLY_CORNERS] && element->count;
}

static bool read_body(struct ply *ply) {
    struct model_builder *builder = ply->builder;
    const struct ply_element *elements = ply->header.elements.items;
    size_t first = 0, end = 0;
    uint64_t vertices = 0, faces = 0;
    for (size_t i = 0; i < ply->header.elements.count; i++) {
        vertices += elements[i].kind == PLY_VERTICES ? elements[i].count : 0;
        if (holds_faces(&elements[i])) {
            first = faces ? first : i;
            end = i + 1;
            faces += elements[i].count;
        }
    }
    if (!faces) {
        builder_skip_points(builder, vertices);
        return true;
    }
    if (ply->header.encoding != PLY_TEXT)
        ply->scanner.at = ply->scanner.next_line;
    struct scanner faces_start = ply->scanner;
    if (!limits_check_triangles(builder->limits, faces, builder->error) ||
        !read_vertices(ply, first, &faces_start))
        return false;
    ply->scanner = faces_start;
    for (size_t i = first; i < end; i++) {
        item_handler handle = elements[i].kind == PLY_FACES ? add_face : add_strips;
        if (!read_items(ply, &elements[i], holds_faces(&elements[i]) ? handle : NULL))
            return false;
    }
    return true;
}

static bool add_materials(struct ply *ply) {
    for (size_t i = 0; i < ply->header.textures.count; i++) {
        struct word name = ply->header.textures.items[i];
        struct builder_material material = builder_material_named(name.text, name.size);
        material.material.alpha_mode = ALPHA_OPAQUE;
        material.image.name = inventory_copy_text(ply->builder->inventory, name.text, name.size);
        if (!material.image.name ||
            !builder_add_material(ply->builder, &material, &ply->builder->material))
            return false;
    }
    return true;
}

static bool read_ply(struct model_builder *builder, const struct file *file) {
    builder->textures_replace_colors = true; /* scanners write the same colours in both */
    struct ply ply = {.builder = builder, .scanner = scanner_over(file, "PLY", builder->error)};
    bool read =
        ply_header_init(&ply.header, &ply.scanner) && add_materials(&ply) && read_body(&ply);
    ply_header_finish(&ply.header);
    free(ply.corners.items);
    free(ply.corner_uvs.items);
    return read;
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    struct scanner scanner = scanner_over(file, "PLY", inventory->error);
    struct ply_header header;
    ply_header_init(&header, &scanner);
    for (size_t i = 0; i < header.textures.count; i++)
        references_add(references, header.textures.items[i].text, header.textures.items[i].size);
    ply_header_finish(&header);
}

const struct format ply_format = {.name = "ply",
                                  .extensions = "ply",
                                  .priority = 1,
                                  .is_text = true,
                                  .recognise = recognise,
                                  .read = read_ply,
                                  .list_references = list_references};
