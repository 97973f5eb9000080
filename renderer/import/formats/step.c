/* STEP (ISO 10303-21), with the files that an assembly refers to. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/cad/meshes.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/input/archive.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/paths.h"
#include "renderer/import/input/scanner.h"
#include "renderer/import/step/placing.h"

#define EXTENSIONS "step stp stpz p21"
#define ENDING "END-ISO-10303-21"

enum { HEADER_SAMPLED = 1 << 14, ENTITY_SAMPLED = 1024, NAMES_SHOWN = 400 };

struct opened {
    const uint8_t *sent;
    struct cad_text text;
};

struct step {
    struct model_builder *builder;
    const struct file *file;
    LIST(struct opened) opened;
    struct references *missing;
};

static struct file header_of(const struct file *file) {
    const char *end = file_find(file, "ENDSEC", HEADER_SAMPLED);
    return (struct file){"", file->data, end ? (size_t)(end - (const char *)file->data) : 0};
}

/* IFC has the same syntax, and is refused by name. */
static bool recognise(const struct file *file) {
    const char *magic = file_find(file, "ISO-10303-21", HEADER_SAMPLED);
    const char *start = (const char *)file->data;
    while (magic && isspace((unsigned char)*start))
        start++;
    if (!magic || (start != magic && strncmp(start, "/*", 2) != 0))
        return false;
    struct file header = header_of(file);
    const char *schema = file_find(&header, "FILE_SCHEMA", SIZE_MAX);
    return !schema || !memmem(schema, header.size - (size_t)(schema - (const char *)file->data),
                              "'IFC", strlen("'IFC"));
}

/* Calls `found` for the strings that look like STEP files' names, in entities that describe
 * documents. */
static void find_file_names(const struct file *file,
                            void (*found)(void *context, struct step_value string), void *context) {
    const char *end = (const char *)file->data + file->size, *open, *close;
    for (const char *at = (const char *)file->data; (open = memchr(at, '\'', (size_t)(end - at)));
         at = close + 1) {
        close = step_string((struct step_value){open, end}).end;
        if (close == end)
            return;
        const char *dot = memrchr(open, '.', (size_t)(close - open));
        if (!dot || !word_among((struct word){dot + 1, (size_t)(close - dot - 1)}, EXTENSIONS))
            continue;
        size_t before = (size_t)(open - (const char *)file->data);
        const char *start = open - (before < ENTITY_SAMPLED ? before : ENTITY_SAMPLED);
        const char *entity = memrchr(start, ';', (size_t)(open - start));
        if (entity && (memmem(entity, (size_t)(open - entity), "DOCUMENT", 8) ||
                       memmem(entity, (size_t)(open - entity), "EXTERNAL", 8)))
            found(context, (struct step_value){open, end});
    }
}

struct listing {
    struct charset_guess guess;
    struct references *references;
    struct error *error;
};

static void guess_from_name(void *listing, struct step_value string) {
    step_guess_charset(&((struct listing *)listing)->guess, string);
}

static void list_name(void *context, struct step_value string) {
    struct listing *listing = context;
    char name[PATH_KEY_SIZE];
    step_decode(string, charset_guess_best(&listing->guess), name, sizeof name, listing->error);
    references_add(listing->references, name, strlen(name));
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    struct listing listing = {.references = references, .error = inventory->error};
    if (!file_find(file, "DOCUMENT", SIZE_MAX))
        return;
    find_file_names(file, guess_from_name, &listing);
    find_file_names(file, list_name, &listing);
}

static struct cad_text open_text(struct task *task, struct step *step, const uint8_t *sent,
                                 const struct file *file) {
    size_t tail = file->size < HEADER_SAMPLED ? file->size : HEADER_SAMPLED;
    if (!memmem(file->data + file->size - tail, tail, ENDING, strlen(ENDING)) &&
        !file_find(file, ENDING, SIZE_MAX)) {
        error_set(task->error, ERROR_BAD_MODEL,
                  "The STEP file %.200s%shas no " ENDING
                  ": it is truncated; export or send it again.",
                  file->name, *file->name ? " " : "");
        task_fail(task);
    }
    struct cad_text text = {(const char *)file->data, file->size};
    LIST_ADD(task, step->opened, (struct opened){sent, text});
    return text;
}

static struct cad_text find_file(struct task *task, void *context, const char *name) {
    struct step *step = context;
    struct inventory *inventory = step->builder->inventory;
    struct member *member = inventory_find(inventory, name);
    task_spend(task, 100 * inventory->members.count);
    if (member && !archive_unpack(inventory, member))
        task_fail(task);
    for (size_t i = 0; member && i < step->opened.count; i++)
        if (step->opened.items[i].sent == member->file.data)
            return step->opened.items[i].text;
    struct file file = member ? member->file : (struct file){0}, text;
    if (member && (!archive_is_gzip(&file) || archive_gunzip(inventory, &file)) &&
        inventory_as_text(inventory, &file, &text) && recognise(&text))
        return open_text(task, step, member->file.data, &text);
    if (task->error->code)
        task_fail(task);
    references_add(step->missing, name, strlen(name));
    return (struct cad_text){0};
}

/* FILE_NAME's fifth and sixth attributes name the translator and the program. */
static bool is_y_up(struct task *task, const struct step_document *document) {
    struct step_value name = step_header_record(&document->file, "FILE_NAME");
    for (uint32_t i = 4; i <= 5; i++) {
        char program[NAMES_SHOWN];
        step_decode(step_at(name, i), CHARSET_WINDOWS_1252, program, sizeof program, task->error);
        if (cad_is_y_up(program, strlen(program)))
            return true;
    }
    return false;
}

