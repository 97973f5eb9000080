#include "renderer/import/formats/cad_scene.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/import/builder/placement.h"
#include "renderer/import/cad/library.h"
#include "renderer/import/input/caps.h"
#include "renderer/import/input/dictionary.h"

/* A model is meshed once for all cameras: for a picture this wide, and finer round small curves. */
static const double PICTURE_PIXELS = 2048, DEFAULT_ANGLE = 0.35, WIDEST_ANGLE = 0.8;

struct scene {
    struct model_builder *builder;
    const struct cad_source *source;
    struct dictionary materials; /* by colour */
};

/* What a product takes from the sub-assemblies above it. */
struct context {
    struct affine world;
    const char *name;
    uint32_t color;
};

static bool use_color(struct scene *scene, uint32_t rgba) {
    struct model_builder *builder = scene->builder;
    const char *key = (const char *)&rgba;
    builder->material = PLAIN_MATERIAL;
    if (rgba == CAD_NO_COLOR ||
        dictionary_find(&scene->materials, key, sizeof rgba, &builder->material))
        return true;
    char name[8];
    snprintf(name, sizeof name, "#%06x", rgba >> 8);
    struct builder_material material = builder_material_named(name, strlen(name));
    material.material.color = (struct color){(rgba >> 24) / 255.0f, (rgba >> 16 & 255) / 255.0f,
                                             (rgba >> 8 & 255) / 255.0f, (rgba & 255) / 255.0f};
    return builder_add_material(builder, &material, &builder->material) &&
           dictionary_set(&scene->materials, key, sizeof rgba, builder->material, builder->error);
}

static bool add_vertices(struct model_builder *builder, const struct cad_product *part,
                         const struct affine *world) {
    struct placement placement = placement_of(world);
    builder->mirrored = placement.mirrored;
    for (size_t i = 0; i < part->vertex_count; i++) {
        struct builder_vertex vertex = PLAIN_VERTEX;
        uint32_t index;
        memcpy(vertex.position, part->vertices[i].position, sizeof vertex.position);
        memcpy(vertex.normal, part->vertices[i].normal, sizeof vertex.normal);
        placement_apply(&placement, &vertex);
        if (!builder_add_vertex(builder, &vertex, &index) ||
            !APPEND(builder->vertex_faces, part->vertices[i].surface, builder->error))
            return false;
    }
    return true;
}

static bool add_part(struct scene *scene, const struct cad_product *part,
                     const struct context *at) {
    struct model_builder *builder = scene->builder;
    uint32_t first = (uint32_t)builder->vertices.count;
    const uintptr_t key[] = {(uintptr_t)part, at->color};
    bool copied;
    if (!builder_begin_part(builder, at->name, strlen(at->name)) ||
        !builder_copy_part(builder, key, sizeof key, &at->world, &copied))
        return false;
    if (copied)
        return true;
    if (!add_vertices(builder, part, &at->world))
        return false;
    for (size_t i = 0; i < part->triangle_count; i++) {
        const struct cad_triangle *triangle = &part->triangles[i];
        const uint32_t *corners = triangle->corners;
        bool recolored = !i || triangle->color != triangle[-1].color;
        if ((recolored && !use_color(scene, triangle->color ? triangle->color : at->color)) ||
            !builder_add_triangle(
                builder, (uint32_t[]){first + corners[0], first + corners[1], first + corners[2]}))
            return false;
    }
    return true;
}

/* Exporters wrap a product's bodies in products with no name, which are no level of the tree. */
static bool only_wraps_a_body(const struct cad_product *product) {
    return product->use_count == 1 && !*product->uses->product->name &&
           (!product->uses->product->use_count || only_wraps_a_body(product->uses->product));
}

static bool add_use(struct scene *scene, const struct cad_use *use, const struct context *outer) {
    struct model_builder *builder = scene->builder;
    struct cad_product *product = use->product;
    struct affine local;
    memcpy(local.rows, use->matrix, sizeof local.rows);
    uint32_t color = use->color ? use->color : product->color, assembly = builder->assembly;
    const struct context at = {affine_product(&outer->world, &local),
                               *product->name ? product->name : outer->name,
                               color ? color : outer->color};
    if (!product->use_count)
        return add_part(scene, product, &at);
    bool added = only_wraps_a_body(product) ||
                 builder_begin_assembly(builder, product->name, strlen(product->name));
    for (size_t i = 0; added && i < product->use_count; i++)
        added = add_use(scene, &product->uses[i], &at);
    builder->assembly = assembly;
    return added;
}

