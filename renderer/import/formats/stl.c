/* STL, binary and text. Its normals are so often wrong that they are not read. */
#include <inttypes.h>

#include "renderer/import/formats/format.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/scanner.h"

enum {
    COUNT_AT = 80,
    HEADER_SIZE = 84,
    RECORD_SIZE = 50,
    CORNERS_AT = 12,
    ATTRIBUTE_AT = 48,
    RECORDS_SAMPLED = 32,
    RECORDS_AT_ONCE = 64,
    TEXT_SAMPLED = 4096,
};

static uint64_t records_present(const struct file *file) {
    return (file->size - HEADER_SIZE) / RECORD_SIZE;
}

/* The header is free text, and often starts with "solid"; the size is the only reliable test. */
static bool recognise_binary(const struct file *file) {
    return file->size >= HEADER_SIZE &&
           file->size == HEADER_SIZE + (uint64_t)RECORD_SIZE * load_u32(file->data + COUNT_AT);
}

/* One whose size and count disagree is known by coordinates of a believable size. */
static bool recognise_missized_binary(const struct file *file) {
    if (file->size < HEADER_SIZE + CORNERS_AT + 4 * 3)
        return false;
    size_t sampled = 0, believable = 0, zeros = 0,
           end = HEADER_SIZE + RECORDS_SAMPLED * RECORD_SIZE;
    uint64_t declared_end = HEADER_SIZE + (uint64_t)RECORD_SIZE * load_u32(file->data + COUNT_AT);
    end = declared_end > HEADER_SIZE && declared_end < end ? declared_end : end;
    end = file->size < end ? file->size : end;
    for (size_t record = HEADER_SIZE; record < end; record += RECORD_SIZE) {
        for (size_t at = record + CORNERS_AT; at < record + ATTRIBUTE_AT && at + 4 <= end;
             at += 4) {
            double size = fabs(scalar_load(file->data + at, SCALAR_FLOAT));
            believable += size == 0 || (size > 1e-20 && size < 1e10);
            zeros += size == 0;
            sampled++;
        }
    }
    return memchr(file->data + COUNT_AT, 0, end - COUNT_AT) && zeros < sampled &&
           10 * believable >= 9 * sampled;
}

/*
 * Five bits a channel in the attribute. Materialise's files name a default colour in the header,
 * put red lowest and clear the top bit; VisCAM's put blue lowest and set it.
 */
static void read_facet_color(const uint8_t *record, const uint8_t *header_color, uint8_t color[4]) {
    unsigned bits = (unsigned)scalar_load(record + ATTRIBUTE_AT, SCALAR_UINT16);
    if (header_color ? bits && !(bits >> 15) : bits >> 15) {
        for (int k = 0; k < 3; k++)
            color[header_color ? k : 2 - k] = (uint8_t)((bits >> 5 * k & 31) * 255 / 31);
    } else if (header_color) {
        memcpy(color, header_color, 3);
    }
}

static bool count_records(struct model_builder *builder, const struct file *file, uint64_t *count) {
    uint64_t declared = load_u32(file->data + COUNT_AT), present = records_present(file);
    /* Programs that stream their output leave the count unset. */
    *count = declared && declared != UINT32_MAX ? declared : present;
    if (*count > present)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The binary STL file declares %" PRIu64 " triangles but holds %" PRIu64
                         ": it is truncated; send all of it (with curl, use --data-binary).",
                         declared, present);
    if (*count < present)
        warnings_add(&builder->warnings,
                     "The STL file goes on after the %" PRIu64
                     " triangles it declares; the rest is left out.",
                     declared);
    return true;
}

/* One grey all over is only the default of the program that wrote the file. */
static void drop_uniform_grey(struct model_builder *builder) {
    struct builder_vertex *vertices = builder->vertices.items;
    uint8_t grey = builder->vertices.count ? vertices[0].color[0] : 255;
    for (size_t i = 0; grey != 255 && i < builder->vertices.count; i++)
        if (memcmp(vertices[i].color, (uint8_t[]){grey, grey, grey}, 3) != 0)
            return;
    for (size_t i = 0; grey != 255 && i < builder->vertices.count; i++)
        memset(vertices[i].color, 255, 3);
}

static bool read_records(struct model_builder *builder, const uint8_t *record, size_t count,
                         const uint8_t *header_color) {
    struct builder_vertex vertices[3 * RECORDS_AT_ONCE];
    uint32_t corners[3 * RECORDS_AT_ONCE];
    for (size_t i = 0; i < count; i++, record += RECORD_SIZE) {
        uint8_t color[4] = {255, 255, 255, 255};
        float xyz[3][3];
        read_facet_color(record, header_color, color);
        memcpy(xyz, record + CORNERS_AT, sizeof xyz);
        for (size_t k = 0; k < 3; k++) {
            vertices[3 * i + k] =
                (struct builder_vertex){.position = {xyz[k][0], xyz[k][1], xyz[k][2]}};
            memcpy(vertices[3 * i + k].color, color, sizeof color);
        }
    }
    bool read = builder_share_vertices(builder, vertices, 3 * count, corners);
    for (size_t i = 0; read && i < count; i++)
        read = builder_add_triangle(builder, &corners[3 * i]);
    return read;
}

