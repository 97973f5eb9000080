#include "renderer/import/formats/fbx/fbx_mesh.h"

#include "renderer/import/formats/fbx/fbx_material.h"

enum { MAX_UV_SETS = 8 };

enum fbx_mapping { BY_CORNER, BY_POINT, BY_POLYGON, ALL_SAME, MAPPING_COUNT };

/* Normals, colours, texture coordinates or materials. */
struct element {
    struct word name;
    enum fbx_mapping mapping;
    struct fbx_numbers values, indices;
};

struct copy {
    struct fbx *fbx;
    struct inventory scratch; /* its memory lasts for this mesh alone */
    const struct fbx_object *model, *geometry;
    struct fbx_numbers points, corners;
    struct element normals, colors, materials, uvs[MAX_UV_SETS];
    struct fbx_surface *surfaces;
    size_t surface_count;
    struct affine world;
    struct placement placement;
    struct matrix_blend *blends; /* by point; NULL if it has no skin */
};

static bool is_index(double number, size_t count) {
    return number >= 0 && number < (double)count;
}

static bool load(struct copy *copy, const struct fbx_record *parent, const char *name,
                 struct fbx_numbers *numbers) {
    return fbx_load_numbers(&copy->scratch, fbx_child(parent, name), numbers);
}

static bool load_element(struct copy *copy, const struct fbx_record *record, const char *values,
                         const char *indices, struct element *element) {
    struct word mapping = fbx_string(fbx_child(record, "MappingInformationType"), 0);
    struct word reference = fbx_string(fbx_child(record, "ReferenceInformationType"), 0);
    element->name = fbx_string(fbx_child(record, "Name"), 0);
    element->mapping = word_is(mapping, "bypolygonvertex")                        ? BY_CORNER
                       : word_among(mapping, "byvertice byvertex bycontrolpoint") ? BY_POINT
                       : word_is(mapping, "bypolygon")                            ? BY_POLYGON
                                                                                  : ALL_SAME;
    return load(copy, record, values, &element->values) &&
           (!indices || word_is(reference, "direct") ||
            load(copy, record, indices, &element->indices));
}

static bool load_elements(struct copy *copy) {
    const struct fbx_record *mesh = copy->geometry->record;
    size_t sets = 0;
    FOR_EACH_RECORD (record, mesh)
        if (fbx_equals(record->name, "LayerElementUV") && sets < MAX_UV_SETS &&
            !load_element(copy, record, "UV", "UVIndex", &copy->uvs[sets++]))
            return false;
    return load_element(copy, fbx_child(mesh, "LayerElementNormal"), "Normals", "NormalsIndex",
                        &copy->normals) &&
           load_element(copy, fbx_child(mesh, "LayerElementColor"), "Colors", "ColorIndex",
                        &copy->colors) &&
           load_element(copy, fbx_child(mesh, "LayerElementMaterial"), "Materials", NULL,
                        &copy->materials);
}

/* `places` numbers a corner in each mapping. NULL if the element has nothing for it. */
static const double *value_at(const struct element *element, const size_t places[MAPPING_COUNT],
                              size_t width) {
    size_t place = places[element->mapping];
    double index = !element->indices.count          ? (double)place
                   : place < element->indices.count ? element->indices.items[place]
                                                    : -1;
    return is_index(index, element->values.count / width)
               ? &element->values.items[width * (size_t)index]
               : NULL;
}

bool fbx_is_single_sided(const struct fbx_object *model) {
    return fbx_equals(fbx_string(fbx_child(model->record, "Culling"), 0), "CullingOnCCW");
}

static bool load_surfaces(struct copy *copy) {
    bool single_sided = fbx_is_single_sided(copy->model);
    size_t count = 1;
    FOR_EACH_SOURCE (link, copy->model, "Material", NULL)
        count++;
    copy->surfaces = inventory_allocate(&copy->scratch, count * sizeof *copy->surfaces);
    if (!copy->surfaces)
        return false;
    FOR_EACH_SOURCE (link, copy->model, "Material", NULL)
        if (!fbx_load_surface(copy->fbx, link->source, single_sided,
                              &copy->surfaces[copy->surface_count++]))
            return false;
    /* A model with no material gets the plain one. */
    return copy->surface_count ||
           fbx_load_surface(copy->fbx, copy->fbx->objects, single_sided, copy->surfaces);
}

