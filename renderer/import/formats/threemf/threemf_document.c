#include "renderer/import/formats/threemf/threemf_document.h"

#include <ctype.h>

#include "renderer/import/formats/threemf/threemf_material.h"
#include "renderer/import/formats/threemf/threemf_slicer.h"
#include "renderer/import/input/archive.h"
#include "renderer/import/input/scanner.h"

struct document {
    struct threemf *package;
    struct threemf_material_reader materials;
    uint32_t index;
    bool is_root;
    bool in_object, in_hiding_setting;
    struct threemf_object object;
    uint32_t last_group_id, last_group; /* neighbouring triangles mostly share theirs */
};

static bool read_numbers(struct document *document, const struct xml_element *element,
                         const char *name, double *values, int count) {
    const char *text = xml_text(element, name);
    if (xml_numbers(text, values, count) == count)
        return true;
    struct word word = {text + (*text == '-'), strlen(text) - (*text == '-')};
    if (count == 1 && word_among(word, "nan inf infinity")) {
        *values = NAN;
        return true;
    }
    return error_set(document->package->builder->error, ERROR_BAD_MODEL,
                     "The 3MF file has a <%s> whose %s is \"%.60s\"%s.", element->name, name, text,
                     strchr(text, ',')
                         ? ", with a decimal comma; export it with decimal points (an "
                           "English number format)"
                         : ", where numbers should be; export it again");
}

static bool read_vertex(struct document *document, const struct xml_element *element) {
    struct threemf_point point = {0};
    document->object.point_count++;
    return read_numbers(document, element, "x", &point.at[0], 1) &&
           read_numbers(document, element, "y", &point.at[1], 1) &&
           read_numbers(document, element, "z", &point.at[2], 1) &&
           APPEND(document->package->points, point, document->package->builder->error);
}

static uint32_t find_group(struct document *document, uint32_t id) {
    if (id != document->last_group_id) {
        document->last_group_id = id;
        document->last_group = threemf_find(&document->package->group_ids, document->index, id);
    }
    return document->last_group;
}

static void read_properties(struct document *document, const struct xml_element *element,
                            struct threemf_triangle *triangle) {
    static const char *const names[] = {"p1", "p2", "p3"};
    uint32_t id = xml_whole(element, "pid");
    uint32_t group = id == THREEMF_NONE ? document->object.group : find_group(document, id);
    for (int k = 0; k < 3; k++) {
        uint32_t found =
            threemf_property_of(document->package, group, xml_whole(element, names[k]));
        if (found != THREEMF_NONE || k)
            triangle->properties[k] = found != THREEMF_NONE ? found : triangle->properties[0];
    }
    const char *paint = xml_attribute(element, "paint_color");
    triangle->filament =
        threemf_painted_filament(paint ? paint : xml_text(element, "mmu_segmentation"));
}

static bool read_triangle(struct document *document, const struct xml_element *element) {
    static const char *const names[] = {"v1", "v2", "v3"};
    struct model_builder *builder = document->package->builder;
    struct threemf_object *object = &document->object;
    struct threemf_triangle triangle = {.properties = {THREEMF_NONE, THREEMF_NONE, THREEMF_NONE}};
    for (int k = 0; k < 3; k++) {
        triangle.corners[k] = xml_whole(element, names[k]);
        if (triangle.corners[k] >= object->point_count)
            return error_set(
                builder->error, ERROR_BAD_MODEL,
                "A triangle in the 3MF file refers to vertex \"%.20s\", but its object "
                "has %zu, numbered from 0; export it again.",
                xml_text(element, names[k]), object->point_count);
    }
    bool has_more_attributes = element->attributes[6];
    if (has_more_attributes)
        read_properties(document, element, &triangle);
    return limits_check_triangles(builder->limits, ++object->triangle_count, builder->error) &&
           APPEND(document->package->triangles, triangle, builder->error);
}

static bool begin_object(struct document *document, const struct xml_element *element) {
    struct threemf *package = document->package;
    const char *name = xml_text(element, "name"), *type = xml_text(element, "type");
    uint32_t group = threemf_find(&package->group_ids, document->index, xml_whole(element, "pid"));
    uint32_t index = xml_whole(element, "pindex");
    document->in_object = true;
    document->last_group_id = THREEMF_NONE;
    document->object = (struct threemf_object){
        .name = inventory_copy_text(package->builder->inventory, name, strlen(name)),
        .id = xml_whole(element, "id"),
        .hidden = !strcmp(type, "support") || !strcmp(type, "solidsupport"),
        .group = group,
        .property = threemf_property_of(package, group, index == THREEMF_NONE ? 0 : index),
        .first_point = package->points.count,
        .first_triangle = package->triangles.count,
        .first_use = package->components.count};
    return document->object.name != NULL;
}