static bool read_binary(struct model_builder *builder, const struct file *file) {
    uint64_t count;
    if (!count_records(builder, file, &count) || !builder_expect_triangles(builder, count) ||
        !RESERVE(builder->vertices, count / 2 + count / 16, builder->error))
        return false;
    const char *tag = file_find(file, "COLOR=", COUNT_AT - 4);
    const uint8_t *header_color = tag ? (const uint8_t *)tag + strlen("COLOR=") : NULL;
    for (uint64_t done = 0; done < count; done += RECORDS_AT_ONCE)
        if (!read_records(builder, file->data + HEADER_SIZE + done * RECORD_SIZE,
                          count - done < RECORDS_AT_ONCE ? count - done : RECORDS_AT_ONCE,
                          header_color))
            return false;
    drop_uniform_grey(builder);
    return true;
}

static bool starts_with_word(struct word word, const char *start) {
    return word.size >= strlen(start) && word_is((struct word){word.text, strlen(start)}, start);
}

static bool recognise_text(const struct file *file) {
    struct file start = {"", file->data, file->size < TEXT_SAMPLED ? file->size : TEXT_SAMPLED};
    struct scanner scanner = scanner_over(&start, "STL", NULL);
    scan_line(&scanner);
    struct word word = scan_word(&scanner);
    if (!starts_with_word(word, "solid") && !word_is(word, "facet"))
        return false;
    if (!memchr(start.data, 0, start.size))
        return true;
    /* Zero bytes mean a binary file, unless they only pad the name or the end. */
    while (scan_onward(&scanner))
        if (word_is(scan_word(&scanner), "endloop"))
            return true;
    return false;
}

static bool read_text_vertex(struct model_builder *builder, struct scanner *scanner) {
    struct builder_vertex vertex = PLAIN_VERTEX;
    for (int k = 0; k < 3; k++)
        if (!scan_onward(scanner) || !scan_number(scanner, &vertex.position[k]))
            return scan_expected(scanner, "a coordinate");
    uint32_t index;
    return builder_share_vertex(builder, &vertex, &index) && builder_add_corner(builder, index);
}

/* The name runs to the end of the line, unless the facets follow on the same one. */
static struct word read_solid_name(struct scanner *scanner) {
    scan_more(scanner);
    const char *start = scanner->at, *end = start;
    for (struct word word; (word = scan_word(scanner)).size; end = scanner->at) {
        struct scanner ahead = *scanner;
        if (word_is(word, "facet") && word_is(scan_word(&ahead), "normal")) {
            scanner->at = word.text;
            break;
        }
    }
    return (struct word){start, end - start};
}

static bool read_text(struct model_builder *builder, const struct file *file) {
    struct scanner scanner = scanner_over(file, "STL", builder->error);
    bool in_facet = false, in_solid = false, read = true;
    while (read && scan_onward(&scanner)) {
        struct word word = scan_word(&scanner);
        if (word_is(word, "vertex")) {
            read = read_text_vertex(builder, &scanner);
        } else if (word_is(word, "facet") || word_is(word, "endfacet")) {
            in_facet = word_is(word, "facet");
            read = builder_close_polygon(builder);
        } else if (starts_with_word(word, "solid") || word_is(word, "endsolid")) {
            struct word name = read_solid_name(&scanner);
            in_solid = !word_is(word, "endsolid");
            read = !in_solid || builder_begin_part(builder, name.text, name.size);
        } else if (word_is(word, "endloop")) {
            read = builder->polygon.count >= 3
                       ? builder_close_polygon(builder)
                       : scan_fail(&scanner, "ends a facet that has fewer than three vertices; "
                                             "mend it or export it again");
        } else if (word_is(word, "end") && word_is(scan_word(&scanner), "solid")) {
            in_solid = false;
            scan_rest(&scanner);
        } else if (scanner.at == scanner.end && word_among(word, "f fa fac face")) {
            in_facet = true; /* cut in the middle of the keyword */
        }
    }
    if (read && (in_facet || (in_solid && !builder->triangles.count)))
        return scan_expected(&scanner, "the rest of a facet");
    if (read && in_solid)
        warnings_add(&builder->warnings, "The STL file has no \"endsolid\"; it may be truncated.");
    return read;
}

const struct format binary_stl_format = {.name = "stl",
                                         .extensions = "stl",
                                         .z_up = true,
                                         .recognise = recognise_binary,
                                         .read = read_binary};
const struct format missized_binary_stl_format = {
    .name = "stl", .z_up = true, .recognise = recognise_missized_binary, .read = read_binary};
const struct format text_stl_format = {
    .name = "stl", .is_text = true, .z_up = true, .recognise = recognise_text, .read = read_text};
