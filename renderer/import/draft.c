#include "renderer/import/draft.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text.h"
#include "renderer/import/bounds.h"
#include "renderer/import/polygon.h"

/* Keeps every count and index within 32 bits, however high the limits are set. */
enum { MAX_ITEMS = INT32_MAX, FIRST_SLOTS = 1 << 10, VERTEX_WORDS = 6 };

bool draft_init(struct draft *draft, struct inventory *inventory) {
    *draft = (struct draft){.inventory = inventory,
                            .limits = inventory->limits,
                            .error = inventory->error,
                            .up = {0, 1, 0}};
    struct draft_material plain = draft_material_named("", 0);
    return draft_add_material(draft, &plain, &draft->material);
}

void draft_finish(struct draft *draft) {
    free(draft->vertices.items);
    free(draft->triangles.items);
    free(draft->edge_ends.items);
    free(draft->patches.items);
    free(draft->materials.items);
    free(draft->parts.items);
    free(draft->polygon.items);
    free(draft->shared.slots);
}

bool draft_expect_triangles(struct draft *draft, uint64_t count) {
    uint64_t total = draft->triangles.count + count;
    if (!limits_check_triangles(draft->limits, total, draft->error))
        return false;
    if (total > MAX_ITEMS)
        return error_no_memory(draft->error);
    return RESERVE(draft->triangles, count, draft->error);
}

bool draft_add_vertex(struct draft *draft, const struct draft_vertex *vertex, uint32_t *index) {
    *index = (uint32_t)draft->vertices.count;
    if (*index == MAX_ITEMS)
        return error_no_memory(draft->error);
    return APPEND(draft->vertices, *vertex, draft->error);
}

_Static_assert(sizeof(struct draft_vertex) == VERTEX_WORDS * sizeof(uint64_t), "no padding");

static uint64_t word_of(const struct draft_vertex *vertex, size_t i) {
    uint64_t word;
    memcpy(&word, (const char *)vertex + i * sizeof word, sizeof word);
    return word;
}

static bool same_bits(const struct draft_vertex *a, const struct draft_vertex *b) {
    uint64_t difference = 0;
    for (size_t i = 0; i < VERTEX_WORDS; i++)
        difference |= word_of(a, i) ^ word_of(b, i);
    return !difference;
}

static uint32_t hash_bits(const struct draft_vertex *vertex) {
    static const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t sum = 0, factor = golden_ratio;
    for (size_t i = 0; i < VERTEX_WORDS; i++, factor *= golden_ratio)
        sum += (word_of(vertex, i) ^ word_of(vertex, i) >> 32) * factor;
    return (uint32_t)((sum ^ sum >> 29) * golden_ratio >> 32);
}

static bool grow_slots(struct draft *draft) {
    size_t capacity = draft->shared.capacity ? 2 * draft->shared.capacity : FIRST_SLOTS;
    /* A closed surface has half as many vertices as the triangles it has announced. */
    while (capacity < draft->triangles.capacity)
        capacity *= 2;
    uint64_t *slots = calloc(capacity, sizeof *slots);
    if (!slots)
        return error_no_memory(draft->error);
    for (size_t i = 0; i < draft->shared.capacity; i++) {
        uint64_t slot = draft->shared.slots[i];
        if (!slot)
            continue;
        size_t at = slot >> 32;
        while (slots[at &= capacity - 1])
            at++;
        slots[at] = slot;
    }
    free(draft->shared.slots);
    draft->shared.slots = slots;
    draft->shared.capacity = capacity;
    return true;
}

static bool find_or_add(struct draft *draft, const struct draft_vertex *vertex, uint64_t hash,
                        uint32_t *index) {
    uint64_t *slots = draft->shared.slots;
    size_t at = hash;
    for (; slots[at &= draft->shared.capacity - 1]; at++) {
        *index = (uint32_t)slots[at] - 1;
        if (slots[at] >> 32 == hash && same_bits(&draft->vertices.items[*index], vertex))
            return true;
    }
    if (!draft_add_vertex(draft, vertex, index))
        return false;
    slots[at] = hash << 32 | (*index + 1);
    draft->shared.count++;
    return true;
}

