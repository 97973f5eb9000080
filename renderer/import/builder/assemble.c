#include "renderer/import/builder/assemble.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/import/builder/appearance.h"
#include "renderer/import/builder/strays.h"

/* Nearer the origin than this many times its size, a model keeps its coordinates bit for bit. */
enum { SIZES_TO_FAR = 4 };

/* Which attributes the vertices in use have, and their bounds. */
struct vertex_survey {
    double min[3], max[3];
    bool normals, uvs, colors;
    bool not_black, not_clear;
};

/* Turns marks into new indices, in place, each plus one. Returns how many were marked. */
static uint32_t number_marked(uint32_t *marks, size_t count) {
    uint32_t marked = 0;
    for (size_t i = 0; i < count; i++)
        marks[i] = marks[i] ? ++marked : 0;
    return marked;
}

static void survey_vertex(struct vertex_survey *survey, const struct builder_vertex *vertex) {
    const double *position = vertex->position;
    if (isfinite(position[0] + position[1] + position[2])) {
        for (int k = 0; k < 3; k++) {
            survey->min[k] = position[k] < survey->min[k] ? position[k] : survey->min[k];
            survey->max[k] = position[k] > survey->max[k] ? position[k] : survey->max[k];
        }
    }
    const uint8_t *color = vertex->color;
    survey->normals |= vertex->normal[0] != 0 || vertex->normal[1] != 0 || vertex->normal[2] != 0;
    survey->uvs |= vertex->uv[0] != 0 || vertex->uv[1] != 0;
    survey->colors |= (color[0] & color[1] & color[2] & color[3]) != 255;
    survey->not_black |= (color[0] | color[1] | color[2]) != 0;
    survey->not_clear |= color[3] != 0;
}

static void choose_origin(const struct vertex_survey *survey, double origin[3]) {
    double size = 0;
    for (int k = 0; k < 3; k++)
        size = fmax(size, survey->max[k] - survey->min[k]);
    for (int k = 0; k < 3; k++) {
        double centre = survey->min[k] / 2 + survey->max[k] / 2;
        origin[k] = fabs(centre) > SIZES_TO_FAR * size ? centre : 0;
    }
}

static void copy_vertex(struct model *model, size_t at, const struct builder_vertex *vertex,
                        bool has_alpha) {
    for (int k = 0; k < 3; k++)
        model->positions[3 * at + k] = (float)(vertex->position[k] - model->origin[k]);
    if (model->normals) {
        bool finite = isfinite(vertex->normal[0] + vertex->normal[1] + vertex->normal[2]);
        for (int k = 0; k < 3; k++)
            model->normals[3 * at + k] = finite ? vertex->normal[k] : 0;
    }
    for (int k = 0; model->uvs && k < 2; k++)
        model->uvs[2 * at + k] = isfinite(vertex->uv[k]) ? vertex->uv[k] : 0;
    if (model->colors) {
        memcpy(&model->colors[4 * at], vertex->color, 3);
        model->colors[4 * at + 3] = has_alpha ? vertex->color[3] : 255;
    }
}

