#include "renderer/import/process/reply.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory.h"
#include "renderer/base/text/text.h"
#include "renderer/geometry/tessellate.h"
#include "renderer/import/decode/decode.h"
#include "renderer/import/input/caps.h"

/* A reply is an error code, then the error's detail or, after ERROR_NONE, the result. */

/* In place of a code, this plus a percentage reports progress, and another code follows. */
enum { PROGRESS_CODE = 1000 };
/* Likewise, a question for OpenCASCADE follows this, and the child waits for the answer. */
enum { QUESTION_CODE = 2000 };

enum array {
    POSITIONS,
    NORMALS,
    UVS,
    COLORS,
    INDICES,
    TRIANGLE_MATERIALS,
    TRIANGLE_PARTS,
    EDGES,
    EDGE_PARTS,
    PATCHES,
    MATERIALS,
    PARTS,
    ASSEMBLIES,
    VERTEX_FACES,
    EXACT_SHAPES,
    ARRAY_COUNT
};

enum {
    OPTIONAL_ARRAYS = 1 << NORMALS | 1 << UVS | 1 << COLORS | 1 << TRIANGLE_MATERIALS |
                      1 << TRIANGLE_PARTS | 1 << VERTEX_FACES | 1 << EDGE_PARTS
};

/* Followed by the warnings, the arrays it marks as present, and the textures. */
struct model_header {
    char format[16];
    double origin[3], up[3], unit;
    uint32_t vertices, triangles, edges, patches, materials, parts, textures, warnings;
    uint32_t assemblies, exact_normals, bodies, unsound_bodies;
    uint32_t plates, exact_shapes;
    uint64_t arrays_present;
};

struct array_view {
    void *member; /* the address of the model's pointer */
    size_t size;
};

static struct array_view view_array(struct model *model, enum array array) {
    size_t vertices = model->vertex_count, triangles = model->triangle_count;
    const struct array_view views[ARRAY_COUNT] = {
        [POSITIONS] = {&model->positions, vertices * 3 * sizeof(float)},
        [NORMALS] = {&model->normals, vertices * 3 * sizeof(float)},
        [UVS] = {&model->uvs, vertices * 2 * sizeof(float)},
        [COLORS] = {&model->colors, vertices * 4},
        [INDICES] = {&model->indices, triangles * 3 * sizeof(uint32_t)},
        [TRIANGLE_MATERIALS] = {&model->triangle_materials, triangles * sizeof(uint32_t)},
        [TRIANGLE_PARTS] = {&model->triangle_parts, triangles * sizeof(uint32_t)},
        [EDGES] = {&model->edges, (size_t)model->edge_count * 2 * sizeof(uint32_t)},
        [EDGE_PARTS] = {&model->edge_parts, model->edge_count * sizeof(uint32_t)},
        [PATCHES] = {&model->patches, model->patch_count * sizeof(struct patch)},
        [MATERIALS] = {&model->materials, model->material_count * sizeof(struct material)},
        [PARTS] = {&model->parts, model->part_count * sizeof(struct part)},
        [ASSEMBLIES] = {&model->assemblies, model->assembly_count * sizeof(struct assembly)},
        [EXACT_SHAPES] = {&model->exact, model->exact_count * sizeof(struct exact_shape)},
        [VERTEX_FACES] = {&model->vertex_faces, vertices * sizeof(uint32_t)}};
    return views[array];
}

static void *items_of(struct array_view view) {
    void *items;
    memcpy(&items, view.member, sizeof items);
    return items;
}

static bool send_code(struct channel *channel, uint32_t code) {
    return channel_send(channel, &code, sizeof code);
}

static bool send_pixels(struct channel *channel, const struct image *image) {
    int32_t sides[2] = {image->width, image->height};
    return channel_send(channel, sides, sizeof sides) &&
           channel_send(channel, image->pixels, (size_t)4 * image->width * image->height);
}

bool reply_send_progress(struct channel *channel, int percent) {
    return send_code(channel, PROGRESS_CODE + (uint32_t)percent);
}

bool reply_send_question(struct channel *channel, const void *question, size_t size) {
    return send_code(channel, QUESTION_CODE) && channel_send_sized(channel, question, size);
}

