#include "renderer/import/formats/gltf/gltf_mesh.h"

#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/formats/gltf/gltf_data.h"
#include "renderer/import/formats/gltf/gltf_draco.h"
#include "renderer/import/formats/gltf/gltf_json.h"
#include "renderer/import/formats/gltf/gltf_material.h"

enum { MODE_LINES = 1, MODE_LOOP, MODE_LINE_STRIP, MODE_TRIANGLES, MODE_STRIP, MODE_FAN };

struct morph {
    struct gltf_accessor positions, normals;
    double weight;
};

/* A primitive on its way into the builder. */
struct copy {
    struct gltf *gltf;
    const struct gltf_pose *pose;
    struct placement placement;
    struct gltf_primitive primitive;
    struct gltf_material material;
    GROWING(struct morph) morphs;
    uint32_t *added; /* each vertex's index in the builder plus one; 0 until a triangle uses it */
};

static size_t mode_of(const json_t *primitive) {
    const json_t *mode = gltf_member(primitive, "mode");
    return mode ? gltf_whole(mode) : MODE_TRIANGLES;
}

static size_t triangles_in(size_t mode, size_t corners) {
    if (mode == MODE_TRIANGLES)
        return corners / 3;
    return (mode == MODE_STRIP || mode == MODE_FAN) && corners > 2 ? corners - 2 : 0;
}

static size_t elements_in(size_t mode, size_t corners) {
    if (mode < MODE_LINES || mode >= MODE_TRIANGLES)
        return triangles_in(mode, corners);
    return mode == MODE_LINES ? corners / 2
                              : corners - (corners && (mode == MODE_LINE_STRIP || corners < 3));
}

uint64_t gltf_count_triangles(const struct gltf *gltf, const json_t *mesh) {
    const json_t *primitives = gltf_member(mesh, "primitives");
    uint64_t total = 0;
    for (size_t i = 0; i < json_array_size(primitives); i++) {
        const json_t *primitive = json_array_get(primitives, i);
        const json_t *indices = gltf_member(primitive, "indices");
        const json_t *corners = indices ? indices : gltf_member(primitive, "attributes.POSITION");
        total += elements_in(mode_of(primitive), gltf_declared_count(gltf, corners));
    }
    return total;
}

static bool load_attributes(struct copy *copy, const json_t *primitive) {
    struct gltf *gltf = copy->gltf;
    const json_t *attributes = gltf_member(primitive, "attributes");
    char uv[32];
    snprintf(uv, sizeof uv, "TEXCOORD_%d", copy->material.uv_set);
    const char *const names[GLTF_ATTRIBUTE_COUNT] = {
        "POSITION", "NORMAL",   gltf_member(attributes, uv) ? uv : "TEXCOORD_0",
        "COLOR_0",  "JOINTS_0", "WEIGHTS_0",
        "JOINTS_1", "WEIGHTS_1"};
    bool loaded =
        gltf_member(primitive, "extensions.KHR_draco_mesh_compression")
            ? gltf_load_draco(gltf, primitive, names, &copy->primitive)
            : gltf_load_accessor(gltf, gltf_member(primitive, "indices"), &copy->primitive.indices);
    for (int i = 0; loaded && i < GLTF_ATTRIBUTE_COUNT; i++)
        if (!copy->primitive.attributes[i].data)
            loaded = gltf_load_accessor(gltf, gltf_member(attributes, names[i]),
                                        &copy->primitive.attributes[i]);
    return loaded;
}

static bool load_morphs(struct copy *copy, const json_t *targets) {
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *target = json_array_get(targets, i);
        struct morph morph = {.weight =
                                  json_number_value(json_array_get(copy->pose->morph_weights, i))};
        if (morph.weight != 0 &&
            !(gltf_load_accessor(copy->gltf, gltf_member(target, "POSITION"), &morph.positions) &&
              gltf_load_accessor(copy->gltf, gltf_member(target, "NORMAL"), &morph.normals) &&
              APPEND(copy->morphs, morph, copy->gltf->builder->error)))
            return false;
    }
    return true;
}

static void read_shape(const struct copy *copy, size_t index, struct builder_vertex *vertex) {
    double normal[3] = {0};
    gltf_read(&copy->primitive.attributes[GLTF_POSITION], index, vertex->position, 3);
    gltf_read(&copy->primitive.attributes[GLTF_NORMAL], index, normal, 3);
    for (size_t i = 0; i < copy->morphs.count; i++) {
        const struct morph *morph = &copy->morphs.items[i];
        double shift[3] = {0}, tilt[3] = {0};
        gltf_read(&morph->positions, index, shift, 3);
        gltf_read(&morph->normals, index, tilt, 3);
        for (int k = 0; k < 3; k++) {
            vertex->position[k] += morph->weight * shift[k];
            normal[k] += morph->weight * tilt[k];
        }
    }
    for (int k = 0; k < 3; k++)
        vertex->normal[k] = (float)normal[k];
}

static void read_color_and_uv(const struct copy *copy, size_t index,
                              struct builder_vertex *vertex) {
    const struct gltf_accessor *attributes = copy->primitive.attributes;
    if (attributes[GLTF_UV].data) {
        double uv[2] = {0};
        gltf_read(&attributes[GLTF_UV], index, uv, 2);
        for (int k = 0; k < 2; k++) {
            const double *row = copy->material.uv_transform[k];
            vertex->uv[k] = (float)(row[0] * uv[0] + row[1] * uv[1] + row[2]);
        }
    }
    if (attributes[GLTF_COLOR].data) {
        struct gltf_accessor colors = attributes[GLTF_COLOR];
        double linear[4] = {1, 1, 1, 1};
        colors.normalized |= colors.type != SCALAR_FLOAT; /* some exporters forget to say so */
        gltf_read(&colors, index, linear, 4);
        for (int k = 0; k < 4; k++)
            vertex->color[k] = fraction_to_byte(k < 3 ? gltf_linear_to_srgb(linear[k]) : linear[k]);
    }
}

