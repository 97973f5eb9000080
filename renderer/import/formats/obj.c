/* Wavefront OBJ. Vertices and materials are read in a first pass, as faces may come before them. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "renderer/base/text/number.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/formats/mtl.h"

enum { LINES_SAMPLED = 64, FEW_VERTICES = 8 };

/* The three lists that a corner's indices point into. */
enum list { POSITIONS, UVS, NORMALS, LIST_COUNT };

struct triple {
    float values[3];
};

struct obj {
    struct model_builder *builder; /* its first vertices are the file's positions */
    struct scanner scanner;
    struct mtl_library library;
    struct dictionary groups;
    GROWING(struct triple) uvs, normals;
    size_t totals[LIST_COUNT];
    size_t passed[LIST_COUNT]; /* before the current line: negative indices count back from here */
    bool *used;                /* of each position, only if the last line has no line break */
    bool has_objects, has_free_form, colors_are_bytes;
};

static struct scanner scanner_for(const struct file *file, struct error *error) {
    struct scanner scanner = scanner_over(file, "OBJ", error);
    scanner.continuations = true;
    return scanner;
}

static bool recognise(const struct file *file) {
    struct scanner scanner = scanner_for(file, NULL);
    for (int strange = 0; strange < LINES_SAMPLED && scan_line(&scanner);) {
        struct word keyword = scan_word(&scanner);
        double number;
        if (word_is(keyword, "v") && scan_more(&scanner) &&
            (number_parse(scanner.at, scanner.line_end, &number) || scan_number(&scanner, &number)))
            return !memchr(file->data, 0, scanner.at - (const char *)file->data);
        strange += !word_among(keyword, "vt vn vp f l o g s mtllib usemtl");
    }
    return false;
}

static bool read_position(struct obj *obj) {
    double values[7];
    int count = scan_numbers(&obj->scanner, values, 7);
    if (count < 3)
        return scan_expected(&obj->scanner, "a coordinate");
    struct builder_vertex vertex = PLAIN_VERTEX;
    memcpy(vertex.position, values, sizeof vertex.position);
    if (count >= 6) {
        obj->colors_are_bytes |= values[3] > 2 || values[4] > 2 || values[5] > 2;
        /* Held here until the whole file has shown whether they are fractions or bytes. */
        for (int k = 0; k < 3; k++)
            vertex.normal[k] = (float)values[3 + k];
        vertex.color[3] = 0;
    }
    uint32_t index;
    return builder_add_vertex(obj->builder, &vertex, &index);
}

static void resolve_colors(struct obj *obj) {
    for (size_t i = 0; i < obj->builder->vertices.count; i++) {
        struct builder_vertex *vertex = &obj->builder->vertices.items[i];
        for (int k = 0; !vertex->color[3] && k < 3; k++) {
            vertex->color[k] =
                fraction_to_byte(vertex->normal[k] / (obj->colors_are_bytes ? 255 : 1));
            vertex->normal[k] = 0;
        }
        vertex->color[3] = 255;
    }
}

static bool read_attribute(struct obj *obj, enum list list) {
    double values[3] = {0};
    int count = scan_numbers(&obj->scanner, values, 3);
    if (count < (list == UVS ? 1 : 3) || (count < 3 && scan_more(&obj->scanner)))
        return scan_expected(&obj->scanner, "a number");
    struct triple triple = {{(float)values[0], (float)values[1], (float)values[2]}};
    return list == UVS ? APPEND(obj->uvs, triple, obj->builder->error)
                       : APPEND(obj->normals, triple, obj->builder->error);
}

