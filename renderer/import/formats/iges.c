/* IGES, through the CAD module. Its records are 80 columns wide; column 73 names the section. */
#include <stdlib.h>

#include "renderer/import/cad/library.h"
#include "renderer/import/cad/meshes.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/charsets.h"

enum { RECORD = 80, SECTION_COLUMN = 72, HEADER_SAMPLED = 16 * RECORD };

/* Whether it is the first record of one of these sections. */
static bool opens_section(const uint8_t *record, const char *sections) {
    for (int i = SECTION_COLUMN + 1; i < RECORD - 1; i++)
        if (record[i] != '0' && record[i] != ' ')
            return false;
    return record[SECTION_COLUMN] && strchr(sections, record[SECTION_COLUMN]) &&
           record[RECORD - 1] == '1';
}

static bool recognise(const struct file *file) {
    return file->size >= RECORD && !memchr(file->data, '\n', RECORD) &&
           opens_section(file->data, "SG");
}

static bool has_terminator(const struct file *file) {
    for (size_t end = file->size; end >= RECORD && file->size - end < HEADER_SAMPLED; end--)
        if (opens_section(file->data + end - RECORD, "T"))
            return true;
    return false;
}

struct scene {
    struct model_builder *builder;
    struct dictionary materials;
    enum charset charset;
};

/* What a product takes from the sub-assemblies above it. */
struct context {
    struct affine world;
    const char *name;
    uint32_t color;
};

static void guess_charset(struct charset_guess *guess, const struct cad_product *product) {
    charset_guess_add(guess, product->name, strlen(product->name));
    for (size_t i = 0; i < product->use_count; i++)
        guess_charset(guess, product->uses[i].product);
}

/* Begins a part or a sub-assembly. */
static bool begin(struct scene *scene,
                  bool (*begin_named)(struct model_builder *, const char *, size_t),
                  const char *name) {
    char converted[2 * NAME_SIZE];
    size_t size = charset_convert(scene->charset, name, strlen(name), converted, sizeof converted,
                                  scene->builder->error);
    return begin_named(scene->builder, converted, size);
}

static bool add_part(struct scene *scene, const struct cad_product *part,
                     const struct context *at) {
    struct model_builder *builder = scene->builder;
    uint32_t first = (uint32_t)builder->vertices.count;
    const uintptr_t key[] = {(uintptr_t)part, at->color};
    bool copied;
    if (!begin(scene, builder_begin_part, at->name) ||
        !builder_copy_part(builder, key, sizeof key, &at->world, &copied))
        return false;
    if (copied)
        return true;
    bool added =
        cad_add_vertices(builder, part->vertices, part->vertex_count, &at->world, &(uint32_t){0});
    for (size_t i = 0; added && i < part->triangle_count; i++) {
        const struct cad_triangle *triangle = &part->triangles[i];
        bool recolored = !i || triangle->color != triangle[-1].color;
        added = (!recolored || cad_use_color(builder, &scene->materials,
                                             triangle->color ? triangle->color : at->color)) &&
                cad_add_triangles(builder, triangle, 1, first);
    }
    return added;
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
    bool added = only_wraps_a_body(product) || begin(scene, builder_begin_assembly, product->name);
    for (size_t i = 0; added && i < product->use_count; i++)
        added = add_use(scene, &product->uses[i], &at);
    builder->assembly = assembly;
    return added;
}

static void report_progress(void *context, double done) {
    const struct model_builder *builder = context;
    if (builder->report_progress)
        builder->report_progress((int)(100 * done));
}

/* Of the global section's parameters, the fifth and sixth name the program and its translator. */
static bool is_y_up(const struct file *file) {
    char global[HEADER_SAMPLED + 1] = "";
    size_t size = 0;
    for (size_t at = 0; at + RECORD <= file->size && size + SECTION_COLUMN <= HEADER_SAMPLED;
         at += RECORD) {
        while (at + RECORD < file->size && (file->data[at] == '\n' || file->data[at] == '\r'))
            at++;
        if (file->data[at + SECTION_COLUMN] == 'G')
            size = (char *)mempcpy(global + size, file->data + at, SECTION_COLUMN) - global;
        else if (size)
            break;
    }
    char *at = global;
    for (int parameter = 1; parameter <= 6 && at < global + size; parameter++) {
        size_t length = strtoul(at, &at, 10);
        if (*at == 'H' && length < (size_t)(global + size - at)) {
            if (parameter >= 5 && cad_is_y_up(at + 1, length))
                return true;
            at += 1 + length;
        }
        at += strspn(at, " ") + 1;
    }
    return false;
}

static bool check_result(struct model_builder *builder, const struct cad_result *result) {
    if (result->status == CAD_NO_MEMORY)
        return error_no_memory(builder->error);
    if (result->status == CAD_DAMAGED || (!result->root && result->faces_lost))
        return error_set(
            builder->error, ERROR_BAD_MODEL, "The IGES file is damaged (%s); export it again.",
            result->status == CAD_DAMAGED ? result->cause : "no face of it can be built");
    if (!result->root)
        return error_set(
            builder->error, ERROR_BAD_MODEL,
            "The file has no faces: it holds only curves, points or a drawing. Export it "
            "again with its solids or surfaces.");
    cad_warn_of_lost_faces(builder, result->faces_lost, "");
    return true;
}

static bool add_scene(struct model_builder *builder, struct cad_product *root) {
    struct charset_guess guess = {0};
    guess_charset(&guess, root);
    struct scene scene = {builder, .charset = charset_guess_best(&guess)};
    if (guess.is_needed)
        charset_warn_of_guess(&builder->warnings, scene.charset);
    const struct cad_use top = {root, {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}, 0};
    bool added = add_use(&scene, &top, &(struct context){IDENTITY_AFFINE, "", CAD_NO_COLOR});
    dictionary_finish(&scene.materials);
    return added;
}

static bool read_iges(struct model_builder *builder, const struct file *file) {
    if (!has_terminator(file))
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The IGES file has no terminate record: it is truncated; export or send "
                         "it again.");
    const struct cad_module *module = cad_library(builder->error);
    if (!module)
        return false;
    struct cad_request request = cad_request_for(&builder->options);
    request.text = (struct cad_text){(const char *)file->data, file->size};
    request.context = builder;
    request.progress = report_progress;
    struct cad_result result;
    module->read_iges(&request, &result);
    builder->unit = 1;
    builder->exact_normals = true;
    if (is_y_up(file))
        memcpy(builder->up, (double[]){0, 1, 0}, sizeof builder->up);
    return check_result(builder, &result) &&
           limits_check_triangles(builder->limits, (uint64_t)fmin(result.triangles, 0x1p62),
                                  builder->error) &&
           add_scene(builder, result.root);
}

const struct format iges_format = {.name = "iges",
                                   .extensions = "igs iges",
                                   .is_cad = true,
                                   .is_text = true,
                                   .z_up = true,
                                   .recognise = recognise,
                                   .read = read_iges};