/* As many as fit, with commas between. */
struct name_list {
    char text[NAMES_SHOWN];
    size_t count, length;
};

static void add_name(struct name_list *list, const char *name) {
    if (list->count++, list->length < NAMES_SHOWN)
        list->length += (size_t)snprintf(list->text + list->length, NAMES_SHOWN - list->length,
                                         "%s%s", list->length ? ", " : "", name);
}

static struct name_list list_missing_files(const struct references *missing) {
    struct name_list list = {0};
    for (const char *name = missing->names; name < missing->names + missing->size;
         name += strlen(name) + 1)
        add_name(&list, name);
    return list;
}

static struct name_list list_empty_products(const struct step_tree *tree,
                                            const struct step_meshes *meshes) {
    struct name_list list = {0};
    for (size_t i = 0; i < tree->products.count; i++) {
        const struct step_product *product = tree->products.items[i];
        bool is_empty = meshes->totals[i].is_reached && *product->name && !product->uses.count &&
                        !product->is_elsewhere;
        for (size_t k = 0; is_empty && k < product->items.count; k++) {
            const struct body_mesh *mesh = &tree->bodies.items[product->items.items[k].body].mesh;
            is_empty =
                !product->items.items[k].is_hidden && !mesh->triangle_count && !mesh->line_count;
        }
        if (is_empty)
            add_name(&list, product->name);
    }
    return list;
}

static void warn(const struct step *step, const struct step_tree *tree,
                 const struct step_meshes *meshes) {
    struct model_builder *builder = step->builder;
    struct warnings *warnings = &builder->warnings;
    struct name_list missing = list_missing_files(step->missing),
                     empty = list_empty_products(tree, meshes);
    if (missing.count)
        warnings_add(
            warnings,
            "Parts are left out, as %zu of the assembly's STEP files did not come with it: %s",
            missing.count, missing.text);
    if (meshes->faces_faulty)
        warnings_add(warnings, "%zu %s left out, as the STEP file has faulty or missing entities.",
                     meshes->faces_faulty, meshes->faces_faulty > 1 ? "faces are" : "face is");
    else if (tree->fault_count)
        warnings_add(warnings, "The STEP file has faulty or missing entities, so some of it may be "
                               "missing or misplaced.");
    cad_warn_of_lost_faces(builder, meshes->faces_lost,
                           builder->cad.is_missing ? " The inkpot-cad package may mesh more." : "");
    if (empty.count)
        warnings_add(warnings, "%zu %s no geometry: %s", empty.count,
                     empty.count > 1 ? "products have" : "product has", empty.text);
    if (meshes->shows_hidden)
        warnings_add(warnings, "Everything in the file is hidden, so all of it is drawn.");
    for (size_t i = 0; i < tree->sources.count; i++)
        if (tree->sources.items[i]->document.charset_is_guessed)
            charset_warn_of_guess(warnings, tree->sources.items[i]->document.charset);
}

static _Noreturn void refuse_empty(struct task *task, const struct step *step, bool is_damaged) {
    struct name_list missing = list_missing_files(step->missing);
    if (missing.count)
        error_set(task->error, ERROR_BAD_MODEL,
                  "The assembly's parts are in other STEP files, and %zu did not come with "
                  "it: %s. Send them in the same form or zip, or export it as one file.",
                  missing.count, missing.text);
    else if (is_damaged)
        error_set(task->error, ERROR_BAD_MODEL,
                  "The STEP file is damaged (no face of it can be built); export it again.");
    else
        error_set(task->error, ERROR_BAD_MODEL,
                  "The file has no faces or curves: it holds only points, a drawing or a list of "
                  "products. "
                  "Export it again with its solids or surfaces.");
    task_fail(task);
}

static void read_in_task(struct task *task, void *context) {
    struct step *step = context;
    struct model_builder *builder = step->builder;
    struct step_tree tree = {.find_file = find_file, .context = step};
    task->spare_cores = builder->spare_cores;
    if (builder->report_progress)
        builder->report_progress(1);
    const struct step_product *top =
        step_tree_read(task, &tree, open_text(task, step, step->file->data, step->file));
    struct step_meshes meshes = step_mesh_tree(task, &tree, builder);
    step_place_tree(task, &tree, &meshes, builder);
    if (!builder->triangles.count && !builder->edge_ends.count)
        refuse_empty(task, step, tree.fault_count || meshes.faces_faulty || meshes.faces_lost);
    warn(step, &tree, &meshes);
    builder->unit = 1;
    builder->exact_normals = true;
    if (is_y_up(task, &top->source->document))
        memcpy(builder->up, (double[]){0, 1, 0}, sizeof builder->up);
}

static bool read_step(struct model_builder *builder, const struct file *file) {
    struct step step = {builder, file,
                        .missing = inventory_allocate(builder->inventory, sizeof *step.missing)};
    return step.missing && task_run(read_in_task, &step, builder->limits, builder->error);
}

const struct format step_format = {.name = "step",
                                   .extensions = EXTENSIONS,
                                   .is_cad = true,
                                   .is_text = true,
                                   .z_up = true,
                                   .recognise = recognise,
                                   .read = read_step,
                                   .list_references = list_references};