/* Neither format says which way is up, so it is the habit of the program that wrote the file. */
static bool is_y_up(const struct file *header) {
    static const char *const programs[] = {"SolidWorks", "SwSTEP",   "Pro/ENGINEER",
                                           "Creo Para",  "Inventor", "Parametric Technology"};
    for (size_t i = 0; i < sizeof programs / sizeof *programs; i++)
        for (size_t at = 0, size = strlen(programs[i]); at + size <= header->size; at++)
            if (!strncasecmp((const char *)header->data + at, programs[i], size))
                return true;
    return false;
}

static void report_progress(void *context, double done) {
    const struct model_builder *builder = ((const struct scene *)context)->builder;
    if (builder->report_progress)
        builder->report_progress((int)(100 * done));
}

static struct cad_text find_file(void *context, const char *name) {
    const struct cad_source *source = ((const struct scene *)context)->source;
    return source->find_file(source->context, name);
}

static struct cad_request request_for(struct scene *scene) {
    const struct import_options *options = &scene->builder->options;
    double tolerance = options->tolerance > 0 ? options->tolerance : DEFAULT_TOLERANCE;
    struct cad_request request = {
        .is_iges = scene->source->is_iges,
        .text = scene->source->text,
        .deflection = tolerance / PICTURE_PIXELS,
        .angle = fmin(DEFAULT_ANGLE * sqrt(tolerance / DEFAULT_TOLERANCE), WIDEST_ANGLE),
        .context = scene,
        .find_file = find_file,
        .progress = report_progress};
    if (options->segments > 0) {
        /* The mesher's angle is twice a segment's, and a circle as large as the model sags so. */
        double step = M_PI / 2 / (double)options->segments;
        request.angle = 2 * step * (1 + 1e-9);
        request.deflection = 1.01 * (1 - cos(step / 2));
    }
    return request;
}

static bool check_result(struct model_builder *builder, const struct cad_result *result,
                         const char *title) {
    if (result->status == CAD_NO_MEMORY)
        return error_no_memory(builder->error);
    if (result->status == CAD_DAMAGED)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The %s file is damaged (%s); export it again.", title, result->cause);
    if (!result->root && (result->faces_lost || result->syntax_errors))
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The %s file is damaged (no face of it can be built); export it again.",
                         title);
    if (result->faces_lost)
        warnings_add(&builder->warnings,
                     "%zu %s could not be meshed, and %s missing in whole or in part.",
                     result->faces_lost, result->faces_lost > 1 ? "faces" : "face",
                     result->faces_lost > 1 ? "are" : "is");
    if (result->syntax_errors)
        warnings_add(&builder->warnings,
                     "The %s file has faulty entities, so some of it may be missing.", title);
    return !builder->error->code;
}

bool cad_add_scene(struct model_builder *builder, const struct cad_source *source) {
    const struct cad_module *module =
        cad_library(source->is_iges ? "an IGES" : "a STEP", builder->error);
    if (!module)
        return false;
    struct scene scene = {.builder = builder, .source = source};
    struct cad_request request = request_for(&scene);
    struct cad_result result;
    module->read(&request, &result);
    if (!check_result(builder, &result, source->is_iges ? "IGES" : "STEP"))
        return false;
    builder->unit = 1;
    builder->exact_normals = true;
    if (is_y_up(&source->header))
        memcpy(builder->up, (double[]){0, 1, 0}, sizeof builder->up);
    const struct cad_use top = {result.root, {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}, 0};
    bool added = !result.root ||
                 (builder_expect_triangles(builder, (uint64_t)fmin(result.triangles, 0x1p62)) &&
                  add_use(&scene, &top, &(struct context){IDENTITY_AFFINE, "", CAD_NO_COLOR}));
    dictionary_finish(&scene.materials);
    return added;
}

bool cad_refuse_empty(struct model_builder *builder) {
    return error_set(builder->error, ERROR_BAD_MODEL,
                     "The file has no faces: it holds only curves, points or a drawing. Export it "
                     "again with its solids or surfaces.");
}