bool reply_send_error(struct channel *channel, const struct error *error) {
    return send_code(channel, error->code) &&
           channel_send(channel, error->detail, sizeof error->detail);
}

bool reply_send_model(struct channel *channel, const struct model *model) {
    struct model viewed = *model;
    struct model_header header = {.unit = model->unit,
                                  .vertices = model->vertex_count,
                                  .triangles = model->triangle_count,
                                  .edges = model->edge_count,
                                  .patches = model->patch_count,
                                  .materials = model->material_count,
                                  .parts = model->part_count,
                                  .textures = model->texture_count,
                                  .warnings = model->warnings.count,
                                  .assemblies = model->assembly_count,
                                  .exact_normals = model->exact_normals,
                                  .bodies = model->body_count,
                                  .unsound_bodies = model->unsound_body_count,
                                  .plates = model->plate_count,
                                  .exact_shapes = model->exact_count};
    memcpy(header.format, model->format, sizeof header.format);
    memcpy(header.origin, model->origin, sizeof header.origin);
    memcpy(header.up, model->up, sizeof header.up);
    for (int i = 0; i < ARRAY_COUNT; i++)
        header.arrays_present |= items_of(view_array(&viewed, i)) ? 1U << i : 0;
    bool sent = send_code(channel, ERROR_NONE) && channel_send(channel, &header, sizeof header) &&
                channel_send(channel, model->warnings.text, model->warnings.count * WARNING_SIZE);
    for (int i = 0; sent && i < ARRAY_COUNT; i++) {
        struct array_view view = view_array(&viewed, i);
        sent = !items_of(view) || channel_send(channel, items_of(view), view.size);
    }
    for (uint32_t i = 0; sent && i < model->texture_count; i++)
        sent = send_pixels(channel, &model->textures[i]);
    return sent;
}

bool reply_send_image(struct channel *channel, const struct image *image) {
    return send_code(channel, ERROR_NONE) && send_pixels(channel, image);
}

bool reply_send_references(struct channel *channel, const struct references *references) {
    uint64_t size = references->size;
    return send_code(channel, ERROR_NONE) && channel_send(channel, &size, sizeof size) &&
           channel_send(channel, references->names, size);
}

static bool require(struct channel *channel, bool valid) {
    if (!valid)
        error_set(channel->error, ERROR_BAD_MODEL,
                  "The decoder gave a corrupt answer for this file, which is probably damaged; "
                  "export it again, or in another format.");
    return valid;
}

static bool receive_code(struct channel *channel, uint32_t *code) {
    while (channel_receive(channel, code, sizeof *code)) {
        if (*code == QUESTION_CODE && channel->relay) {
            if (!channel->relay(channel))
                return false;
        } else if (*code < PROGRESS_CODE || *code > PROGRESS_CODE + 100) {
            return true;
        } else if (channel->progress) {
            channel->progress->percent = (int)(*code - PROGRESS_CODE);
            channel->progress->converting = true;
        }
    }
    return false;
}

static bool receive_success(struct channel *channel) {
    uint32_t code;
    char detail[sizeof channel->error->detail];
    if (!receive_code(channel, &code))
        return false;
    if (code == ERROR_NONE)
        return true;
    bool expected = code == ERROR_BAD_MODEL || code == ERROR_UNKNOWN_FORMAT ||
                    code == ERROR_INVALID_VALUE || code == ERROR_TOO_LARGE ||
                    code == ERROR_INTERNAL || error_needs_library(code);
    if (require(channel, expected) && channel_receive(channel, detail, sizeof detail) &&
        require(channel, detail[0] != 0))
        error_set(channel->error, code, "%.*s", (int)sizeof detail - 1, detail);
    return false;
}

/* `member` is the address of a pointer, which owns the bytes even if they do not all arrive. */
static bool receive_allocated(struct channel *channel, void *member, size_t size) {
    void *bytes = malloc(size);
    memory_expect_use(bytes, size);
    memcpy(member, &bytes, sizeof bytes);
    return bytes ? channel_receive(channel, bytes, size) : error_no_memory(channel->error);
}