bool draft_share_vertices(struct draft *draft, const struct draft_vertex *vertices, size_t count,
                          uint32_t *indices) {
    while (draft->shared.count + count > draft->shared.capacity / 4 * 3)
        if (!grow_slots(draft))
            return false;
    /* The table outgrows the caches, so all the slots are sent for before any is read. */
    for (size_t i = 0; i < count; i++) {
        indices[i] = hash_bits(&vertices[i]);
        __builtin_prefetch(&draft->shared.slots[indices[i] & (draft->shared.capacity - 1)]);
    }
    for (size_t i = 0; i < count; i++)
        if (!find_or_add(draft, &vertices[i], indices[i], &indices[i]))
            return false;
    return true;
}

bool draft_share_vertex(struct draft *draft, const struct draft_vertex *vertex, uint32_t *index) {
    return draft_share_vertices(draft, vertex, 1, index);
}

bool draft_add_triangle(struct draft *draft, const uint32_t corners[3]) {
    size_t count = draft->triangles.count;
    if ((count == draft->triangles.capacity || count >= draft->limits->max_triangles) &&
        !draft_expect_triangles(draft, 1))
        return false;
    bool swap = draft->mirrored;
    draft->triangles.items[draft->triangles.count++] = (struct draft_triangle){
        {corners[0], corners[1 + swap], corners[2 - swap]}, draft->material, draft->part};
    return true;
}

bool draft_add_edge(struct draft *draft, uint32_t from, uint32_t to) {
    if (draft->edge_ends.count / 2 >= draft->limits->max_triangles)
        return error_set(draft->error, ERROR_TOO_LARGE,
                         "The model has more than %" PRIu64
                         " line segments; simplify it or raise --max-triangles.",
                         draft->limits->max_triangles);
    return APPEND(draft->edge_ends, from, draft->error) &&
           APPEND(draft->edge_ends, to, draft->error);
}

bool draft_add_corner(struct draft *draft, uint32_t vertex) {
    size_t count = draft->polygon.count;
    return (count < 3 || limits_check_triangles(draft->limits, count - 1, draft->error)) &&
           APPEND(draft->polygon, vertex, draft->error);
}

bool draft_paint_polygon(struct draft *draft, const uint8_t color[4]) {
    for (size_t i = 0; i < draft->polygon.count; i++) {
        struct draft_vertex vertex = draft->vertices.items[draft->polygon.items[i]];
        memcpy(vertex.color, color, sizeof vertex.color);
        if (!draft_share_vertex(draft, &vertex, &draft->polygon.items[i]))
            return false;
    }
    return true;
}

static bool emit_triangle(void *draft, const uint32_t triangle[3]) {
    return draft_add_triangle(draft, triangle);
}

bool draft_close_polygon(struct draft *draft) {
    size_t count = draft->polygon.count;
    draft->polygon.count = 0;
    if (count <= 3)
        return count < 3 || draft_add_triangle(draft, draft->polygon.items);
    if (!draft_expect_triangles(draft, count - 2))
        return false;
    const struct polygon polygon = {draft->vertices.items, draft->polygon.items, count,
                                    emit_triangle, draft};
    return polygon_triangulate(&polygon, draft->error);
}

struct draft_material draft_material_named(const char *name, size_t size) {
    struct draft_material result = {.material = material_plain(""), .backdrop = COLOR_UNSET};
    text_copy_name(result.material.name, NAME_SIZE, name, size);
    result.material.alpha_mode = ALPHA_BLEND;
    return result;
}

bool draft_add_material(struct draft *draft, const struct draft_material *material,
                        uint32_t *index) {
    *index = PLAIN_MATERIAL;
    if (draft->materials.count == MAX_FILE_MATERIALS) {
        warnings_add(&draft->warnings, "Only the first %d materials are used.", MAX_FILE_MATERIALS);
        return true;
    }
    *index = (uint32_t)draft->materials.count;
    return APPEND(draft->materials, *material, draft->error);
}

bool draft_begin_part(struct draft *draft, const char *name, size_t size) {
    struct part part = {""};
    /* Triangles that came before any part have one of their own. */
    if (!draft->parts.count && draft->triangles.count && !APPEND(draft->parts, part, draft->error))
        return false;
    text_copy_name(part.name, sizeof part.name, name, size);
    if (draft->parts.count < MAX_FILE_PARTS && !APPEND(draft->parts, part, draft->error))
        return false;
    draft->part = (uint32_t)draft->parts.count - 1;
    return true;
}

void draft_skip_points(struct draft *draft, uint64_t count) {
    draft->points_skipped += count;
    if (count)
        warnings_add(&draft->warnings, "The file's loose points and curves are not drawn.");
}