static bool add_shape(struct copy *copy, const struct fbx_object *shape, double weight) {
    struct fbx_numbers indices, shifts;
    if (!load(copy, shape->record, "Indexes", &indices) ||
        !load(copy, shape->record, "Vertices", &shifts))
        return false;
    for (size_t i = 0; i < indices.count && i < shifts.count / 3; i++)
        for (int k = 0; k < 3 && is_index(indices.items[i], copy->points.count / 3); k++)
            copy->points.items[3 * (size_t)indices.items[i] + k] +=
                weight * shifts.items[3 * i + k];
    /* They are the old shape's, and the changes that a file lists for them are mostly zero. */
    copy->normals = (struct element){0};
    return true;
}

/* Each shape is whole at its own percentage, and fades to nothing at its neighbours'. */
static bool add_channel(struct copy *copy, const struct fbx_object *channel) {
    const struct fbx_object own = {.record = channel->record};
    double stated = fbx_number(fbx_child(channel->record, "DeformPercent"), 0, 0);
    double percent = fbx_scalar(&own, "DeformPercent", stated);
    double whole = 100;
    struct fbx_numbers peaks;
    if (percent == 0)
        return true;
    if (!load(copy, channel->record, "FullWeights", &peaks))
        return false;
    size_t count = 0, i = 0;
    FOR_EACH_SOURCE (link, channel, "Geometry", "Shape")
        count++;
    /* Blender lists a weight for each vertex there instead. */
    if (peaks.count != count)
        peaks = (struct fbx_numbers){&whole, 1};
    FOR_EACH_SOURCE (link, channel, "Geometry", "Shape") {
        double peak = peaks.items[i], last = i ? peaks.items[i - 1] : 0;
        double weight = (percent - last) / (peak - last);
        if (percent > peak && i + 1 < peaks.count)
            weight = fmax((peaks.items[i + 1] - percent) / (peaks.items[i + 1] - peak), 0);
        if (isfinite(weight) && (weight > 0 || !i) && !add_shape(copy, link->source, weight))
            return false;
        if (++i == peaks.count)
            break;
    }
    return true;
}

static bool apply_blend_shapes(struct copy *copy) {
    FOR_EACH_SOURCE (deformer, copy->geometry, "Deformer", "BlendShape")
        FOR_EACH_SOURCE (channel, deformer->source, "Deformer", "BlendShapeChannel")
            if (!add_channel(copy, channel->source))
                return false;
    return true;
}

/* A cluster's Transform takes the model's space to the bone's, as they stood when bound. */
static bool add_cluster(struct copy *copy, const struct fbx_object *cluster,
                        const struct affine *offset) {
    const struct fbx_object *bone = fbx_source(cluster, "Model", NULL);
    struct fbx_numbers indices, weights, bind;
    if (!load(copy, cluster->record, "Indexes", &indices) ||
        !load(copy, cluster->record, "Weights", &weights) ||
        !load(copy, cluster->record, "Transform", &bind))
        return false;
    if (!bone || !bone->placed || bind.count < 16)
        return true;
    struct affine pose = affine_from_columns(bind.items, 4);
    pose = affine_product(&pose, offset);
    pose = affine_product(&bone->world, &pose);
    for (size_t i = 0; i < indices.count && i < weights.count; i++)
        if (is_index(indices.items[i], copy->points.count / 3))
            matrix_blend_add(&copy->blends[(size_t)indices.items[i]], &pose, weights.items[i]);
    return true;
}

static bool load_skin(struct copy *copy, const struct affine *offset) {
    const struct fbx_object *skin = fbx_source(copy->geometry, "Deformer", "Skin");
    if (!skin)
        return true;
    copy->blends =
        inventory_allocate(&copy->scratch, copy->points.count / 3 * sizeof *copy->blends);
    FOR_EACH_SOURCE (link, skin, "Deformer", "Cluster")
        if (!copy->blends || !add_cluster(copy, link->source, offset))
            return false;
    return copy->blends != NULL;
}

