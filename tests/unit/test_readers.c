/* What the readers make of a file, where a picture would not show it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/math/vec.h"
#include "renderer/import/decode/decode.h"
#include "renderer/import/input/paths.h"
#include "tests/unit/unit.h"

static const struct limits limits = {1000, 1000, 100000, INFINITY, NULL};

static struct file text_file(const char *name, const char *text) {
    return (struct file){name, (const uint8_t *)text, strlen(text)};
}

static struct model *read_text(const char *text, const char *mtl) {
    struct file files[] = {text_file("model", text), text_file("a.mtl", mtl)};
    struct error error = {0};
    struct model *model = decode_model(&(struct file_set){files, 2}, NULL, &limits, &error);
    assert_string_equal(error.detail, "");
    return model;
}

static struct vec3 corner_of(const struct model *model, size_t corner) {
    const float *at = &model->positions[3 * model->indices[corner]];
    return (struct vec3){at[0], at[1], at[2]};
}

static float facing_z(const struct model *model, size_t triangle) {
    return triangle_cross(corner_of(model, 3 * triangle), corner_of(model, 3 * triangle + 1),
                          corner_of(model, 3 * triangle + 2))
               .z /
           2;
}

/* Triangles that all face the polygon's way and add up to its area cannot overlap or stray. */
static void assert_tiles(double (*points)[2], int count) {
    char text[8192], *end = text;
    double area = 0, covered = 0;
    for (int i = 0; i < count; i++) {
        const double *a = points[i], *b = points[(i + 1) % count];
        area += (a[0] * b[1] - a[1] * b[0]) / 2;
        end += sprintf(end, "v %.9g %.9g %.9g\n", a[0], a[1], a[0] / 4);
    }
    for (int i = 0; i < count; i++)
        end += sprintf(end, i ? " %d" : "f %d", i + 1);
    struct model *model = read_text(text, "");
    assert_int_equal(model->triangle_count, count - 2);
    for (size_t i = 0; i < model->triangle_count; i++) {
        assert_true(facing_z(model, i) * area > 0);
        covered += facing_z(model, i);
    }
    assert_float_equal(covered / area, 1, 1e-4);
    model_destroy(model);
}

static void random_concave_polygons_are_tiled(void **state) {
    (void)state;
    unsigned short seed[3] = {4, 5, 6};
    for (int trial = 0; trial < 400; trial++) {
        double points[64][2];
        int count = 4 + trial % 60;
        for (int i = 0; i < count; i++) {
            double angle = (trial % 7 < 3 ? -2 : 2) * M_PI * i / count,
                   radius = 0.1 + erand48(seed);
            points[i][0] = radius * cos(angle);
            points[i][1] = radius * sin(angle);
        }
        assert_tiles(points, count);
    }
}

static void holes_and_straight_corners_are_tiled_from_any_start(void **state) {
    (void)state;
    const double shapes[2][10][2] = {
        {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}},
        {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {3, 1}, {3, 2}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};
    for (int trial = 0; trial < 20; trial++) {
        double points[10][2];
        for (int i = 0; i < 10; i++)
            memcpy(points[i], shapes[trial / 10][(i + trial) % 10], sizeof points[i]);
        assert_tiles(points, 10);
    }
}

static void far_models_are_recentred_exactly(void **state) {
    (void)state;
    struct model *model = read_text("v 0 0 0\nv 5000000.001 -7e6 0\nv 5000000.003 -7e6 0\n"
                                    "v 5000000.001 -6999999.998 0\nf 2 3 4\n",
                                    "");
    assert_int_equal(model->vertex_count, 3);
    assert_true(fabs(model->origin[0] + model->positions[3] - 5000000.003) < 1e-8);
    assert_float_equal(facing_z(model, 0) / 2e-6, 1, 1e-4);
    model_destroy(model);
}

static void obj_gives_parts_lines_and_materials(void **state) {
    (void)state;
    struct model *model = read_text(
        "mtllib a.mtl\ng left\nf 1 2 3\nv 0 0 0\nv 1 0 0\nv 0 1 0\ng right\nusemtl GLASS\n"
        "f -3 -2 \\\n -1\ng left\nusemtl unknown\nf 1 2 3\nl 1 2 3\n",
        "newmtl unused\nKd 1 1 1\nnewmtl glass\nKd 0 0.5 1\nTr 0.75\n");
    assert_int_equal(model->part_count, 2);
    assert_memory_equal(model->triangle_parts, ((uint32_t[]){0, 1, 0}), 12);
    assert_int_equal(model->edge_count, 2);
    assert_memory_equal(model->edges, ((uint32_t[]){0, 1, 1, 2}), 16);
    assert_int_equal(model->material_count, 3);
    const struct material *glass = &model->materials[model->triangle_materials[1]];
    assert_memory_equal(&glass->color, (&(struct color){0, 0.5f, 1, 0.25f}), sizeof glass->color);
    assert_int_equal(glass->alpha_mode, ALPHA_BLEND);
    assert_false(color_is_set(model->materials[model->triangle_materials[0]].color));
    assert_false(color_is_set(model->materials[model->triangle_materials[2]].color));
    model_destroy(model);
}

