#include "renderer/import/formats/collada/assimp_scene.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/import/builder/placement.h"
#include "renderer/import/formats/collada/assimp_material.h"
#include "renderer/import/input/dictionary.h"

struct placed_node {
    const struct aiNode *node;
    struct affine world;
    uint32_t assembly;
};

struct converter {
    struct model_builder *builder;
    const struct aiScene *scene;
    struct assimp_habits habits;
    uint32_t *materials;       /* by assimp's index */
    uint64_t *triangle_counts; /* by mesh */
    GROWING(struct placed_node) nodes;
    struct dictionary nodes_by_name;
    uint64_t triangles;
};

static bool inconsistent(const struct converter *converter) {
    return error_set(
        converter->builder->error, ERROR_BAD_MODEL,
        "The file refers to a mesh, material or vertex that it lacks; export it again.");
}

static struct affine matrix_of(const struct aiMatrix4x4 *m) {
    return (struct affine){
        {{m->a1, m->a2, m->a3, m->a4}, {m->b1, m->b2, m->b3, m->b4}, {m->c1, m->c2, m->c3, m->c4}}};
}

static uint64_t count_triangles(const struct aiMesh *mesh) {
    uint64_t count = 0;
    for (unsigned i = 0; i < mesh->mNumFaces; i++)
        count += mesh->mFaces[i].mNumIndices > 2 ? mesh->mFaces[i].mNumIndices - 2 : 0;
    return count;
}

/* Of the node's name; 0 for one that assimp made up. */
static size_t name_size(const struct aiNode *node) {
    return strstr(node->mName.data, "$ColladaAutoName$") ? 0 : node->mName.length;
}

/* The root is assimp's own. */
static bool is_assembly(const struct aiNode *node) {
    return node->mParent && node->mNumChildren;
}

static bool place_nodes(struct converter *converter, const struct aiNode *node,
                        const struct affine *world, int depth) {
    struct model_builder *builder = converter->builder;
    if (depth > MAX_SCENE_DEPTH)
        return error_set(
            builder->error, ERROR_BAD_MODEL,
            "The file has nodes nested more than %d deep; flatten it and export it again.",
            MAX_SCENE_DEPTH);
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= converter->scene->mNumMeshes)
            return inconsistent(converter);
        converter->triangles += converter->triangle_counts[node->mMeshes[i]];
    }
    struct placed_node placed = {node, *world, builder->assembly};
    if (!dictionary_set(&converter->nodes_by_name, node->mName.data, node->mName.length,
                        (uint32_t)converter->nodes.count, builder->error) ||
        !APPEND(converter->nodes, placed, builder->error))
        return false;
    if (is_assembly(node) && !builder_begin_assembly(builder, node->mName.data, name_size(node)))
        return false;
    for (unsigned i = 0; i < node->mNumChildren; i++) {
        struct affine local = matrix_of(&node->mChildren[i]->mTransformation);
        struct affine child = affine_product(world, &local);
        if (!place_nodes(converter, node->mChildren[i], &child, depth + 1))
            return false;
    }
    builder->assembly = placed.assembly;
    return true;
}

/* Blends each vertex's bone matrices by weight, in the file's pose. */
static void blend_bones(const struct converter *converter, const struct aiMesh *mesh,
                        struct matrix_blend *blends) {
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        const struct aiBone *bone = mesh->mBones[i];
        uint32_t node;
        if (!dictionary_find(&converter->nodes_by_name, bone->mName.data, bone->mName.length,
                             &node))
            continue;
        struct affine offset = matrix_of(&bone->mOffsetMatrix);
        struct affine pose = affine_product(&converter->nodes.items[node].world, &offset);
        for (unsigned k = 0; k < bone->mNumWeights; k++)
            if (bone->mWeights[k].mVertexId < mesh->mNumVertices)
                matrix_blend_add(&blends[bone->mWeights[k].mVertexId], &pose,
                                 bone->mWeights[k].mWeight);
    }
}

static void read_vertices(const struct aiMesh *mesh, const struct aiMaterial *material,
                          struct builder_vertex *vertices) {
    unsigned set = assimp_uv_set(material);
    bool has_set = set < AI_MAX_NUMBER_OF_TEXTURECOORDS && mesh->mTextureCoords[set];
    const struct aiVector3D *uvs = mesh->mTextureCoords[has_set ? set : 0], none = {0};
    const struct aiColor4D white = {1, 1, 1, 1};
    for (unsigned i = 0; i < mesh->mNumVertices; i++) {
        struct aiVector3D at = mesh->mVertices[i], uv = uvs ? uvs[i] : none;
        struct aiVector3D normal = mesh->mNormals ? mesh->mNormals[i] : none;
        struct aiColor4D color = mesh->mColors[0] ? mesh->mColors[0][i] : white;
        /* A vertex's alpha is more often a mask for a game than opacity. */
        vertices[i] = (struct builder_vertex){
            {at.x, at.y, at.z},
            {normal.x, normal.y, normal.z},
            {uv.x, uv.y},
            {fraction_to_byte(color.r), fraction_to_byte(color.g), fraction_to_byte(color.b), 255}};
    }
    if (uvs)
        assimp_map_uvs(material, vertices, mesh->mNumVertices);
}