static const struct element *uv_set(const struct copy *copy, struct word name) {
    for (size_t i = 1; name.size && i < MAX_UV_SETS; i++)
        if (copy->uvs[i].name.size == name.size &&
            !memcmp(copy->uvs[i].name.text, name.text, name.size))
            return &copy->uvs[i];
    return copy->uvs;
}

/* A vertex's alpha is left out: it is more often a mask for a game than opacity. */
static bool add_corner(struct copy *copy, const size_t places[MAPPING_COUNT],
                       const struct fbx_surface *surface) {
    struct builder_vertex vertex = PLAIN_VERTEX;
    const double *normal = value_at(&copy->normals, places, 3);
    const double *color = value_at(&copy->colors, places, 4);
    const double *uv = value_at(uv_set(copy, surface->uv_set), places, 2);
    for (int k = 0; k < 3; k++) {
        vertex.position[k] = copy->points.items[3 * places[BY_POINT] + k];
        vertex.normal[k] = normal ? (float)normal[k] : 0;
        vertex.color[k] = color ? fraction_to_byte(color[k]) : 255;
    }
    for (int k = 0; uv && k < 2; k++) {
        const double *row = surface->uv_transform[k];
        vertex.uv[k] = (float)(row[0] * uv[0] + row[1] * uv[1] + row[2]);
    }
    if (copy->blends) {
        struct affine skinned = matrix_blend_mean(&copy->blends[places[BY_POINT]], &copy->world);
        copy->placement = placement_of(&skinned);
    }
    placement_apply(&copy->placement, &vertex);
    uint32_t index;
    return builder_share_vertex(copy->fbx->builder, &vertex, &index) &&
           builder_add_corner(copy->fbx->builder, index);
}

/* The last corner of a polygon is written as -1 - its point. */
static bool add_polygons(struct copy *copy) {
    struct model_builder *builder = copy->fbx->builder;
    size_t places[MAPPING_COUNT] = {0};
    for (size_t i = 0; i < copy->corners.count; i++) {
        double code = copy->corners.items[i], point = code < 0 ? -1 - code : code;
        if (!is_index(point, copy->points.count / 3))
            return fbx_damaged(builder->error,
                               "damaged: a polygon refers to a vertex that it lacks");
        places[BY_CORNER] = i;
        places[BY_POINT] = (size_t)point;
        const double *listed = value_at(&copy->materials, places, 1);
        double material = listed && is_index(*listed, copy->surface_count) ? *listed : 0;
        const struct fbx_surface *surface = &copy->surfaces[(size_t)material];
        if (!add_corner(copy, places, surface))
            return false;
        if (code >= 0 && i + 1 < copy->corners.count)
            continue;
        builder->material = surface->material;
        builder->mirrored = copy->placement.mirrored;
        places[BY_POLYGON]++;
        if (!builder_close_polygon(builder))
            return false;
    }
    return true;
}

bool fbx_add_mesh(struct fbx *fbx, const struct fbx_object *model,
                  const struct fbx_object *geometry, const struct affine *offset) {
    struct copy copy = {.fbx = fbx,
                        .model = model,
                        .geometry = geometry,
                        .world = affine_product(&model->world, offset)};
    copy.placement = placement_of(&copy.world);
    inventory_init(&copy.scratch, fbx->inventory->limits, fbx->inventory->error);
    bool added = load(&copy, geometry->record, "PolygonVertexIndex", &copy.corners) &&
                 load(&copy, geometry->record, "Vertices", &copy.points) && load_elements(&copy) &&
                 load_surfaces(&copy) && apply_blend_shapes(&copy) && load_skin(&copy, offset) &&
                 add_polygons(&copy);
    if (!copy.corners.count)
        builder_skip_points(fbx->builder, copy.points.count / 3);
    inventory_finish(&copy.scratch);
    return added;
}
