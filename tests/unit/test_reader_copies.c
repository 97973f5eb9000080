/*
 * A mesh that a file places several times is read once. Each file has the triangle (0, 0, 0),
 * (1, 0, 0), (0, 1, 0) at x = 10, then moved to 20, mirrored at 30, and doubled at 40.
 */
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "renderer/import/decode/decode.h"
#include "renderer/import/formats/collada/assimp_library.h"
#include "tests/unit/unit.h"

static void assert_copies(const void *bytes, size_t size) {
    static const struct limits limits = {1000, 1000, 100000, INFINITY, NULL};
    static const double along_x[] = {1, 1, -1, 2}, along_y[] = {1, 1, 1, 2};
    struct error error = {0};
    struct model *model = decode_model(&(struct file_set){&(struct file){"model", bytes, size}, 1},
                                       NULL, &limits, &error);
    assert_string_equal(error.detail, "");
    assert_int_equal(model->triangle_count, 1);
    assert_int_equal(model->part_count, 4);
    assert_int_equal(model_placed_triangles(model), 4);
    for (int i = 0; i < 4; i++) {
        const struct part *part = &model->parts[i];
        assert_int_equal(part->instance_of, i > 0);
        for (int corner = 0; corner < 3; corner++) {
            struct point at = point_load(&model->positions[3 * model->indices[corner]]);
            at = point_add(i ? affine_apply(&part->transform, at) : at, point_of(model->origin));
            assert_float_equal(at.x, 10 + 10 * i + (corner == 1) * along_x[i], 1e-5);
            assert_float_equal(at.y, (corner == 2) * along_y[i], 1e-5);
        }
    }
    model_destroy(model);
}

static void gltf_nodes_share_a_mesh(void **state) {
    (void)state;
    static const char file[] =
        "{\"asset\": {\"version\": \"2.0\"}, \"scenes\": [{\"nodes\": [0, 1, 2, 3]}], \"nodes\": ["
        "{\"mesh\": 0, \"translation\": [10, 0, 0]}, {\"mesh\": 0, \"translation\": [20, 0, 0]},"
        "{\"mesh\": 0, \"translation\": [30, 0, 0], \"scale\": [-1, 1, 1]},"
        "{\"mesh\": 0, \"translation\": [40, 0, 0], \"scale\": [2, 2, 2]}],"
        "\"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}], \"accessors\": "
        "[{\"bufferView\": 0, \"componentType\": 5126, \"count\": 3, \"type\": \"VEC3\"}],"
        "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 36}], \"buffers\": [{\"byteLength\": 36,"
        "\"uri\": \"data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA\"}]}";
    assert_copies(file, sizeof file - 1);
}

#define FBX_MODEL(id, x, scale)                                       \
    "Model: " id ", \"Model::" id "\", \"Mesh\" {\nProperties70: {\n" \
    "P: \"Lcl Translation\", \"\", \"\", \"A\", " x ", 0, 0\n"        \
    "P: \"Lcl Scaling\", \"\", \"\", \"A\", " scale "\n}\n}\n"
#define FBX_LINKS(id) "C: \"OO\", " id ", 0\nC: \"OO\", 9, " id "\n"

static void fbx_models_share_a_geometry(void **state) {
    (void)state;
    /* clang-format off */
    static const char file[] =
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\nObjects: {\n"
        "Geometry: 9, \"Geometry::\", \"Mesh\" {\nVertices: *9 {\na: 0,0,0,1,0,0,0,1,0\n}\n"
        "PolygonVertexIndex: *3 {\na: 0,1,-3\n}\n}\n"
        FBX_MODEL("1", "10", "1, 1, 1") FBX_MODEL("2", "20", "1, 1, 1")
        FBX_MODEL("3", "30", "-1, 1, 1") FBX_MODEL("4", "40", "2, 2, 2")
        "}\nConnections: {\n" FBX_LINKS("1") FBX_LINKS("2") FBX_LINKS("3") FBX_LINKS("4") "}\n";
    /* clang-format on */
    assert_copies(file, sizeof file - 1);
}

#define COLLADA_NODE(x, scale)                                                   \
    "<node id='n" x "'><translate>" x " 0 0</translate><scale>" scale "</scale>" \
    "<instance_geometry url='#shape'/></node>"

static void collada_nodes_share_a_geometry(void **state) {
    (void)state;
    /* clang-format off */
    static const char file[] =
        "<COLLADA version='1.4.1'><library_geometries><geometry id='shape'><mesh><source id='xyz'>"
        "<float_array id='numbers' count='9'>0 0 0 1 0 0 0 1 0</float_array><technique_common>"
        "<accessor source='#numbers' count='3' stride='3'><param name='X' type='float'/>"
        "<param name='Y' type='float'/><param name='Z' type='float'/></accessor></technique_common>"
        "</source><vertices id='corners'><input semantic='POSITION' source='#xyz'/></vertices>"
        "<triangles count='1'><input semantic='VERTEX' source='#corners' offset='0'/><p>0 1 2</p>"
        "</triangles></mesh></geometry></library_geometries>"
        "<library_visual_scenes><visual_scene id='all'>"
        COLLADA_NODE("10", "1 1 1") COLLADA_NODE("20", "1 1 1")
        COLLADA_NODE("30", "-1 1 1") COLLADA_NODE("40", "2 2 2")
        "</visual_scene></library_visual_scenes>"
        "<scene><instance_visual_scene url='#all'/></scene></COLLADA>";
    /* clang-format on */
    assimp_load();
    assert_copies(file, sizeof file - 1);
}

/* A ZIP file of one stored entry. Returns its size. */
static size_t zip(uint8_t *file, const char *name, const char *text) {
    uint32_t size = strlen(text), sum = crc32(0, (const uint8_t *)text, size);
    uint16_t name_size = strlen(name), directory = 30 + name_size + size;
    const uint16_t common[13] = {20, [5] = sum, sum >> 16, size, 0, size, 0, name_size},
                   last[9] = {0, 0, 1, 1, 46 + name_size, 0, directory};
    uint8_t *end = mempcpy(mempcpy(file, "PK\3\4", 4), common, sizeof common);
    end = mempcpy(mempcpy(end, name, name_size), text, size);
    end = mempcpy(mempcpy(end, "PK\1\2\24\0", 6), common, sizeof common);
    end = mempcpy(mempcpy(end, (uint8_t[14]){0}, 14), name, name_size);
    end = mempcpy(mempcpy(end, "PK\5\6", 4), last, sizeof last);
    return end - file;
}

static void threemf_items_share_an_object(void **state) {
    (void)state;
    static const char document[] =
        "<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'><resources>"
        "<object id='1'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>"
        "<vertex x='0' y='1' z='0'/></vertices><triangles><triangle v1='0' v2='1' v3='2'/>"
        "</triangles></mesh></object></resources><build>"
        "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 10 0 0'/>"
        "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 20 0 0'/>"
        "<item objectid='1' transform='-1 0 0 0 1 0 0 0 1 30 0 0'/>"
        "<item objectid='1' transform='2 0 0 0 2 0 0 0 2 40 0 0'/></build></model>";
    uint8_t file[sizeof document + 256];
    assert_copies(file, zip(file, "3D/3dmodel.model", document));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gltf_nodes_share_a_mesh),
        cmocka_unit_test(fbx_models_share_a_geometry),
        cmocka_unit_test(collada_nodes_share_a_geometry),
        cmocka_unit_test(threemf_items_share_an_object),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
