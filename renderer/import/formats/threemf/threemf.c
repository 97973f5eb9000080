/* The 3D Manufacturing Format, with the materials and production extensions. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "renderer/import/formats/format.h"
#include "renderer/import/formats/threemf/threemf_document.h"
#include "renderer/import/formats/threemf/threemf_plates.h"
#include "renderer/import/formats/threemf/threemf_slicer.h"
#include "renderer/import/formats/xml.h"
#include "renderer/import/input/archive.h"
#include "renderer/import/input/paths.h"

/* One object where the build puts it. */
struct instance {
    const struct threemf_object *object;
    struct affine world;
    const char *name;  /* its own, or that of what it is a component of */
    uint32_t property; /* likewise: SolidWorks colours a part, and not its bodies */
    uint32_t filament; /* for triangles that nothing else colours */
    uint32_t volumes;  /* the first of the slicer's, or THREEMF_NONE */
};

static bool recognise(const struct file *member) {
    return strcasecmp(path_extension(member->name), "model") == 0;
}

struct root_search {
    struct inventory *inventory;
    const struct member *root;
};

static bool on_relationship(void *context, const struct xml_element *element) {
    struct root_search *search = context;
    if (!search->root && strcmp(path_leaf(xml_text(element, "Type")), "3dmodel") == 0)
        search->root = inventory_find(search->inventory, xml_text(element, "Target"));
    return true;
}

/* The package's relationships name the root document; `any` is for a package that has none. */
static bool find_root(struct inventory *inventory, const struct file *any, uint32_t *document) {
    struct root_search search = {inventory, NULL};
    struct member *list = inventory_find(inventory, "/_rels/.rels");
    if (list && !(archive_unpack(inventory, list) &&
                  xml_parse(inventory, &list->file, &(struct xml_handler){.open = on_relationship},
                            &search)))
        return false;
    const struct member *root =
        search.root ? search.root : inventory_find(inventory, "/3D/3dmodel.model");
    root = root ? root : inventory_find(inventory, path_leaf(any->name));
    *document = root ? (uint32_t)(root - inventory->members.items) : 0;
    return true;
}

static bool read_documents(struct threemf *package, uint32_t root) {
    bool read = threemf_read_document(package, root, true);
    for (size_t i = 0; read && i < package->items.count; i++)
        read = threemf_read_document(package, package->items.items[i].document, false);
    for (size_t i = 0; read && i < package->components.count; i++)
        read = threemf_read_document(package, package->components.items[i].document, false);
    /* With nothing to build, show the last object: no other can be made of it. */
    if (read && !package->items.count && package->objects.count) {
        struct threemf_reference last = {.document = root,
                                         .id =
                                             package->objects.items[package->objects.count - 1].id,
                                         .matrix = IDENTITY_AFFINE};
        return APPEND(package->items, last, package->builder->error);
    }
    return read;
}

static struct threemf_object *object_of(const struct threemf *package,
                                        const struct threemf_reference *use) {
    uint32_t index = threemf_find(&package->object_ids, use->document, use->id);
    if (index != THREEMF_NONE)
        return &package->objects.items[index];
    error_set(package->builder->error, ERROR_BAD_MODEL,
              "The 3MF file builds object %d, which it lacks; export it again.", (int)use->id);
    return NULL;
}

static const struct threemf_volume *volume_at(const struct threemf *package, uint32_t index) {
    return index == THREEMF_NONE ? NULL : &package->volumes.items[index];
}

/* What the slicer says of one of an object's components; NULL if nothing. */
static const struct threemf_volume *component_volume(const struct threemf *package,
                                                     uint32_t volumes, uint32_t id) {
    const struct threemf_volume *volume = volume_at(package, volumes);
    while (volume && volume->component != id)
        volume = volume_at(package, volume->next);
    return volume;
}

