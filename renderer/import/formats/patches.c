/*
 * Bézier patches as text. Each file starts with their number, and the next line tells the layout:
 * 16 indices (Newell's, with a list of points after them), two degrees (.bpt), or points (.bez).
 */
#include <inttypes.h>

#include "renderer/geometry/tessellate.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/input/scanner.h"

enum layout { LAYOUT_NONE, LAYOUT_INDEXED, LAYOUT_DEGREES, LAYOUT_POINTS };
enum { SIDE = 4, POINTS = SIDE * SIDE };

static uint64_t count_words(struct scanner line) {
    uint64_t count = 0;
    while (scan_word(&line).size)
        count++;
    return count;
}

static uint64_t count_lines(struct scanner from) {
    uint64_t count = 1;
    while (scan_line(&from))
        count++;
    return count;
}

/* Leaves the scanner at the end of the first line. */
static enum layout read_header(struct scanner *scanner, uint32_t *count) {
    if (!scan_line(scanner) || !scan_count(scanner, count) || scan_more(scanner))
        return LAYOUT_NONE;
    struct scanner second = *scanner;
    scan_line(&second);
    uint64_t words = count_words(second);
    second.commas = true;
    uint64_t fields = count_words(second);
    double number;
    if (!scan_number(&second, &number))
        return LAYOUT_NONE;
    if (words == 2)
        return LAYOUT_DEGREES;
    if (fields == POINTS)
        return LAYOUT_INDEXED;
    if (words == 3 * SIDE || words == 3 * POINTS)
        return LAYOUT_POINTS;
    /* With a point to a line, only their number tells patches from a point cloud. */
    return words == 3 && count_lines(second) == (uint64_t)*count * POINTS ? LAYOUT_POINTS
                                                                          : LAYOUT_NONE;
}

static bool recognise(const struct file *file) {
    struct scanner scanner = scanner_over(file, "patch", NULL);
    uint32_t count;
    return read_header(&scanner, &count) != LAYOUT_NONE;
}

static bool read_point(struct scanner *scanner, double point[3]) {
    for (int k = 0; k < 3; k++) {
        if (!scan_onward(scanner) || !scan_number(scanner, &point[k]))
            return scan_expected(scanner, "a coordinate");
        if (!isfinite(point[k]))
            return scan_fail(scanner, "has a coordinate that is not finite; mend it");
    }
    return true;
}

static bool read_whole(struct scanner *scanner, uint32_t *value, const char *wanted) {
    return (scan_onward(scanner) && scan_count(scanner, value)) || scan_expected(scanner, wanted);
}

/* Gives a row or column of control points the same curve with four of them. */
static void raise_to_cubic(double (*points)[3], size_t step, uint32_t degree) {
    for (; degree < SIDE - 1; degree++) {
        for (size_t i = degree + 1; i > 0; i--) {
            double share = (double)i / (degree + 1), *point = points[i * step];
            for (int k = 0; k < 3; k++)
                point[k] = share * points[(i - 1) * step][k] + (1 - share) * point[k];
        }
    }
}

static bool read_patch(struct scanner *scanner, enum layout layout, struct patch *patch) {
    uint32_t rows = SIDE - 1, columns = SIDE - 1; /* as degrees */
    if (layout == LAYOUT_DEGREES && (!read_whole(scanner, &rows, "a patch's degree") ||
                                     !read_whole(scanner, &columns, "a patch's degree")))
        return false;
    if (!rows || !columns || rows >= SIDE || columns >= SIDE)
        return scan_fail(scanner,
                         "starts a patch of degree %" PRIu32 " by %" PRIu32
                         "; only degrees 1 to 3 are read, so split it or export a mesh",
                         rows, columns);
    *patch = (struct patch){.order = rows == 1 && columns == 1 ? 2 : SIDE};
    for (size_t row = 0; row <= rows; row++)
        for (size_t column = 0; column <= columns; column++)
            if (!read_point(scanner, patch->points[row * patch->order + column]))
                return false;
    for (size_t row = 0; patch->order == SIDE && row <= rows; row++)
        raise_to_cubic(&patch->points[row * SIDE], 1, columns);
    for (size_t column = 0; patch->order == SIDE && column < SIDE; column++)
        raise_to_cubic(&patch->points[column], SIDE, rows);
    return true;
}

/* The points go into the builder as vertices, which a model of patches does not keep. */
static bool read_point_list(struct model_builder *builder, struct scanner *scanner) {
    uint32_t count = 0, index;
    if (!read_whole(scanner, &count, "the number of points"))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        struct builder_vertex vertex = PLAIN_VERTEX;
        if (!read_point(scanner, vertex.position) || !builder_add_vertex(builder, &vertex, &index))
            return false;
        if (scan_more(scanner))
            return scan_fail(scanner, "has more than three numbers for a point; if it has decimal "
                                      "commas, write decimal points instead");
    }
    return true;
}

static bool read_indexed(struct model_builder *builder, struct scanner *scanner, uint32_t count) {
    scanner->commas = true;
    struct scanner indices = *scanner;
    uint32_t index = 0, first = 1;
    for (uint64_t i = 0; i < (uint64_t)count * POINTS; i++) {
        if (!read_whole(scanner, &index, "a point's number"))
            return false;
        first = index ? first : 0;
    }
    if (!read_point_list(builder, scanner))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        struct patch patch = {.order = SIDE};
        for (int k = 0; k < POINTS; k++) {
            read_whole(&indices, &index, "a point's number");
            if (index - first >= builder->vertices.count)
                return scan_fail(&indices,
                                 "refers to point %" PRIu32 ", but there are %zu; mend it", index,
                                 builder->vertices.count);
            memcpy(patch.points[k], builder->vertices.items[index - first].position,
                   sizeof patch.points[k]);
        }
        if (!APPEND(builder->patches, patch, builder->error))
            return false;
    }
    return true;
}

static bool read_patches(struct model_builder *builder, const struct file *file) {
    struct scanner scanner = scanner_over(file, "patch", builder->error);
    uint32_t count = 0;
    enum layout layout = read_header(&scanner, &count);
    if (!limits_check_triangles(builder->limits, (uint64_t)2 * count, builder->error))
        return false;
    if (count > MAX_PATCHES)
        return error_set(builder->error, ERROR_TOO_LARGE,
                         "The file declares %" PRIu32
                         " patches and the limit is %d; export a mesh.",
                         count, MAX_PATCHES);
    if (layout == LAYOUT_INDEXED)
        return read_indexed(builder, &scanner, count);
    for (uint32_t i = 0; i < count; i++) {
        struct patch patch = {0};
        if (!read_patch(&scanner, layout, &patch) ||
            !APPEND(builder->patches, patch, builder->error))
            return false;
    }
    if (scan_onward(&scanner))
        warnings_add(&builder->warnings,
                     "The file goes on after the %" PRIu32
                     " patches it declares; the rest is left out.",
                     count);
    return true;
}

const struct format patches_format = {.name = "patches",
                                      .extensions = "bpt bez",
                                      .is_text = true,
                                      .z_up = true,
                                      .recognise = recognise,
                                      .read = read_patches};
