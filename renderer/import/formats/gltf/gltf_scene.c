#include "renderer/import/formats/gltf/gltf_scene.h"

#include <stdlib.h>

#include "renderer/import/formats/gltf/gltf_data.h"
#include "renderer/import/formats/gltf/gltf_json.h"
#include "renderer/import/formats/gltf/gltf_mesh.h"

#define INSTANCING "extensions.EXT_mesh_gpu_instancing.attributes"

enum { TRANSLATION, ROTATION, SCALE, INSTANCE_ATTRIBUTES };
static const char *const instance_attributes[] = {INSTANCING ".TRANSLATION", INSTANCING ".ROTATION",
                                                  INSTANCING ".SCALE"};

struct node {
    struct affine world;
    bool has_parent, placed;
};

/* One place where a node with a mesh stands. */
struct occurrence {
    const json_t *node, *mesh;
    struct affine world;
    uint32_t assembly;
};

struct scene {
    struct gltf *gltf;
    const json_t *entries; /* the file's nodes */
    struct node *nodes;
    GROWING(struct occurrence) occurrences;
    uint64_t triangles, visits;
};

static struct affine local_matrix(const json_t *node) {
    double columns[16] = {[0] = 1, [5] = 1, [10] = 1};
    double translation[3] = {0}, rotation[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    gltf_numbers(node, "matrix", columns, 16);
    gltf_numbers(node, "translation", translation, 3);
    gltf_numbers(node, "rotation", rotation, 4);
    gltf_numbers(node, "scale", scale, 3);
    return gltf_member(node, "matrix") ? affine_from_columns(columns, 4)
                                       : affine_from_parts(translation, rotation, scale);
}

static size_t count_instances(const struct gltf *gltf, const json_t *node) {
    for (int i = 0; i < INSTANCE_ATTRIBUTES; i++)
        if (gltf_member(node, instance_attributes[i]))
            return gltf_declared_count(gltf, gltf_member(node, instance_attributes[i]));
    return 1;
}

static bool note_mesh(struct scene *scene, const json_t *node, const json_t *mesh,
                      const struct affine *world) {
    struct model_builder *builder = scene->gltf->builder;
    uint64_t each = gltf_count_triangles(scene->gltf, mesh);
    scene->triangles += (each < INT32_MAX ? each : INT32_MAX) * count_instances(scene->gltf, node);
    struct occurrence occurrence = {node, mesh, *world, builder->assembly};
    return limits_check_triangles(builder->limits, scene->triangles, builder->error) &&
           APPEND(scene->occurrences, occurrence, builder->error);
}

/* A node should have one parent at most, but some exporters share nodes to repeat them. */
static bool visit(struct scene *scene, size_t index, const struct affine *parent, bool drawn,
                  int depth) {
    enum { REPEATS_ALLOWED = 1 << 18 };
    struct gltf *gltf = scene->gltf;
    const json_t *node = json_array_get(scene->entries, index);
    if (!node)
        return gltf_fail(gltf, "refers to a node that it lacks");
    if (depth > MAX_SCENE_DEPTH)
        return gltf_fail(gltf, "has nodes in a loop, or nested more than %d deep", MAX_SCENE_DEPTH);
    if (++scene->visits > 2 * json_array_size(scene->entries) + REPEATS_ALLOWED)
        return gltf_fail(gltf, "repeats nodes under several parents, which glTF forbids");
    struct affine local = local_matrix(node), world = affine_product(parent, &local);
    scene->nodes[index].world = world;
    scene->nodes[index].placed = true;
    drawn &= !json_is_false(gltf_member(node, "extensions.KHR_node_visibility.visible"));
    if (drawn && gltf_member(node, "mesh")) {
        const json_t *mesh = gltf_entry(gltf, "meshes", gltf_member(node, "mesh"));
        if (!mesh || !note_mesh(scene, node, mesh, &world))
            return false;
    }
    const json_t *children = gltf_member(node, "children");
    const char *name = json_array_size(children) ? gltf_text(node, "name") : "";
    uint32_t outer = gltf->builder->assembly;
    if (!builder_begin_assembly(gltf->builder, name, strlen(name)))
        return false;
    for (size_t i = 0; i < json_array_size(children); i++)
        if (!visit(scene, gltf_whole(json_array_get(children, i)), &world, drawn, depth + 1))
            return false;
    gltf->builder->assembly = outer;
    return true;
}

static void mark_children(struct scene *scene, const json_t *children) {
    for (size_t i = 0; i < json_array_size(children); i++)
        if (gltf_whole(json_array_get(children, i)) < json_array_size(scene->entries))
            scene->nodes[gltf_whole(json_array_get(children, i))].has_parent = true;
}

/* A node is its own finest level of detail, and the coarser ones that it names are not roots. */
static void find_roots(struct scene *scene) {
    for (size_t i = 0; i < json_array_size(scene->entries); i++) {
        const json_t *node = json_array_get(scene->entries, i);
        mark_children(scene, gltf_member(node, "children"));
        mark_children(scene, gltf_member(node, "extensions.MSFT_lod.ids"));
    }
}

/* Draws the default scene; failing that every node; failing that every mesh. */
static bool find_occurrences(struct scene *scene) {
    const json_t *root = scene->gltf->root, *scenes = gltf_member(root, "scenes");
    const json_t *chosen = json_array_get(scenes, gltf_whole(gltf_member(root, "scene")));
    const json_t *tops = gltf_member(chosen ? chosen : json_array_get(scenes, 0), "nodes");
    const json_t *meshes = gltf_member(root, "meshes");
    bool found = true;
    for (size_t i = 0; found && i < json_array_size(tops); i++)
        found = visit(scene, gltf_whole(json_array_get(tops, i)), &IDENTITY_AFFINE, true, 0);
    /* A skin's joints may stand outside the scene. */
    find_roots(scene);
    for (size_t i = 0; found && i < json_array_size(scene->entries); i++)
        if (!scene->nodes[i].has_parent && !scene->nodes[i].placed)
            found = visit(scene, i, &IDENTITY_AFFINE, !json_array_size(tops), 0);
    for (size_t i = 0; found && !json_array_size(scene->entries) && i < json_array_size(meshes);
         i++)
        found = note_mesh(scene, NULL, json_array_get(meshes, i), &IDENTITY_AFFINE);
    return found;
}

static bool pose_joints(const struct scene *scene, const json_t *skin, struct affine *matrices) {
    const json_t *joints = gltf_member(skin, "joints");
    struct gltf_accessor inverses;
    if (!gltf_load_accessor(scene->gltf, gltf_member(skin, "inverseBindMatrices"), &inverses))
        return false;
    for (size_t i = 0; i < json_array_size(joints); i++) {
        const json_t *joint = json_array_get(joints, i);
        if (!gltf_entry(scene->gltf, "nodes", joint))
            return false;
        double columns[16] = {[0] = 1, [5] = 1, [10] = 1};
        gltf_read(&inverses, i, columns, 16);
        struct affine inverse = affine_from_columns(columns, 4);
        matrices[i] = affine_product(&scene->nodes[gltf_whole(joint)].world, &inverse);
    }
    return true;
}

static bool add_instances(struct gltf *gltf, const struct occurrence *at, struct gltf_pose *pose) {
    struct gltf_accessor parts[INSTANCE_ATTRIBUTES];
    for (int i = 0; i < INSTANCE_ATTRIBUTES; i++)
        if (!gltf_load_accessor(gltf, gltf_member(at->node, instance_attributes[i]), &parts[i]))
            return false;
    const char *name = gltf_text(*gltf_text(at->node, "name") ? at->node : at->mesh, "name");
    size_t count = gltf_count_triangles(gltf, at->mesh) ? count_instances(gltf, at->node) : 1;
    for (size_t i = 0; i < count; i++) {
        double values[INSTANCE_ATTRIBUTES][4] = {[ROTATION] = {0, 0, 0, 1}, [SCALE] = {1, 1, 1}};
        for (int k = 0; k < INSTANCE_ATTRIBUTES; k++)
            gltf_read(&parts[k], i, values[k], 4);
        struct affine local =
            affine_from_parts(values[TRANSLATION], values[ROTATION], values[SCALE]);
        pose->matrix = affine_product(&at->world, &local);
        const json_t *key[] = {at->mesh, pose->morph_weights};
        bool copied = false;
        if (!builder_begin_part(gltf->builder, name, strlen(name)) ||
            !(pose->joint_count ||
              builder_copy_part(gltf->builder, key, sizeof key, &pose->matrix, &copied)) ||
            !(copied || gltf_add_mesh(gltf, at->mesh, pose)))
            return false;
    }
    return true;
}

static bool add_occurrence(const struct scene *scene, const struct occurrence *at) {
    struct gltf *gltf = scene->gltf;
    const json_t *weights = gltf_member(at->node, "weights");
    const json_t *skin =
        json_array_get(gltf_member(gltf->root, "skins"), gltf_whole(gltf_member(at->node, "skin")));
    size_t joint_count = json_array_size(gltf_member(skin, "joints"));
    struct affine *joints = calloc(joint_count + 1, sizeof *joints);
    if (!joints)
        return error_no_memory(gltf->builder->error);
    struct gltf_pose pose = {.joints = joints,
                             .joint_count = joint_count,
                             .morph_weights = weights ? weights : gltf_member(at->mesh, "weights")};
    gltf->builder->assembly = at->assembly;
    bool added = pose_joints(scene, skin, joints) && add_instances(gltf, at, &pose);
    free(joints);
    return added;
}

bool gltf_add_scene(struct gltf *gltf) {
    struct scene scene = {.gltf = gltf, .entries = gltf_member(gltf->root, "nodes")};
    scene.nodes = inventory_allocate(gltf->builder->inventory,
                                     json_array_size(scene.entries) * sizeof *scene.nodes);
    bool added = scene.nodes && find_occurrences(&scene) &&
                 builder_expect_triangles(gltf->builder, scene.triangles);
    for (size_t i = 0; added && i < scene.occurrences.count; i++)
        added = add_occurrence(&scene, &scene.occurrences.items[i]);
    free(scene.occurrences.items);
    return added;
}
