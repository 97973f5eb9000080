#include "renderer/import/builder/builder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text/text.h"
#include "renderer/import/builder/polygon.h"
#include "renderer/import/input/caps.h"

/* Keeps every count and index within 32 bits, however high the limits are set. */
enum { MAX_ITEMS = INT32_MAX, VERTEX_WORDS = 6 };

bool builder_init(struct model_builder *builder, struct inventory *inventory) {
    *builder = (struct model_builder){.inventory = inventory,
                                      .limits = inventory->limits,
                                      .error = inventory->error,
                                      .up = {0, 1, 0}};
    struct builder_material plain = builder_material_named("", 0);
    return builder_add_material(builder, &plain, &builder->material);
}

void builder_finish(struct model_builder *builder) {
    free(builder->vertices.items);
    free(builder->triangles.items);
    free(builder->edge_ends.items);
    free(builder->edge_parts.items);
    free(builder->patches.items);
    free(builder->materials.items);
    free(builder->parts.items);
    free(builder->assemblies.items);
    free(builder->vertex_faces.items);
    free(builder->exact.items);
    free(builder->polygon.items);
    free(builder->shared.slots);
    free(builder->originals.items);
    dictionary_finish(&builder->originals_by_key);
}

bool builder_expect_triangles(struct model_builder *builder, uint64_t count) {
    uint64_t total = builder->triangles.count + builder->copied_triangles + count;
    if (!limits_check_triangles(builder->limits, total, builder->error))
        return false;
    if (total > MAX_ITEMS)
        return error_no_memory(builder->error);
    return RESERVE(builder->triangles, count, builder->error);
}

bool builder_add_vertex(struct model_builder *builder, const struct builder_vertex *vertex,
                        uint32_t *index) {
    *index = (uint32_t)builder->vertices.count;
    if (*index == MAX_ITEMS)
        return error_no_memory(builder->error);
    return APPEND(builder->vertices, *vertex, builder->error);
}

_Static_assert(sizeof(struct builder_vertex) == VERTEX_WORDS * sizeof(uint64_t), "no padding");

static uint64_t word_of(const struct builder_vertex *vertex, size_t i) {
    uint64_t word;
    memcpy(&word, (const char *)vertex + i * sizeof word, sizeof word);
    return word;
}

static bool same_bits(const struct builder_vertex *a, const struct builder_vertex *b) {
    uint64_t difference = 0;
    for (size_t i = 0; i < VERTEX_WORDS; i++)
        difference |= word_of(a, i) ^ word_of(b, i);
    return !difference;
}

static uint32_t hash_bits(const struct builder_vertex *vertex) {
    static const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t sum = 0, factor = golden_ratio;
    for (size_t i = 0; i < VERTEX_WORDS; i++, factor *= golden_ratio)
        sum += (word_of(vertex, i) ^ word_of(vertex, i) >> 32) * factor;
    return (uint32_t)((sum ^ sum >> 29) * golden_ratio >> 32);
}

static bool find_or_add(struct model_builder *builder, const struct builder_vertex *vertex,
                        uint32_t hash, uint32_t *index) {
    struct hash_probe probe = hash_probe(&builder->shared, hash);
    while (hash_next(&probe, index))
        if (same_bits(&builder->vertices.items[*index], vertex))
            return true;
    if (!builder_add_vertex(builder, vertex, index))
        return false;
    hash_add(&builder->shared, &probe, *index);
    return true;
}

bool builder_share_vertices(struct model_builder *builder, const struct builder_vertex *vertices,
                            size_t count, uint32_t *indices) {
    /* The first room is for the expected triangles: a closed mesh has about half as many vertices.
     */
    size_t expected = builder->shared.capacity ? 0 : builder->triangles.capacity / 2;
    if (!hash_reserve_lasting(&builder->shared, count + expected))
        return error_no_memory(builder->error);
    /* The table outgrows the CPU caches, so every slot is prefetched before any is read. */
    for (size_t i = 0; i < count; i++) {
        indices[i] = hash_bits(&vertices[i]);
        hash_prefetch(&builder->shared, indices[i]);
    }
    for (size_t i = 0; i < count; i++)
        if (!find_or_add(builder, &vertices[i], indices[i], &indices[i]))
            return false;
    return true;
}

bool builder_share_vertex(struct model_builder *builder, const struct builder_vertex *vertex,
                          uint32_t *index) {
    return builder_share_vertices(builder, vertex, 1, index);
}

bool builder_add_triangle(struct model_builder *builder, const uint32_t corners[3]) {
    size_t count = builder->triangles.count;
    if ((count == builder->triangles.capacity ||
         count + builder->copied_triangles >= builder->limits->max_triangles) &&
        !builder_expect_triangles(builder, 1))
        return false;
    bool swap = builder->mirrored;
    builder->triangles.items[builder->triangles.count++] = (struct builder_triangle){
        {corners[0], corners[1 + swap], corners[2 - swap]}, builder->material, builder->part};
    return true;
}

bool builder_add_edge(struct model_builder *builder, uint32_t from, uint32_t to) {
    if (builder->edge_ends.count / 2 >= builder->limits->max_triangles)
        return error_set(builder->error, ERROR_TOO_LARGE,
                         "The model has more than %" PRIu64
                         " line segments; simplify it or raise --max-triangles.",
                         builder->limits->max_triangles);
    return APPEND(builder->edge_ends, from, builder->error) &&
           APPEND(builder->edge_ends, to, builder->error) &&
           APPEND(builder->edge_parts, builder->part, builder->error);
}