static bool read_use(struct document *document, const struct xml_element *element,
                     struct threemf_reference *use) {
    struct inventory *inventory = document->package->builder->inventory;
    *use = (struct threemf_reference){.document = document->index,
                                      .id = xml_whole(element, "objectid"),
                                      .matrix = IDENTITY_AFFINE};
    const char *path = xml_text(element, "path");
    if (*path) {
        const struct member *member = inventory_find(inventory, path);
        if (!member)
            return error_set(inventory->error, ERROR_BAD_MODEL,
                             "The 3MF file lacks its part \"%.200s\"; export it again.", path);
        use->document = (uint32_t)(member - inventory->members.items);
    }
    double columns[12] = {0};
    if (!*xml_text(element, "transform"))
        return true;
    bool read = read_numbers(document, element, "transform", columns, 12);
    use->matrix = affine_from_columns(columns, 3);
    return read;
}

/* Each required prefix stands for a namespace, whose address says which extension it is. */
static bool check_extensions(const struct document *document, const struct xml_element *element) {
    static const char *const known[] = {"/core/",         "/material/", "/production/", "/slice/",
                                        "/trianglesets/", "bambulab",   "slic3r"};
    const char *required = xml_text(element, "requiredextensions");
    for (const char **pair = element->attributes; *pair; pair += 2) {
        const char *prefix = strncmp(pair[0], "xmlns:", 6) == 0 ? pair[0] + 6 : "";
        bool lacking = *prefix && word_among((struct word){prefix, strlen(prefix)}, required);
        for (size_t i = 0; i < sizeof known / sizeof *known; i++)
            lacking &= !strstr(pair[1], known[i]);
        if (lacking)
            return error_set(document->package->builder->error, ERROR_BAD_MODEL,
                             "The 3MF file requires the extension %.200s, which Inkpot lacks; "
                             "export it as plain meshes.",
                             pair[1]);
    }
    return true;
}

static bool open_in_object(struct document *document, const struct xml_element *element) {
    struct threemf *package = document->package;
    if (!strcmp(element->name, "triangle"))
        return read_triangle(document, element);
    if (!strcmp(element->name, "vertex"))
        return read_vertex(document, element);
    if (!strcmp(element->name, "component")) {
        struct threemf_reference use;
        document->object.use_count++;
        return read_use(document, element, &use) &&
               APPEND(package->components, use, package->builder->error);
    }
    if (!strcmp(element->name, "beamlattice"))
        warnings_add(&package->builder->warnings, "The 3MF file's beam lattices are not drawn.");
    /* Cura marks its modifiers with these. */
    const char *name = xml_text(element, "name");
    document->in_hiding_setting =
        word_among((struct word){name, strlen(name)},
                   "cura:infill_mesh cura:cutting_mesh cura:support_mesh cura:anti_overhang_mesh");
    return true;
}

/* In millimetres. */
static double read_unit(const struct xml_element *model) {
    static const struct {
        const char *name;
        double length;
    } units[] = {
        {"micron", 0.001}, {"centimeter", 10}, {"inch", 25.4}, {"foot", 304.8}, {"meter", 1000}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (!strcmp(xml_text(model, "unit"), units[i].name))
            return units[i].length;
    return 1;
}

static bool on_open(void *context, const struct xml_element *element) {
    struct document *document = context;
    struct threemf *package = document->package;
    if (document->in_object)
        return open_in_object(document, element);
    if (!strcmp(element->name, "object"))
        return begin_object(document, element);
    if (!strcmp(element->name, "model")) {
        if (document->is_root)
            package->builder->unit = read_unit(element);
        return check_extensions(document, element);
    }
    if (!strcmp(element->name, "item") && document->is_root) {
        struct threemf_reference use;
        return read_use(document, element, &use) &&
               APPEND(package->items, use, package->builder->error);
    }
    return threemf_read_material(&document->materials, element);
}

static bool on_close(void *context, const char *name, const char *text) {
    struct document *document = context;
    struct threemf *package = document->package;
    document->object.hidden |= document->in_hiding_setting && tolower((unsigned char)*text) == 't';
    document->in_hiding_setting = false;
    if (!document->in_object || *name != 'o' || strcmp(name, "object") != 0)
        return true;
    document->in_object = false;
    return threemf_register(package, &package->object_ids, document->index, document->object.id,
                            package->objects.count) &&
           APPEND(package->objects, document->object, package->builder->error);
}

bool threemf_read_document(struct threemf *package, uint32_t document, bool is_root) {
    struct inventory *inventory = package->builder->inventory;
    struct member *member = &inventory->members.items[document];
    if (member->consumed)
        return true;
    member->consumed = true;
    struct document state = {.package = package,
                             .materials = {.package = package, .document = document},
                             .index = document,
                             .is_root = is_root};
    return archive_unpack(inventory, member) &&
           xml_parse(inventory, &member->file, &(struct xml_handler){on_open, on_close}, &state);
}
