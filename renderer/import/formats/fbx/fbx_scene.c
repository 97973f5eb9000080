#include "renderer/import/formats/fbx/fbx_scene.h"

#include <stdlib.h>

#include "renderer/import/formats/fbx/fbx_mesh.h"

/* A model that has geometry. */
struct occurrence {
    const struct fbx_object *model;
    uint32_t assembly;
    bool visible;
};

struct scene {
    struct fbx *fbx;
    GROWING(struct occurrence) occurrences;
    size_t visible_count, nurbs_count;
};

/* What a model hands down to its children. */
struct parent {
    const struct fbx_object *object;
    bool visible;
    bool coarse; /* it is in a level of detail that is not drawn */
    int depth;
};

static void append(struct affine *matrix, struct affine inner) {
    *matrix = affine_product(matrix, &inner);
}

static struct affine translation(const struct fbx_object *model, const char *name, double sign) {
    double shift[3];
    fbx_vector(model, name, 0, shift);
    return (struct affine){
        {{1, 0, 0, sign * shift[0]}, {0, 1, 0, sign * shift[1]}, {0, 0, 1, sign * shift[2]}}};
}

static struct affine scaling(const struct fbx_object *model, const char *name) {
    double scale[3];
    fbx_vector(model, name, 1, scale);
    return (struct affine){{{scale[0]}, {0, scale[1]}, {0, 0, scale[2]}}};
}

/* By degrees about each of the `axes`, of which the first turns first. */
static struct affine rotation(const struct fbx_object *model, const char *name, const char *axes,
                              double sign) {
    double degrees[3];
    fbx_vector(model, name, 0, degrees);
    struct affine all = IDENTITY_AFFINE;
    for (int i = 2; i >= 0; i--)
        append(&all, affine_rotation(axes[i] - 'x', sign * degrees[axes[i] - 'x']));
    return all;
}

/* T Roff Rp Rpre R Rpost⁻¹ Rp⁻¹ Soff Sp S Sp⁻¹, as the FBX SDK's manual gives it. */
static struct affine local_matrix(const struct fbx_object *model) {
    static const char *const orders[] = {"xyz", "xzy", "yzx", "yxz", "zxy", "zyx"};
    /* Otherwise the order, Rpre and Rpost do not apply. */
    bool active = fbx_scalar(model, "RotationActive", 1) &&
                  !fbx_scalar(model, "RotationSpaceForLimitOnly", 0);
    double order = active ? fbx_scalar(model, "RotationOrder", 0) : 0;
    const struct affine factors[] = {
        translation(model, "Lcl Translation", 1),
        translation(model, "RotationOffset", 1),
        translation(model, "RotationPivot", 1),
        active ? rotation(model, "PreRotation", "xyz", 1) : IDENTITY_AFFINE,
        rotation(model, "Lcl Rotation", orders[order >= 0 && order < 6 ? (int)order : 0], 1),
        active ? rotation(model, "PostRotation", "zyx", -1) : IDENTITY_AFFINE,
        translation(model, "RotationPivot", -1),
        translation(model, "ScalingOffset", 1),
        translation(model, "ScalingPivot", 1),
        scaling(model, "Lcl Scaling"),
        translation(model, "ScalingPivot", -1)};
    struct affine local = IDENTITY_AFFINE;
    for (size_t i = 0; i < sizeof factors / sizeof *factors; i++)
        append(&local, factors[i]);
    return local;
}

/*
 * With capitals for the parent's, a model's axes are R S r s, as a product of matrices has it; or
 * R r S s; or that without the parent's own scale, as for Maya's joints. Its place is the same.
 */
static struct affine world_matrix(const struct fbx_object *model, const struct fbx_object *parent) {
    enum { SCALE_LAST, PLAIN_PRODUCT, WITHOUT_PARENT_SCALE };
    struct affine local = local_matrix(model);
    double type = fbx_scalar(model, "InheritType", PLAIN_PRODUCT), own[3], whole[3];
    bool is_plain = type != SCALE_LAST && type != WITHOUT_PARENT_SCALE;
    fbx_vector(parent, "Lcl Scaling", 1, own);
    for (int i = 0; i < 3; i++) {
        whole[i] = copysign(point_length(affine_turn(&parent->world, point_of_axis(i))), own[i]);
        is_plain |= whole[i] == 0 || own[i] == 0;
    }
    for (int i = 0; !is_plain && i < 3; i++)
        for (int j = 0; j < 3; j++)
            local.rows[i][j] *= whole[j] / whole[i] / (type == SCALE_LAST ? 1 : own[j]);
    return affine_product(&parent->world, &local);
}

/* In a model and all below it. `budget` counts visits down, as a damaged file may have loops. */
static size_t count_corners(const struct fbx_object *model, int depth, size_t *budget) {
    size_t count = 0;
    FOR_EACH_SOURCE (link, model, "Geometry", NULL)
        count += fbx_array_length(fbx_child(link->source->record, "PolygonVertexIndex"));
    FOR_EACH_SOURCE (link, model, "Model", NULL) {
        if (!*budget || depth > MAX_SCENE_DEPTH)
            break;
        --*budget;
        count += count_corners(link->source, depth + 1, budget);
    }
    return count;
}

/* NULL unless the model is a group of levels of detail. */
static const struct fbx_object *finest_level(const struct fbx *fbx,
                                             const struct fbx_object *model) {
    if (!fbx_is(model, "Model", "LodGroup") && !fbx_source(model, "NodeAttribute", "LodGroup"))
        return NULL;
    const struct fbx_object *finest = NULL;
    size_t most = 0, budget = fbx->object_count;
    FOR_EACH_SOURCE (link, model, "Model", NULL) {
        size_t count = count_corners(link->source, 0, &budget);
        finest = count > most ? link->source : finest;
        most = count > most ? count : most;
    }
    return finest;
}