static bool read_lists(struct obj *obj) {
    struct scanner *scanner = &obj->scanner;
    uint64_t faces = 0;
    bool read = true;
    while (read && scan_line(scanner)) {
        struct word keyword = scan_word(scanner);
        if (word_is(keyword, "v"))
            read = read_position(obj);
        else if (word_is(keyword, "f"))
            read = limits_check_triangles(obj->builder->limits, ++faces, obj->builder->error);
        else if (word_is(keyword, "vt"))
            read = read_attribute(obj, UVS);
        else if (word_is(keyword, "vn"))
            read = read_attribute(obj, NORMALS);
        else if (word_is(keyword, "mtllib"))
            read = mtl_load(&obj->library, obj->builder, scanner);
        else if (word_is(keyword, "o"))
            obj->has_objects = true;
        else if (word_is(keyword, "surf"))
            obj->has_free_form = true;
    }
    resolve_colors(obj);
    obj->totals[POSITIONS] = obj->builder->vertices.count;
    obj->totals[UVS] = obj->uvs.count;
    obj->totals[NORMALS] = obj->normals.count;
    return read && builder_expect_triangles(obj->builder, faces);
}

/* Reads "v", "v/vt", "v//vn" or "v/vt/vn", leaving 0 for an index that is not given. */
static bool read_indices(struct scanner *scanner, int64_t indices[LIST_COUNT]) {
    const char *start = scanner->at, *end = scanner->line_end;
    const char *at = number_parse_integer(start, end, &indices[POSITIONS]);
    for (int list = UVS; at && list < LIST_COUNT && at < end && *at == '/'; list++) {
        const char *after = number_parse_integer(++at, end, &indices[list]);
        at = after ? after : at;
    }
    scanner->at = at ? at : start;
    if (at && scan_at_break(scanner))
        return true;
    scanner->at = start;
    return scan_expected(scanner, "a vertex number");
}

static bool resolve(const struct obj *obj, enum list list, int64_t index, size_t *place) {
    *place = index < 0 ? obj->passed[list] + (size_t)index : (size_t)index - 1;
    return *place < obj->totals[list];
}

static bool read_corner(struct obj *obj, uint32_t *index) {
    int64_t indices[LIST_COUNT] = {0};
    size_t position, uv, normal;
    if (!read_indices(&obj->scanner, indices))
        return false;
    if (!resolve(obj, POSITIONS, indices[POSITIONS], &position))
        return scan_fail(&obj->scanner,
                         "refers to vertex %" PRId64 ", but the vertices are numbered 1 to %zu; "
                         "mend it or export it again",
                         indices[POSITIONS], obj->totals[POSITIONS]);
    if (obj->used)
        obj->used[position] = true;
    /* Files often point at normals or texture coordinates that they left out. */
    bool has_uv = resolve(obj, UVS, indices[UVS], &uv);
    bool has_normal = resolve(obj, NORMALS, indices[NORMALS], &normal);
    *index = (uint32_t)position;
    if (!has_uv && !has_normal)
        return true;
    struct builder_vertex vertex = obj->builder->vertices.items[position];
    if (has_normal)
        memcpy(vertex.normal, obj->normals.items[normal].values, sizeof vertex.normal);
    if (has_uv) {
        memcpy(vertex.uv, obj->uvs.items[uv].values, sizeof vertex.uv);
        mtl_map_uv(&obj->library, obj->builder->material, vertex.uv);
    }
    return builder_share_vertex(obj->builder, &vertex, index);
}

static bool read_face(struct obj *obj) {
    for (uint32_t index = 0; scan_more(&obj->scanner);)
        if (!read_corner(obj, &index) || !builder_add_corner(obj->builder, index))
            return false;
    if (obj->builder->polygon.count < 3 && obj->scanner.line_end == obj->scanner.end)
        return scan_expected(&obj->scanner, "the rest of a face");
    return builder_close_polygon(obj->builder);
}

static bool read_polyline(struct obj *obj) {
    uint32_t last = 0, index = 0;
    for (bool first = true; scan_more(&obj->scanner); first = false, last = index)
        if (!read_corner(obj, &index) || (!first && !builder_add_edge(obj->builder, last, index)))
            return false;
    return true;
}