static bool receive_pixels(struct channel *channel, struct image *image, int64_t *pixels_left) {
    int32_t sides[2];
    if (!channel_receive(channel, sides, sizeof sides) ||
        !require(channel, sides[0] > 0 && sides[0] <= MAX_TEXTURE_SIDE && sides[1] > 0 &&
                              sides[1] <= MAX_TEXTURE_SIDE))
        return false;
    *image = (struct image){.width = sides[0], .height = sides[1]};
    *pixels_left -= sides[0] * sides[1];
    return require(channel, *pixels_left >= 0) &&
           receive_allocated(channel, &image->pixels, (size_t)4 * sides[0] * sides[1]);
}

static bool all_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static bool all_below(const uint32_t *values, size_t count, uint32_t bound) {
    bool past = false;
    for (size_t i = 0; values && i < count; i++)
        past |= values[i] >= bound;
    return !past;
}

static bool header_is_valid(const struct model_header *header, const struct limits *limits) {
    uint64_t corners = 3 * (uint64_t)header->triangles + 2 * (uint64_t)header->edges;
    double up = fabs(header->up[0]) + fabs(header->up[1]) + fabs(header->up[2]);
    return !corners != !header->patches && header->triangles <= limits->max_triangles &&
           header->patches <= limits->max_triangles && header->patches <= MAX_PATCHES &&
           header->edges <= limits->max_triangles && header->vertices <= corners &&
           header->exact_shapes <= corners && header->materials <= MAX_FILE_MATERIALS &&
           header->parts <= MAX_FILE_PARTS && header->textures <= header->materials &&
           header->warnings <= MAX_WARNINGS &&
           memchr(header->format, '\0', sizeof header->format) && all_finite(header->origin, 3) &&
           up == 1 && header->assemblies <= MAX_FILE_PARTS && header->unit >= 0 &&
           isfinite(header->unit);
}

/* False if the name is not terminated, or not UTF-8. */
static bool name_is_valid(const char name[NAME_SIZE]) {
    char repaired[NAME_SIZE];
    size_t size = strnlen(name, NAME_SIZE);
    text_copy_name(repaired, sizeof repaired, name, size);
    return size < NAME_SIZE && strcmp(repaired, name) == 0;
}

static bool is_fraction(float value) {
    return value >= 0 && value <= 1;
}

static bool material_is_valid(const struct material *material, uint32_t texture_count) {
    struct color color = material->color;
    return name_is_valid(material->name) &&
           (!color_is_set(color) || (is_fraction(color.r) && is_fraction(color.g) &&
                                     is_fraction(color.b) && is_fraction(color.a))) &&
           (material->texture == NO_TEXTURE || (uint32_t)material->texture < texture_count) &&
           (unsigned)material->wrap[0] <= WRAP_MIRROR &&
           (unsigned)material->wrap[1] <= WRAP_MIRROR &&
           (material->single_sided | material->nearest | material->texture_alone) <= 1 &&
           (unsigned)material->alpha_mode <= ALPHA_BLEND && is_fraction(material->alpha_cutoff);
}

static bool copy_is_valid(const struct model *model, uint32_t number) {
    const struct part *part = &model->parts[number];
    if (!part->instance_of)
        return true;
    bool valid = part->instance_of <= number && !model->parts[part->instance_of - 1].instance_of &&
                 isnormal(affine_determinant(&part->transform));
    for (int i = 0; i < 3; i++)
        valid &= all_finite(part->transform.rows[i], 4);
    return valid;
}

static bool model_is_valid(const struct model *model) {
    bool valid =
        all_below(model->indices, (size_t)3 * model->triangle_count, model->vertex_count) &&
        all_below(model->edges, (size_t)2 * model->edge_count, model->vertex_count) &&
        all_below(model->edge_parts, model->edge_count, model->part_count) &&
        all_below(model->triangle_materials, model->triangle_count, model->material_count) &&
        all_below(model->triangle_parts, model->triangle_count, model->part_count);
    for (uint32_t i = 0; valid && i < model->material_count; i++)
        valid = material_is_valid(&model->materials[i], model->texture_count);
    for (uint32_t i = 0; valid && i < model->part_count; i++)
        valid = name_is_valid(model->parts[i].name) && name_is_valid(model->parts[i].part_number) &&
                model->parts[i].parent <= model->assembly_count && copy_is_valid(model, i);
    for (uint32_t i = 0; valid && model->triangle_parts && i < model->triangle_count; i++)
        valid = !model->parts[model->triangle_parts[i]].instance_of;
    for (uint32_t i = 0; valid && model->part_count && i < model->edge_count; i++)
        valid = !model->parts[edge_part(model, i)].instance_of;
    for (uint32_t i = 0; valid && i < model->assembly_count; i++)
        valid = name_is_valid(model->assemblies[i].name) &&
                name_is_valid(model->assemblies[i].part_number) && model->assemblies[i].parent <= i;
    for (uint32_t i = 0; valid && i < model->exact_count; i++)
        valid = exact_shape_is_valid(&model->exact[i]) &&
                (!model->exact[i].part || model->exact[i].part < model->part_count) &&
                (!i || model->exact[i - 1].part <= model->exact[i].part);
    for (uint32_t i = 0; valid && i < model->patch_count; i++) {
        const struct patch *patch = &model->patches[i];
        valid = patch->order == 2 || patch->order == 4;
        for (int point = 0; valid && point < patch->order * patch->order; point++)
            valid = all_finite(patch->points[point], 3);
    }
    return valid;
}

