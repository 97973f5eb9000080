/* Geomview's Object File Format, with normals, colours and texture coordinates. */
#include <inttypes.h>

#include "renderer/import/formats/format.h"
#include "renderer/import/input/scanner.h"

enum { MAX_VERTEX_VALUES = 13 };

struct header {
    bool uvs, colors, normals, homogeneous, any_dimension;
    uint32_t vertices, faces;
};

static bool take_prefix(struct scanner *scanner, const char *prefix) {
    struct word start = {scanner->at, strlen(prefix)};
    bool present =
        (size_t)(scanner->line_end - scanner->at) >= start.size && word_is(start, prefix);
    scanner->at += present ? start.size : 0;
    return present;
}

/* [ST][C][N][4][n]OFF. In the ModelNet collection the first count follows with no space. */
static bool read_keyword(struct scanner *scanner, struct header *header) {
    scan_line(scanner);
    header->uvs = take_prefix(scanner, "st");
    header->colors = take_prefix(scanner, "c");
    header->normals = take_prefix(scanner, "n");
    header->colors |= take_prefix(scanner, "c");
    header->homogeneous = take_prefix(scanner, "4");
    header->any_dimension = take_prefix(scanner, "n");
    return take_prefix(scanner, "off") &&
           (scan_at_break(scanner) || (*scanner->at >= '0' && *scanner->at <= '9'));
}

static bool recognise(const struct file *file) {
    struct scanner scanner = scanner_over(file, "OFF", NULL);
    struct header header;
    return read_keyword(&scanner, &header) &&
           (!scan_more(&scanner) || scan_count(&scanner, &header.vertices) ||
            word_is(scan_word(&scanner), "binary"));
}

static bool read_header(struct scanner *scanner, struct header *header) {
    read_keyword(scanner, header);
    struct scanner ahead = *scanner;
    if (word_is(scan_word(&ahead), "binary"))
        return scan_fail(scanner, "says that it is binary, which is not read; save it as text");
    uint32_t dimension = 3;
    if (header->any_dimension && scan_onward(scanner) && scan_count(scanner, &dimension) &&
        dimension != 3)
        return scan_fail(scanner, "gives %" PRIu32 " dimensions; only three can be drawn",
                         dimension);
    return (scan_onward(scanner) && scan_count(scanner, &header->vertices) &&
            scan_count(scanner, &header->faces)) ||
           scan_expected(scanner, "the numbers of vertices and faces");
}

/* Three or four numbers: bytes if any is above 1, otherwise fractions. */
static void set_color(uint8_t color[4], const double *values, int count) {
    bool bytes = values[0] > 1 || values[1] > 1 || values[2] > 1;
    for (int k = 0; k < 3; k++)
        color[k] = fraction_to_byte(bytes ? values[k] / 255 : values[k]);
    if (count > 3)
        color[3] = fraction_to_byte(values[3] > 1 ? values[3] / 255 : values[3]);
}

static bool read_vertex(struct model_builder *builder, struct scanner *scanner,
                        const struct header *header) {
    double values[MAX_VERTEX_VALUES] = {0};
    int count = scan_line(scanner) ? scan_numbers(scanner, values, MAX_VERTEX_VALUES) : 0;
    int normal_at = 3 + header->homogeneous, color_at = normal_at + 3 * header->normals;
    int uv_at = count - 2 * header->uvs;
    if (uv_at < color_at)
        return scan_expected(scanner, "a coordinate");
    struct builder_vertex vertex = PLAIN_VERTEX;
    for (int k = 0; k < 3; k++) {
        vertex.position[k] = header->homogeneous ? values[k] / values[3] : values[k];
        vertex.normal[k] = header->normals ? (float)values[normal_at + k] : 0;
    }
    for (int k = 0; header->uvs && k < 2; k++)
        vertex.uv[k] = (float)values[uv_at + k];
    if (header->colors && uv_at - color_at >= 3)
        set_color(vertex.color, values + color_at, uv_at - color_at);
    uint32_t index;
    return builder_add_vertex(builder, &vertex, &index);
}

static bool read_face(struct model_builder *builder, struct scanner *scanner,
                      const struct header *header) {
    uint32_t corners;
    if (!scan_line(scanner) || !scan_count(scanner, &corners))
        return scan_expected(scanner, "a face's number of corners");
    for (uint32_t i = 0, index; i < corners; i++) {
        if (!scan_onward(scanner) || !scan_count(scanner, &index))
            return scan_expected(scanner, "a vertex number");
        if (index >= header->vertices)
            return scan_fail(scanner,
                             "refers to vertex %" PRIu32 ", but there are %" PRIu32
                             ", numbered from 0; mend it or export it again",
                             index, header->vertices);
        if (!builder_add_corner(builder, index))
            return false;
    }
    double values[4];
    int count = scan_numbers(scanner, values, 4);
    if (count >= 3) {
        uint8_t color[4] = {[3] = 255};
        set_color(color, values, count);
        if (!builder_color_polygon(builder, color))
            return false;
    }
    return builder_close_polygon(builder);
}

static bool read_off(struct model_builder *builder, const struct file *file) {
    struct scanner scanner = scanner_over(file, "OFF", builder->error);
    struct header header = {0};
    bool read = read_header(&scanner, &header) &&
                limits_check_triangles(builder->limits, header.faces, builder->error);
    for (uint32_t i = 0; read && i < header.vertices; i++)
        read = read_vertex(builder, &scanner, &header);
    for (uint32_t i = 0; read && i < header.faces; i++)
        read = read_face(builder, &scanner, &header);
    return read;
}

const struct format off_format = {
    .name = "off", .extensions = "off", .is_text = true, .recognise = recognise, .read = read_off};