/* A group may be taken up again later; objects that share a name are still separate. */
static bool read_part(struct obj *obj) {
    struct model_builder *builder = obj->builder;
    struct word name = scan_rest(&obj->scanner);
    if (obj->has_objects)
        return builder_begin_part(builder, name.text, name.size);
    return dictionary_find(&obj->groups, name.text, name.size, &builder->part) ||
           (builder_begin_part(builder, name.text, name.size) &&
            dictionary_set(&obj->groups, name.text, name.size, builder->part, builder->error));
}

static bool read_elements(struct obj *obj) {
    struct scanner *scanner = &obj->scanner;
    bool read = true;
    while (read && scan_line(scanner)) {
        struct word keyword = scan_word(scanner);
        if (word_is(keyword, "f"))
            read = read_face(obj);
        else if (word_is(keyword, "v"))
            obj->passed[POSITIONS]++;
        else if (word_is(keyword, "vt"))
            obj->passed[UVS]++;
        else if (word_is(keyword, "vn"))
            obj->passed[NORMALS]++;
        else if (word_is(keyword, "l"))
            read = read_polyline(obj);
        else if (word_is(keyword, "usemtl"))
            read = mtl_use(&obj->library, obj->builder, scan_rest(scanner));
        else if (word_is(keyword, obj->has_objects ? "o" : "g"))
            read = read_part(obj);
    }
    return read;
}

static bool mention_free_form(struct model_builder *builder) {
    static const char message[] = "The OBJ file has free-form (NURBS) surfaces, which are not "
                                  "drawn; export them as a polygon mesh.";
    warnings_add(&builder->warnings, "%s", message);
    return builder->triangles.count || error_set(builder->error, ERROR_BAD_MODEL, "%s", message);
}

/*
 * OBJ has no counts and no end mark. The signs of truncation are a last line that stops in a
 * number, and many vertices that no face uses. On the first sign, start tracking the second.
 */
static bool detect_truncation(struct obj *obj, const struct file *file) {
    if (!isdigit(file->data[file->size - 1]) && file->data[file->size - 1] != '/')
        return true;
    obj->used = calloc(obj->totals[POSITIONS] + 1, sizeof *obj->used);
    return obj->used || error_no_memory(obj->builder->error);
}

static void mention_truncation(const struct obj *obj) {
    size_t total = obj->totals[POSITIONS], unused = 0;
    for (size_t i = 0; obj->used && i < total; i++)
        unused += !obj->used[i];
    if (unused > FEW_VERTICES + total / 20)
        warnings_add(&obj->builder->warnings,
                     "The OBJ file stops in mid-line and no face uses %zu of its %zu vertices; it "
                     "may be truncated.",
                     unused, total);
}

static bool read_obj(struct model_builder *builder, const struct file *file) {
    builder->textures_replace_colors = true; /* scanners write the same colours in both */
    struct obj obj = {.builder = builder, .scanner = scanner_for(file, builder->error)};
    bool read = read_lists(&obj) && detect_truncation(&obj, file);
    obj.scanner = scanner_for(file, builder->error);
    read = read && read_elements(&obj) && (!obj.has_free_form || mention_free_form(builder));
    if (read)
        mention_truncation(&obj);
    free(obj.used);
    mtl_library_finish(&obj.library);
    dictionary_finish(&obj.groups);
    free(obj.uvs.items);
    free(obj.normals.items);
    return read;
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    struct scanner scanner = scanner_for(file, inventory->error);
    while (scan_line(&scanner))
        if (word_is(scan_word(&scanner), "mtllib"))
            mtl_list_libraries(&scanner, references);
}

const struct format obj_format = {.name = "obj",
                                  .extensions = "obj",
                                  .priority = 4,
                                  .is_text = true,
                                  .recognise = recognise,
                                  .read = read_obj,
                                  .list_references = list_references};