/* Also finds loops and missing objects, so that building cannot meet any. */
static bool count_triangles(const struct threemf *package, const struct threemf_reference *use,
                            int depth, uint64_t *total) {
    struct threemf_object *object = object_of(package, use);
    if (!object)
        return false;
    if (depth > MAX_SCENE_DEPTH)
        return error_set(package->builder->error, ERROR_BAD_MODEL,
                         "The 3MF file has an object that contains itself; export it again.");
    if (!object->counted && !object->hidden) {
        uint32_t volumes = depth ? THREEMF_NONE : threemf_find(&package->volume_lists, 0, use->id);
        uint64_t sum = object->triangle_count;
        for (size_t i = 0; i < object->use_count; i++) {
            struct threemf_reference *component = &package->components.items[object->first_use + i];
            const struct threemf_volume *volume = component_volume(package, volumes, component->id);
            component->hidden = volume && volume->hidden;
            component->filament = volume ? volume->filament : 0;
            if (!component->hidden && !count_triangles(package, component, depth + 1, &sum))
                return false;
        }
        object->total = sum;
        object->counted = true;
    }
    *total += object->total;
    return limits_check_triangles(package->builder->limits, *total, package->builder->error);
}

static bool add_triangle(const struct threemf *package, const struct threemf_triangle *triangle,
                         uint32_t first_vertex, uint32_t inherited, uint32_t filament) {
    struct model_builder *builder = package->builder;
    uint32_t corners[3];
    bool see_through = false;
    builder->material = package->filaments[triangle->filament ? triangle->filament : filament];
    for (int k = 2; k >= 0; k--) {
        corners[k] = first_vertex + triangle->corners[k];
        uint32_t place =
            triangle->properties[k] == THREEMF_NONE ? inherited : triangle->properties[k];
        if (place == THREEMF_NONE)
            continue;
        const struct threemf_property *property = &package->properties.items[place];
        struct builder_vertex vertex = builder->vertices.items[corners[k]];
        memcpy(vertex.color, property->color, sizeof vertex.color);
        memcpy(vertex.uv, property->uv, sizeof vertex.uv);
        /* Programs that ignore alpha write 0, and no printed thing is invisible. */
        vertex.color[3] = vertex.color[3] ? vertex.color[3] : 255;
        builder->material = see_through ? builder->material : property->material;
        see_through |= vertex.color[3] < 255;
        if (!builder_share_vertex(builder, &vertex, &corners[k]))
            return false;
    }
    return builder_add_triangle(builder, corners);
}

static bool add_mesh(const struct threemf *package, const struct instance *instance) {
    struct model_builder *builder = package->builder;
    const struct threemf_object *object = instance->object;
    struct placement placement = placement_of(&instance->world);
    uint32_t first_vertex = (uint32_t)builder->vertices.count, index;
    bool added = true;
    for (size_t i = 0; added && i < object->point_count; i++) {
        struct builder_vertex vertex = PLAIN_VERTEX;
        memcpy(vertex.position, package->points.items[object->first_point + i].at,
               sizeof vertex.position);
        placement_apply(&placement, &vertex);
        added = builder_add_vertex(builder, &vertex, &index);
    }
    builder->mirrored = placement.mirrored;
    const struct threemf_volume *range = volume_at(package, instance->volumes);
    for (size_t i = 0; added && i < object->triangle_count; i++) {
        while (range && (range->first == THREEMF_NONE || range->last < i))
            range = volume_at(package, range->next);
        bool inside = range && range->first <= i;
        if (inside && range->hidden)
            continue;
        added = (!inside || !i || i != range->first ||
                 builder_begin_part(builder, instance->name, strlen(instance->name))) &&
                add_triangle(package, &package->triangles.items[object->first_triangle + i],
                             first_vertex, instance->property,
                             inside && range->filament ? range->filament : instance->filament);
    }
    return added;
}

/* An object that a slicer divides into volumes becomes several parts, so it is no one part's copy.
 */