static bool copy_vertices(const struct model_builder *builder, const uint32_t *numbers,
                          struct model *model) {
    struct vertex_survey survey = {.min = {INFINITY, INFINITY, INFINITY},
                                   .max = {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < builder->vertices.count; i++)
        if (numbers[i])
            survey_vertex(&survey, &builder->vertices.items[i]);
    choose_origin(&survey, model->origin);
    /* Exporters fill unused colour or alpha with zeros. */
    bool colors = survey.colors && (survey.not_black || builder->keep_black_colors);
    size_t count = model->vertex_count;
    if (!(model->positions = reallocarray(NULL, count, 3 * sizeof(float))) ||
        (survey.normals && !(model->normals = reallocarray(NULL, count, 3 * sizeof(float)))) ||
        (survey.uvs && !(model->uvs = reallocarray(NULL, count, 2 * sizeof(float)))) ||
        (colors && !(model->colors = reallocarray(NULL, count, 4))))
        return false;
    for (size_t i = 0; i < builder->vertices.count; i++)
        if (numbers[i])
            copy_vertex(model, numbers[i] - 1, &builder->vertices.items[i], survey.not_clear);
    return true;
}

static bool copy_vertex_faces(const struct model_builder *builder, const uint32_t *numbers,
                              struct model *model) {
    if (!builder->vertex_faces.count)
        return true;
    model->vertex_faces = calloc(model->vertex_count, sizeof *model->vertex_faces);
    for (size_t i = 0; model->vertex_faces && i < builder->vertex_faces.count; i++)
        if (numbers[i])
            model->vertex_faces[numbers[i] - 1] = builder->vertex_faces.items[i];
    return model->vertex_faces != NULL;
}

static bool copy_indices(struct model_builder *builder, const uint32_t *numbers,
                         struct model *model) {
    model->indices = reallocarray(NULL, model->triangle_count, 3 * sizeof *model->indices);
    if (!model->indices)
        return false;
    for (size_t i = 0; i < model->triangle_count; i++)
        for (int k = 0; k < 3; k++)
            model->indices[3 * i + k] = numbers[builder->triangles.items[i].corners[k]] - 1;
    model->edge_count = (uint32_t)(builder->edge_ends.count / 2);
    model->edges = builder->edge_ends.items;
    for (size_t i = 0; i < builder->edge_ends.count; i++)
        model->edges[i] = numbers[model->edges[i]] - 1;
    builder->edge_ends.items = NULL;
    return true;
}

/* OBJ files often list the lines of all their parts at the end. */
static bool give_lines_to_their_faces(struct model_builder *builder) {
    if (!builder->edge_parts.count)
        return true;
    uint32_t *owners = calloc(builder->vertices.count, sizeof *owners);
    if (!owners)
        return false;
    for (size_t i = 0; i < builder->triangles.count; i++)
        for (int k = 0; k < 3; k++)
            owners[builder->triangles.items[i].corners[k]] = builder->triangles.items[i].part + 1;
    for (size_t i = 0; i < builder->edge_parts.count; i++)
        if (owners[builder->edge_ends.items[2 * i]])
            builder->edge_parts.items[i] = owners[builder->edge_ends.items[2 * i]] - 1;
    free(owners);
    return true;
}

static bool copy_geometry(struct model_builder *builder, struct model *model) {
    uint32_t *numbers = calloc(builder->vertices.count, sizeof *numbers);
    if (!numbers)
        return false;
    for (size_t i = 0; i < builder->triangles.count; i++)
        for (int k = 0; k < 3; k++)
            numbers[builder->triangles.items[i].corners[k]] = 1;
    for (size_t i = 0; i < builder->edge_ends.count; i++)
        numbers[builder->edge_ends.items[i]] = 1;
    model->vertex_count = number_marked(numbers, builder->vertices.count);
    model->triangle_count = (uint32_t)builder->triangles.count;
    bool copied = copy_vertices(builder, numbers, model) &&
                  copy_vertex_faces(builder, numbers, model) &&
                  copy_indices(builder, numbers, model);
    free(numbers);
    return copied;
}

/* A triangle's material or part, by the field's offset. */
static uint32_t label_of(const struct model_builder *builder, size_t triangle, size_t field) {
    uint32_t label;
    memcpy(&label, (const char *)&builder->triangles.items[triangle] + field, sizeof label);
    return label;
}

/* A part that has lines stays too, and so does a copy. */
static void renumber_parts(const struct model_builder *builder, uint32_t *numbers) {
    struct part *parts = builder->parts.items;
    size_t count = builder->parts.count;
    for (size_t i = 0; i < builder->edge_parts.count; i++)
        numbers[builder->edge_parts.items[i]] = 1;
    for (size_t i = 0; i < count; i++)
        numbers[i] |= parts[i].instance_of != 0;
    number_marked(numbers, count);
    for (size_t i = 0; i < count; i++)
        parts[i].instance_of = parts[i].instance_of ? numbers[parts[i].instance_of - 1] : 0;
    for (size_t i = 0; i < builder->edge_parts.count; i++)
        builder->edge_parts.items[i] = numbers[builder->edge_parts.items[i]] - 1;
    for (size_t i = 0; i < builder->exact.count; i++)
        builder->exact.items[i].part = numbers[builder->exact.items[i].part] - 1;
}

/* Compacts the `items` that some triangle uses, and gives each triangle's place among them. */
static bool keep_used(const struct model_builder *builder, size_t field, void *items,
                      size_t item_size, size_t *count, uint32_t **labels) {
    if (*count <= 1)
        return true;
    uint32_t *numbers = calloc(*count, sizeof *numbers);
    if (!numbers)
        return false;
    for (size_t i = 0; i < builder->triangles.count; i++)
        numbers[label_of(builder, i, field)] = 1;
    if (items == builder->parts.items)
        renumber_parts(builder, numbers);
    uint32_t used = number_marked(numbers, *count);
    for (size_t i = 0; i < *count; i++)
        if (numbers[i])
            memmove((char *)items + (numbers[i] - 1) * item_size, (char *)items + i * item_size,
                    item_size);
    *count = used;
    *labels = used > 1 ? reallocarray(NULL, builder->triangles.count, sizeof **labels) : NULL;
    for (size_t i = 0; *labels && i < builder->triangles.count; i++)
        (*labels)[i] = numbers[label_of(builder, i, field)] - 1;
    free(numbers);
    return used <= 1 || *labels;
}

/* Keeps the sub-assemblies that hold one of the model's parts, however deep. */
static bool move_assemblies(struct model_builder *builder, struct model *model) {
    struct assembly *assemblies = builder->assemblies.items;
    size_t count = builder->assemblies.count;
    uint32_t *numbers = calloc(count + 1, sizeof *numbers);
    if (!numbers)
        return error_no_memory(builder->error);
    for (uint32_t i = 0; i < model->part_count; i++)
        for (uint32_t at = model->parts[i].parent; at && !numbers[at];
             at = assemblies[at - 1].parent)
            numbers[at] = 1;
    model->assembly_count = number_marked(numbers, count + 1);
    for (size_t i = 0; i < count; i++) {
        assemblies[i].parent = numbers[assemblies[i].parent];
        if (numbers[i + 1])
            assemblies[numbers[i + 1] - 1] = assemblies[i];
    }
    for (uint32_t i = 0; i < model->part_count; i++)
        model->parts[i].parent = numbers[model->parts[i].parent];
    model->assemblies = assemblies;
    builder->assemblies.items = NULL;
    free(numbers);
    return true;
}

/* The model's positions are measured from its origin, and so must the transform's be. */
static void take_from_origin(struct affine *transform, struct point origin) {
    struct point offset = point_sub(affine_apply(transform, origin), origin);
    for (int i = 0; i < 3; i++)
        transform->rows[i][3] = point_component(offset, i);
}

/* Those of parts that were dropped go too. Only hidden faces could make them outnumber the corners.
 */
static void move_exact_shapes(struct model_builder *builder, struct model *model) {
    model->exact = builder->exact.items;
    builder->exact.items = NULL;
    for (size_t i = 0; i < builder->exact.count &&
                       model->exact_count / 3 < model->triangle_count + model->edge_count / 2;
         i++) {
        struct exact_shape shape = model->exact[i];
        shape.origin = point_sub(shape.origin, point_of(model->origin));
        if (shape.part != UINT32_MAX)
            model->exact[model->exact_count++] = shape;
    }
}

static bool assemble_triangles(struct model_builder *builder, struct model *model) {
    if (!remove_strays(builder) || !give_lines_to_their_faces(builder) ||
        !copy_geometry(builder, model) ||
        !keep_used(builder, offsetof(struct builder_triangle, part), builder->parts.items,
                   sizeof(struct part), &builder->parts.count, &model->triangle_parts) ||
        !keep_used(builder, offsetof(struct builder_triangle, material), builder->materials.items,
                   sizeof(struct builder_material), &builder->materials.count,
                   &model->triangle_materials))
        return error_no_memory(builder->error);
    model->part_count = (uint32_t)builder->parts.count;
    model->parts = builder->parts.items;
    builder->parts.items = NULL;
    if (model->part_count > 1) {
        model->edge_parts = builder->edge_parts.items;
        builder->edge_parts.items = NULL;
    }
    for (uint32_t i = 0; i < model->part_count; i++)
        if (model->parts[i].instance_of)
            take_from_origin(&model->parts[i].transform, point_of(model->origin));
    move_exact_shapes(builder, model);
    if (!model_count_copies(model))
        return error_no_memory(builder->error);
    return move_assemblies(builder, model) && appearance_resolve(builder, model);
}

static bool assemble_contents(struct model_builder *builder, struct model *model) {
    if (builder->triangles.count || builder->edge_ends.count)
        return assemble_triangles(builder, model);
    if (builder->patches.count) {
        model->patch_count = (uint32_t)builder->patches.count;
        model->patches = builder->patches.items;
        builder->patches.items = NULL;
        return true;
    }
    uint64_t points = builder->vertices.count + builder->points_skipped;
    if (points)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The file has %" PRIu64 " points and no faces: it is a point cloud or "
                         "curves, or is truncated. Inkpot draws surfaces; make a mesh of it "
                         "first, as MeshLab's Poisson reconstruction does.",
                         points);
    return error_set(builder->error, ERROR_BAD_MODEL,
                     "The file holds no triangles to draw; export it again with its meshes "
                     "selected and visible.");
}

struct model *assemble_model(struct model_builder *builder, const char *format) {
    struct model *model = model_create(format);
    if (!model) {
        error_no_memory(builder->error);
        return NULL;
    }
    if (!assemble_contents(builder, model)) {
        model_destroy(model);
        return NULL;
    }
    memcpy(model->up, builder->up, sizeof model->up);
    model->unit = builder->unit > 0 && isfinite(builder->unit) ? builder->unit : 0;
    model->exact_normals = builder->exact_normals;
    model->plate_count = builder->plate_count;
    model->body_count = builder->body_count;
    model->unsound_body_count = builder->unsound_body_count;
    model->warnings = builder->warnings;
    return model;
}