/* The triangle (0, 0, 0), (1, 0, 0), (0, 1, 0) in bytes, and normals along (1, 0, 1). */
static void mirrored_nodes_keep_their_fronts(void **state) {
    (void)state;
    struct model *model = read_text(
        "{\"asset\":{},\"nodes\":[{\"mesh\":0,\"scale\":[-2,1,1]}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0,\"NORMAL\":1}}]}],"
        "\"accessors\":[{\"bufferView\":0,\"componentType\":5120,\"count\":3,\"type\":\"VEC3\"},"
        "{\"bufferView\":0,\"byteOffset\":9,\"componentType\":5120,\"count\":3,\"type\":\"VEC3\"}],"
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":18}],"
        "\"buffers\":[{\"uri\":\"data:;base64,AAAAAQAAAAEAAQABAQABAQAB\"}]}",
        "");
    assert_float_equal(facing_z(model, 0), 1, 1e-6);
    assert_float_equal(model->normals[0], -1 / sqrt(5), 1e-6);
    assert_float_equal(model->normals[2], 2 / sqrt(5), 1e-6);
    model_destroy(model);
}

static void low_degree_patches_keep_their_shape(void **state) {
    (void)state;
    struct model *model = read_text("1\n1 2\n0 0 0\n3 0 3\n6 0 0\n0 3 0\n3 3 3\n6 3 0\n", "");
    assert_int_equal(model->patches->order, 4);
    for (int row = 0; row < 4; row++) {
        for (int column = 0; column < 4; column++) {
            const double *point = model->patches->points[4 * row + column];
            assert_float_equal(point[0], 2 * column, 1e-6);
            assert_float_equal(point[1], row, 1e-6);
            assert_float_equal(point[2], (column % 3 ? 2 : 0), 1e-6);
        }
    }
    model_destroy(model);
}

static void assert_refers_to(const char *text, const char *names, size_t size) {
    static struct references references;
    struct file file = text_file("", text);
    references.size = 0;
    assert_true(decode_references(&file, &limits, &references, &(struct error){0}));
    assert_int_equal(references.size, size);
    assert_memory_equal(references.names, names, size);
}

static void references_are_listed_as_files_are_named(void **state) {
    (void)state;
    assert_refers_to("mtllib my a.mtl b.MTL\nv 0 0 0\n", "my a.mtl\0b.MTL", 15);
    assert_refers_to("newmtl a\nmap_Kd -s 1 1 1 -clamp on C:\\a b.png\n", "C:\\a b.png", 11);
    assert_refers_to("{\"asset\":{},\"images\":[{\"uri\":\"a%20b\"},{\"uri\":\"data:,\"}]}", "a b",
                     4);
    assert_refers_to("nothing known", "", 0);
}

static void paths_have_one_spelling(void **state) {
    (void)state;
    char key[PATH_KEY_SIZE];
    path_key(key, "Zip/Model/a.obj", "..\\.\\Maps//\xc4%20Б.PNG");
    assert_string_equal(key, "/zip/maps/ä б.png");
    assert_int_equal(path_similarity("/wood.png", "/redwood.png"), 0);
    assert_true(path_similarity("/a/b/c.png", "/b/c.png") >
                path_similarity("/a/b/c.png", "/c.png"));
    assert_true(path_similarity("/a/b/c.png", "/c.png") >
                path_similarity("/a/b/c.png", "/x/c.png"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_concave_polygons_are_tiled),
        cmocka_unit_test(holes_and_straight_corners_are_tiled_from_any_start),
        cmocka_unit_test(far_models_are_recentred_exactly),
        cmocka_unit_test(obj_gives_parts_lines_and_materials),
        cmocka_unit_test(mirrored_nodes_keep_their_fronts),
        cmocka_unit_test(low_degree_patches_keep_their_shape),
        cmocka_unit_test(references_are_listed_as_files_are_named),
        cmocka_unit_test(paths_have_one_spelling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