static bool add_part(const struct threemf *package, const struct instance *instance) {
    struct model_builder *builder = package->builder;
    const struct threemf_volume *volume = volume_at(package, instance->volumes);
    bool is_whole = !volume || (volume->next == THREEMF_NONE &&
                                (volume->first == THREEMF_NONE || !volume->first));
    const uintptr_t key[] = {(uintptr_t)instance->object, instance->property, instance->filament,
                             instance->volumes};
    bool copied = false;
    return builder_begin_part(builder, instance->name, strlen(instance->name)) &&
           (!is_whole || builder_copy_part(builder, key, sizeof key, &instance->world, &copied)) &&
           (copied || add_mesh(package, instance));
}

static bool add_use(const struct threemf *package, const struct threemf_reference *use,
                    const struct instance *parent) {
    const struct threemf_object *object = use->hidden ? NULL : object_of(package, use);
    if (!object || !object->total)
        return true;
    struct instance instance = {
        .object = object,
        .world = affine_product(&parent->world, &use->matrix),
        .name = *object->name ? object->name : parent->name,
        .property = object->property == THREEMF_NONE ? parent->property : object->property,
        .filament = use->filament ? use->filament : parent->filament,
        .volumes =
            parent->object ? THREEMF_NONE : threemf_find(&package->volume_lists, 0, use->id)};
    const struct threemf_volume *whole = volume_at(package, instance.volumes);
    if (whole && whole->filament)
        instance.filament = whole->filament;
    bool added = !object->triangle_count || add_part(package, &instance);
    /* Slicers wrap every mesh in an object of one component, which is no sub-assembly. */
    uint32_t outer = package->builder->assembly;
    if (added && object->use_count > 1)
        added = builder_begin_assembly(package->builder, instance.name, strlen(instance.name));
    for (size_t i = 0; added && i < object->use_count; i++)
        added = add_use(package, &package->components.items[object->first_use + i], &instance);
    package->builder->assembly = outer;
    return added;
}

static bool build(const struct threemf *package) {
    uint64_t total = 0;
    for (size_t i = 0; i < package->items.count; i++)
        if (!count_triangles(package, &package->items.items[i], 0, &total))
            return false;
    struct instance plate = {
        .world = IDENTITY_AFFINE, .name = "", .property = THREEMF_NONE, .filament = 1};
    bool built = builder_expect_triangles(package->builder, total);
    for (size_t i = 0; built && i < package->items.count; i++)
        built = add_use(package, &package->items.items[i], &plate);
    return built;
}

static bool check_not_sliced(const struct inventory *inventory) {
    for (size_t i = 0; i < inventory->members.count; i++)
        if (!strcmp(path_extension(inventory->members.items[i].key), "gcode"))
            return error_set(inventory->error, ERROR_BAD_MODEL,
                             "The 3MF file is a sliced file, with G-code and no model in it; in "
                             "the slicer, save the project or export the model instead.");
    return true;
}

static bool read_threemf(struct model_builder *builder, const struct file *file) {
    struct threemf package = {.builder = builder};
    uint32_t root = 0;
    builder->keep_black_colors = true;
    bool read = find_root(builder->inventory, file, &root) &&
                threemf_read_slicer_settings(&package) && read_documents(&package, root) &&
                threemf_choose_plate(&package) && build(&package) &&
                (builder->triangles.count || check_not_sliced(builder->inventory));
    void *lists[] = {package.points.items, package.triangles.items, package.components.items,
                     package.items.items,  package.objects.items,   package.properties.items,
                     package.groups.items, package.volumes.items};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        free(lists[i]);
    dictionary_finish(&package.object_ids);
    dictionary_finish(&package.group_ids);
    dictionary_finish(&package.texture_ids);
    dictionary_finish(&package.volume_lists);
    dictionary_finish(&package.plates);
    return read;
}

const struct format threemf_format = {.name = "3mf",
                                      .extensions = "3mf",
                                      .priority = 3,
                                      .z_up = true,
                                      .recognise = recognise,
                                      .read = read_threemf};