static bool is_visible(const struct fbx_object *model, bool parent_is_visible) {
    return fbx_scalar(model, "Visibility", 1) > 0 && fbx_scalar(model, "Show", 1) != 0 &&
           !model->in_hidden_layer &&
           (parent_is_visible || fbx_scalar(model, "Visibility Inheritance", 1) == 0);
}

static bool place_children(struct scene *scene, const struct parent *parent);

static bool place_model(struct scene *scene, const struct parent *self) {
    struct model_builder *builder = scene->fbx->builder;
    const struct fbx_object *model = self->object;
    struct occurrence occurrence = {model, builder->assembly, self->visible};
    if (self->depth > MAX_SCENE_DEPTH)
        return fbx_damaged(builder->error, "damaged: its models are nested too deep");
    if (!self->coarse && fbx_source(model, "Geometry", NULL)) {
        scene->visible_count += self->visible;
        if (!APPEND(scene->occurrences, occurrence, builder->error))
            return false;
    }
    struct word name = fbx_name(scene->fbx, model);
    bool placed =
        !fbx_source(model, "Model", NULL) ||
        (builder_begin_assembly(builder, name.text, name.size) && place_children(scene, self));
    builder->assembly = occurrence.assembly;
    return placed;
}

/* A level's own visibility only records where the camera was when the file was saved. */
static bool place_children(struct scene *scene, const struct parent *parent) {
    const struct fbx_object *finest = finest_level(scene->fbx, parent->object);
    FOR_EACH_SOURCE (link, parent->object, "Model", NULL) {
        struct fbx_object *model = link->source;
        if (model->placed || link->property.size)
            continue;
        model->placed = true;
        model->world = world_matrix(model, parent->object);
        const struct parent self = {
            model, finest ? parent->visible : is_visible(model, parent->visible),
            parent->coarse || (finest && model != finest), parent->depth + 1};
        if (!place_model(scene, &self))
            return false;
    }
    return true;
}

static void mark_hidden_layers(const struct fbx *fbx) {
    for (size_t i = 0; i < fbx->object_count; i++) {
        const struct fbx_object *layer = &fbx->objects[i];
        if (fbx_is(layer, "CollectionExclusive", "DisplayLayer") && !fbx_scalar(layer, "Show", 1))
            FOR_EACH_SOURCE (link, layer, "Model", NULL)
                link->source->in_hidden_layer = true;
    }
}

/* Models are alike if they have the same geometry, materials and culling, and no skin. */
static bool copy_part(struct model_builder *builder, const struct fbx_object *model,
                      const struct affine *offset, bool *copied) {
    enum { MOST_SOURCES = 64 };
    uintptr_t key[MOST_SOURCES] = {fbx_is_single_sided(model)};
    size_t count = 1;
    *copied = false;
    for (int pass = 0; pass < 2; pass++)
        FOR_EACH_SOURCE (link, model, pass ? "Material" : "Geometry", NULL) {
            if (count == MOST_SOURCES || fbx_source(link->source, "Deformer", "Skin"))
                return true;
            key[count++] = (uintptr_t)link->source;
        }
    struct affine world = affine_product(&model->world, offset);
    return builder_copy_part(builder, key, count * sizeof *key, &world, copied);
}

static bool add_occurrence(struct scene *scene, const struct occurrence *at) {
    struct model_builder *builder = scene->fbx->builder;
    struct word name = fbx_name(scene->fbx, at->model);
    struct affine offset = translation(at->model, "GeometricTranslation", 1);
    append(&offset, rotation(at->model, "GeometricRotation", "xyz", 1));
    append(&offset, scaling(at->model, "GeometricScaling"));
    builder->assembly = at->assembly;
    bool copied;
    if (!builder_begin_part(builder, name.text, name.size) ||
        !copy_part(builder, at->model, &offset, &copied))
        return false;
    if (copied)
        return true;
    FOR_EACH_SOURCE (link, at->model, "Geometry", NULL) {
        const struct fbx_record *geometry = link->source->record;
        if (word_among(fbx_string(geometry, 2), "nurb nurbs nurbssurface trimnurbssurface patch"))
            scene->nurbs_count++;
        else if (!fbx_is(link->source, "Geometry", "Mesh"))
            builder_skip_points(builder, fbx_array_length(fbx_child(geometry, "Points")) / 3);
        else if (!fbx_add_mesh(scene->fbx, at->model, link->source, &offset))
            return false;
    }
    return true;
}

static bool report_nurbs(const struct scene *scene) {
    struct model_builder *builder = scene->fbx->builder;
    if (scene->nurbs_count && !builder->triangles.count)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The FBX file has only NURBS or patch surfaces, which are not read; "
                         "convert them to polygons and export it again, or export STEP.");
    if (scene->nurbs_count)
        warnings_add(
            &builder->warnings,
            "The file's NURBS and patch surfaces are not drawn; convert them to polygons.");
    return true;
}

bool fbx_add_scene(struct fbx *fbx) {
    struct scene scene = {.fbx = fbx};
    mark_hidden_layers(fbx);
    fbx->objects->world = IDENTITY_AFFINE;
    bool added = place_children(&scene, &(struct parent){.object = fbx->objects, .visible = true});
    if (scene.occurrences.count && !scene.visible_count)
        warnings_add(&fbx->builder->warnings,
                     "Every mesh in the file is hidden, so all are drawn.");
    for (size_t i = 0; added && i < scene.occurrences.count; i++)
        if (scene.occurrences.items[i].visible || !scene.visible_count)
            added = add_occurrence(&scene, &scene.occurrences.items[i]);
    free(scene.occurrences.items);
    return added && report_nurbs(&scene);
}