static struct affine skin_matrix(const struct copy *copy, size_t index) {
    struct matrix_blend blend = {0};
    for (int set = GLTF_JOINTS; set <= GLTF_MORE_JOINTS; set += GLTF_MORE_JOINTS - GLTF_JOINTS) {
        double joints[4] = {0}, weights[4] = {0};
        gltf_read(&copy->primitive.attributes[set], index, joints, 4);
        gltf_read(&copy->primitive.attributes[set + GLTF_WEIGHTS - GLTF_JOINTS], index, weights, 4);
        for (int k = 0; k < 4; k++)
            if (joints[k] >= 0 && joints[k] < (double)copy->pose->joint_count)
                matrix_blend_add(&blend, &copy->pose->joints[(size_t)joints[k]], weights[k]);
    }
    return matrix_blend_mean(&blend, &copy->pose->matrix);
}

static bool add_vertex(struct copy *copy, size_t index, uint32_t *added) {
    struct builder_vertex vertex = PLAIN_VERTEX;
    read_shape(copy, index, &vertex);
    read_color_and_uv(copy, index, &vertex);
    if (copy->pose->joint_count) {
        struct affine skinned = skin_matrix(copy, index);
        copy->placement = placement_of(&skinned);
    }
    placement_apply(&copy->placement, &vertex);
    return builder_add_vertex(copy->gltf->builder, &vertex, added);
}

static bool add_corner(struct copy *copy, size_t corner, uint32_t *added) {
    size_t vertex_count = copy->primitive.attributes[GLTF_POSITION].count;
    double number = (double)corner;
    gltf_read(&copy->primitive.indices, corner, &number, 1);
    if (!(number >= 0 && number < (double)vertex_count))
        return gltf_fail(copy->gltf, "has a triangle or line that refers to vertex %.10g, of %zu",
                         number, vertex_count);
    uint32_t *known = &copy->added[(size_t)number];
    *added = *known - 1;
    if (!*known && !add_vertex(copy, (size_t)number, added))
        return false;
    *known = *added + 1;
    return true;
}

static bool add_lines(struct copy *copy, size_t mode, size_t corners) {
    for (size_t i = 0; i < elements_in(mode, corners); i++) {
        size_t first = mode == MODE_LINES ? 2 * i : i;
        uint32_t from = 0, to = 0;
        if (!add_corner(copy, first, &from) || !add_corner(copy, (first + 1) % corners, &to) ||
            !builder_add_edge(copy->gltf->builder, from, to))
            return false;
    }
    return true;
}

static bool add_triangles(struct copy *copy, size_t mode, size_t count) {
    struct model_builder *builder = copy->gltf->builder;
    builder->material = copy->material.index;
    for (size_t i = 0; i < count; i++) {
        const size_t list[] = {3 * i, 3 * i + 1, 3 * i + 2}, fan[] = {0, i + 1, i + 2},
                     strip[] = {i, i + 1 + i % 2, i + 2 - i % 2};
        const size_t *corners = mode == MODE_FAN ? fan : mode == MODE_STRIP ? strip : list;
        uint32_t added[3] = {0};
        for (int k = 0; k < 3; k++)
            if (!add_corner(copy, corners[k], &added[k]))
                return false;
        builder->mirrored = copy->placement.mirrored;
        if (!builder_add_triangle(builder, added))
            return false;
    }
    return true;
}

static bool add_elements(struct copy *copy, size_t mode) {
    size_t vertices = copy->primitive.attributes[GLTF_POSITION].count,
           corners = copy->primitive.indices.data ? copy->primitive.indices.count : vertices;
    if (!vertices || !corners)
        return true;
    copy->added = calloc(vertices, sizeof *copy->added);
    if (!copy->added)
        return error_no_memory(copy->gltf->builder->error);
    return mode < MODE_TRIANGLES ? add_lines(copy, mode, corners)
                                 : add_triangles(copy, mode, triangles_in(mode, corners));
}

static bool add_primitive(struct gltf *gltf, const json_t *primitive,
                          const struct gltf_pose *pose) {
    size_t mode = mode_of(primitive);
    if (mode < MODE_LINES || mode > MODE_FAN) {
        builder_skip_points(
            gltf->builder,
            gltf_declared_count(gltf, gltf_member(primitive, "attributes.POSITION")));
        return true;
    }
    struct copy copy = {.gltf = gltf, .pose = pose, .placement = placement_of(&pose->matrix)};
    bool added = gltf_load_material(gltf, gltf_member(primitive, "material"), &copy.material) &&
                 load_attributes(&copy, primitive) &&
                 load_morphs(&copy, gltf_member(primitive, "targets")) && add_elements(&copy, mode);
    free(copy.morphs.items);
    free(copy.added);
    return added;
}

bool gltf_add_mesh(struct gltf *gltf, const json_t *mesh, const struct gltf_pose *pose) {
    const json_t *primitives = gltf_member(mesh, "primitives");
    for (size_t i = 0; i < json_array_size(primitives); i++)
        if (!add_primitive(gltf, json_array_get(primitives, i), pose))
            return false;
    return true;
}