static bool receive_contents(struct channel *channel, const struct model_header *header,
                             struct model *model) {
    for (uint32_t i = 0; i < header->warnings; i++) {
        char warning[WARNING_SIZE];
        if (!channel_receive(channel, warning, sizeof warning))
            return false;
        warnings_add(&model->warnings, "%.*s", WARNING_SIZE - 1, warning);
    }
    for (int i = 0; i < ARRAY_COUNT; i++) {
        struct array_view view = view_array(model, i);
        bool present = header->arrays_present >> i & 1;
        if (view.size && !(present ? receive_allocated(channel, view.member, view.size)
                                   : require(channel, OPTIONAL_ARRAYS >> i & 1)))
            return false;
    }
    if (header->textures) {
        model->textures = calloc(header->textures, sizeof *model->textures);
        if (!model->textures)
            return error_no_memory(channel->error);
    }
    int64_t pixels_left = MAX_MODEL_TEXELS;
    for (uint32_t i = 0; i < header->textures; i++)
        if (!receive_pixels(channel, &model->textures[i], &pixels_left))
            return false;
    return true;
}

struct model *reply_receive_model(struct channel *channel) {
    struct model_header header;
    if (!receive_success(channel) || !channel_receive(channel, &header, sizeof header) ||
        !require(channel, header_is_valid(&header, channel->limits)))
        return NULL;
    struct model *model = model_create("");
    if (!model) {
        error_no_memory(channel->error);
        return NULL;
    }
    memcpy(model->format, header.format,
           strspn(header.format, "abcdefghijklmnopqrstuvwxyz0123456789"));
    memcpy(model->origin, header.origin, sizeof header.origin);
    memcpy(model->up, header.up, sizeof header.up);
    model->vertex_count = header.vertices;
    model->triangle_count = header.triangles;
    model->edge_count = header.edges;
    model->patch_count = header.patches;
    model->material_count = header.materials;
    model->part_count = header.parts;
    model->texture_count = header.textures;
    model->assembly_count = header.assemblies;
    model->unit = header.unit;
    model->body_count = header.bodies;
    model->unsound_body_count = header.unsound_bodies;
    model->plate_count = header.plates;
    model->exact_count = header.exact_shapes;
    model->exact_normals = header.exact_normals != 0;
    if (receive_contents(channel, &header, model) && require(channel, model_is_valid(model)) &&
        (model_count_copies(model) || error_no_memory(channel->error)) &&
        require(channel, model_placed_triangles(model) <= channel->limits->max_triangles))
        return model;
    model_destroy(model);
    return NULL;
}

bool reply_receive_image(struct channel *channel, struct image *image) {
    int64_t pixels_left = MAX_MODEL_TEXELS;
    *image = (struct image){0};
    if (receive_success(channel) && receive_pixels(channel, image, &pixels_left))
        return true;
    free(image->pixels);
    *image = (struct image){0};
    return false;
}

bool reply_receive_references(struct channel *channel, struct references *references) {
    uint64_t size;
    if (!receive_success(channel) || !channel_receive(channel, &size, sizeof size) ||
        !require(channel, size <= sizeof references->names) ||
        !channel_receive(channel, references->names, size))
        return false;
    references->size = size;
    return require(channel, !size || references->names[size - 1] == '\0');
}