static bool place_vertices(const struct converter *converter, const struct aiMesh *mesh,
                           const struct affine *world, struct builder_vertex *vertices) {
    struct matrix_blend *blends =
        mesh->mNumBones ? calloc(mesh->mNumVertices, sizeof *blends) : NULL;
    if (mesh->mNumBones && !blends)
        return error_no_memory(converter->builder->error);
    if (blends)
        blend_bones(converter, mesh, blends);
    struct placement placement = placement_of(world);
    for (unsigned i = 0; i < mesh->mNumVertices; i++) {
        if (blends) {
            struct affine skinned = matrix_blend_mean(&blends[i], world);
            if (converter->habits.binds_in_parent && blends[i].weight > 0)
                skinned = affine_product(world, &skinned);
            placement = placement_of(&skinned);
        }
        placement_apply(&placement, &vertices[i]);
    }
    converter->builder->mirrored = placement.mirrored;
    free(blends);
    return true;
}

/* assimp gives each face corners of its own; sharing them again makes the model far smaller. */
static bool add_faces(const struct converter *converter, const struct aiMesh *mesh,
                      const struct builder_vertex *vertices) {
    struct model_builder *builder = converter->builder;
    for (unsigned i = 0; i < mesh->mNumFaces; i++) {
        const struct aiFace *face = &mesh->mFaces[i];
        for (unsigned k = 0; k < face->mNumIndices; k++) {
            uint32_t index;
            if (face->mIndices[k] >= mesh->mNumVertices)
                return inconsistent(converter);
            if (!builder_share_vertex(builder, &vertices[face->mIndices[k]], &index) ||
                !builder_add_corner(builder, index))
                return false;
        }
        if (!builder_close_polygon(builder))
            return false;
    }
    return true;
}

static bool add_mesh(const struct converter *converter, unsigned index,
                     const struct affine *world) {
    const struct aiScene *scene = converter->scene;
    const struct aiMesh *mesh = scene->mMeshes[index];
    if (!converter->triangle_counts[index]) {
        builder_skip_points(converter->builder, mesh->mNumVertices);
        return true;
    }
    if (mesh->mMaterialIndex >= scene->mNumMaterials || !mesh->mVertices || !mesh->mNumVertices)
        return inconsistent(converter);
    struct builder_vertex *vertices = calloc(mesh->mNumVertices, sizeof *vertices);
    if (!vertices)
        return error_no_memory(converter->builder->error);
    converter->builder->material = converter->materials[mesh->mMaterialIndex];
    read_vertices(mesh, scene->mMaterials[mesh->mMaterialIndex], vertices);
    bool added =
        place_vertices(converter, mesh, world, vertices) && add_faces(converter, mesh, vertices);
    free(vertices);
    return added;
}

static bool add_node(const struct converter *converter, const struct placed_node *placed) {
    const struct aiNode *node = placed->node;
    converter->builder->assembly = placed->assembly;
    bool added = !node->mNumMeshes ||
                 builder_begin_part(converter->builder, node->mName.data, name_size(node));
    bool rigid = node->mNumMeshes > 0, copied = false;
    for (unsigned i = 0; i < node->mNumMeshes; i++)
        rigid &= !converter->scene->mMeshes[node->mMeshes[i]]->mNumBones;
    if (added && rigid)
        added =
            builder_copy_part(converter->builder, node->mMeshes,
                              node->mNumMeshes * sizeof *node->mMeshes, &placed->world, &copied);
    for (unsigned i = 0; added && !copied && i < node->mNumMeshes; i++)
        added = add_mesh(converter, node->mMeshes[i], &placed->world);
    return added;
}

bool assimp_add_scene(struct model_builder *builder, const struct aiScene *scene,
                      struct assimp_habits habits) {
    struct converter converter = {.builder = builder,
                                  .scene = scene,
                                  .habits = habits,
                                  .materials = inventory_allocate(
                                      builder->inventory, scene->mNumMaterials * sizeof(uint32_t)),
                                  .triangle_counts = inventory_allocate(
                                      builder->inventory, scene->mNumMeshes * sizeof(uint64_t))};
    if (!converter.materials || !converter.triangle_counts)
        return false;
    for (unsigned i = 0; i < scene->mNumMeshes; i++)
        converter.triangle_counts[i] = count_triangles(scene->mMeshes[i]);
    bool added =
        (!scene->mRootNode || place_nodes(&converter, scene->mRootNode, &IDENTITY_AFFINE, 0)) &&
        builder_expect_triangles(builder, converter.triangles) &&
        assimp_add_materials(builder, scene, habits.states_sides, converter.materials);
    for (size_t i = 0; added && i < converter.nodes.count; i++)
        added = add_node(&converter, &converter.nodes.items[i]);
    dictionary_finish(&converter.nodes_by_name);
    free(converter.nodes.items);
    return added;
}