bool builder_add_corner(struct model_builder *builder, uint32_t vertex) {
    size_t count = builder->polygon.count;
    return (count < 3 || limits_check_triangles(builder->limits, count - 1, builder->error)) &&
           APPEND(builder->polygon, vertex, builder->error);
}

bool builder_color_polygon(struct model_builder *builder, const uint8_t color[4]) {
    for (size_t i = 0; i < builder->polygon.count; i++) {
        struct builder_vertex vertex = builder->vertices.items[builder->polygon.items[i]];
        memcpy(vertex.color, color, sizeof vertex.color);
        if (!builder_share_vertex(builder, &vertex, &builder->polygon.items[i]))
            return false;
    }
    return true;
}

static bool emit_triangle(void *builder, const uint32_t triangle[3]) {
    return builder_add_triangle(builder, triangle);
}

bool builder_close_polygon(struct model_builder *builder) {
    size_t count = builder->polygon.count;
    builder->polygon.count = 0;
    if (count <= 3)
        return count < 3 || builder_add_triangle(builder, builder->polygon.items);
    if (!builder_expect_triangles(builder, count - 2))
        return false;
    const struct polygon polygon = {builder->vertices.items, builder->polygon.items, count,
                                    emit_triangle, builder};
    return polygon_triangulate(&polygon, builder->error);
}

struct builder_material builder_material_named(const char *name, size_t size) {
    struct builder_material result = {.material = material_plain(""), .backdrop = COLOR_UNSET};
    text_copy_name(result.material.name, NAME_SIZE, name, size);
    result.material.alpha_mode = ALPHA_BLEND;
    return result;
}

bool builder_add_material(struct model_builder *builder, const struct builder_material *material,
                          uint32_t *index) {
    *index = PLAIN_MATERIAL;
    if (builder->materials.count == MAX_FILE_MATERIALS) {
        warnings_add(&builder->warnings, "Only the first %d materials are used.",
                     MAX_FILE_MATERIALS);
        return true;
    }
    *index = (uint32_t)builder->materials.count;
    return APPEND(builder->materials, *material, builder->error);
}

bool builder_begin_part(struct model_builder *builder, const char *name, size_t size) {
    struct part part = {.name = ""};
    struct original *latest =
        builder->originals.count ? &builder->originals.items[builder->originals.count - 1] : NULL;
    if (latest && latest->part == builder->part) {
        latest->end_triangle = builder->triangles.count;
        latest->end_edge = builder->edge_parts.count;
    }
    /* What came before any part has one of its own. */
    if (!builder->parts.count && (builder->triangles.count || builder->edge_parts.count) &&
        !APPEND(builder->parts, part, builder->error))
        return false;
    text_copy_name(part.name, sizeof part.name, name, size);
    part.parent = builder->assembly;
    if (builder->parts.count < MAX_FILE_PARTS && !APPEND(builder->parts, part, builder->error))
        return false;
    builder->part = (uint32_t)builder->parts.count - 1;
    return true;
}

static bool is_invertible(const struct affine *map) {
    return isnormal(affine_determinant(map)) && isfinite(point_length(affine_offset(map)));
}

/* A copy of a much smaller original would enlarge the rounding of its positions. */
static bool may_be_copy(const struct affine *transform) {
    const double most_enlargement = 4;
    bool may = is_invertible(transform);
    for (int i = 0; i < 3; i++)
        may &= point_length(point_of(transform->rows[i])) < most_enlargement;
    return may;
}

bool builder_copy_part(struct model_builder *builder, const void *key, size_t size,
                       const struct affine *world, bool *copied) {
    uint32_t number;
    *copied = false;
    if (builder->parts.count == MAX_FILE_PARTS || !is_invertible(world))
        return true;
    if (dictionary_find(&builder->originals_by_key, key, size, &number)) {
        const struct original *original = &builder->originals.items[number];
        struct affine transform = affine_between(&original->world, world);
        *copied = (original->end_triangle > original->first_triangle ||
                   original->end_edge > original->first_edge) &&
                  may_be_copy(&transform);
        if (*copied) {
            builder->parts.items[builder->part].instance_of = original->part + 1;
            builder->parts.items[builder->part].transform = transform;
            builder->copied_triangles += original->end_triangle - original->first_triangle;
            return builder_expect_triangles(builder, 0);
        }
    }
    struct original first = {
        builder->part, builder->triangles.count, 0, builder->edge_parts.count, 0, *world};
    return dictionary_set(&builder->originals_by_key, key, size, (uint32_t)builder->originals.count,
                          builder->error) &&
           APPEND(builder->originals, first, builder->error);
}

bool builder_begin_assembly(struct model_builder *builder, const char *name, size_t size) {
    struct assembly assembly = {.parent = builder->assembly};
    text_copy_name(assembly.name, sizeof assembly.name, name, size);
    if (!assembly.name[0] || builder->assemblies.count == MAX_FILE_PARTS)
        return true;
    builder->assembly = (uint32_t)builder->assemblies.count + 1;
    return APPEND(builder->assemblies, assembly, builder->error);
}

void builder_skip_points(struct model_builder *builder, uint64_t count) {
    builder->points_skipped += count;
    if (count)
        warnings_add(&builder->warnings, "The file's loose points and curves are not drawn.");
}
