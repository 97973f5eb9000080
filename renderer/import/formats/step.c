/* STEP (ISO 10303-21), through the CAD module, with the files that an assembly refers to. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "renderer/base/text/text.h"
#include "renderer/import/formats/cad_scene.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/input/archive.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/paths.h"
#include "renderer/import/input/scanner.h"

#define EXTENSIONS "step stp stpz p21"

enum { HEADER_SAMPLED = 1 << 14, NAMES_SHOWN = 400 };

/* A file of the assembly, ready for the module. */
struct opened {
    const uint8_t *sent;
    struct text text;
};

struct step {
    struct model_builder *builder;
    GROWING(struct opened) files;
    struct references *missing;
    bool has_tessellation;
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

/* The strings that look like STEP files' names, in entities that describe documents. */
static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    (void)inventory;
    const char *end = (const char *)file->data + file->size, *open, *close;
    bool in_document = false;
    for (const char *at = (const char *)file->data;
         (open = memchr(at, '\'', (size_t)(end - at))) &&
         (close = memchr(open + 1, '\'', (size_t)(end - open - 1)));
         at = close + 1) {
        const char *entity = memrchr(at, ';', (size_t)(open - at));
        if (entity)
            in_document = memmem(entity, (size_t)(open - entity), "DOCUMENT", 8) ||
                          memmem(entity, (size_t)(open - entity), "EXTERNAL", 8);
        const char *dot = in_document ? memrchr(open, '.', (size_t)(close - open)) : NULL;
        if (dot && word_among((struct word){dot + 1, (size_t)(close - dot - 1)}, EXTENSIONS))
            references_add(references, open + 1, (size_t)(close - open - 1));
    }
}

/* Names that are not escaped as the standard asks are UTF-8 or Windows-1252. */
static struct cad_text open_text(struct step *step, const uint8_t *sent, const struct file *file) {
    struct error *error = step->builder->error;
    struct opened opened = {sent, {(const char *)file->data, file->size, NULL}};
    if (!file_find(file, "END-ISO-10303-21", SIZE_MAX)) {
        error_set(error, ERROR_BAD_MODEL,
                  "The STEP file %.200s%shas no END-ISO-10303-21: it is truncated; export or send "
                  "it again.",
                  file->name, *file->name ? " " : "");
    } else if (text_repair(&opened.text) && APPEND(step->files, opened, error)) {
        step->has_tessellation |= file_find(file, "TESSELLATED_SHAPE_REP", SIZE_MAX) &&
                                  file_find(file, "TRIANGULATED_", SIZE_MAX);
        return (struct cad_text){opened.text.data, opened.text.size};
    } else {
        text_finish(&opened.text);
        error_no_memory(error);
    }
    return (struct cad_text){0};
}

static struct cad_text find_file(void *context, const char *name) {
    struct step *step = context;
    struct inventory *inventory = step->builder->inventory;
    struct member *member = inventory_find(inventory, name);
    if (inventory->error->code || (member && !archive_unpack(inventory, member)))
        return (struct cad_text){0};
    for (size_t i = 0; member && i < step->files.count; i++)
        if (step->files.items[i].sent == member->file.data)
            return (struct cad_text){step->files.items[i].text.data,
                                     step->files.items[i].text.size};
    struct file file = member ? member->file : (struct file){0}, text;
    if (member && (!archive_is_gzip(&file) || archive_gunzip(inventory, &file)) &&
        inventory_as_text(inventory, &file, &text) && recognise(&text))
        return open_text(step, member->file.data, &text);
    references_add(step->missing, name, strlen(name));
    return (struct cad_text){0};
}

/* As many as fit, with commas between. Returns how many there are. */
static size_t join_names(const struct references *references, char list[NAMES_SHOWN]) {
    size_t count = 0, length = 0;
    for (const char *name = references->names; name < references->names + references->size;
         name += strlen(name) + 1)
        if (count++, length < NAMES_SHOWN)
            length += (size_t)snprintf(list + length, NAMES_SHOWN - length, "%s%s",
                                       length ? ", " : "", name);
    return count;
}

static bool report_omissions(const struct step *step) {
    struct model_builder *builder = step->builder;
    char names[NAMES_SHOWN] = "";
    size_t missing = join_names(step->missing, names);
    if (builder->triangles.count) {
        if (missing)
            warnings_add(&builder->warnings,
                         "Parts are left out, as %zu of the assembly's STEP files did not come "
                         "with it: %s",
                         missing, names);
        if (step->has_tessellation)
            warnings_add(&builder->warnings, "The file's tessellated AP242 shapes are not read; "
                                             "only its B-rep shapes are drawn.");
        return true;
    }
    if (missing)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The assembly's parts are in other STEP files, and %zu did not come with "
                         "it: %s. Send them in the same form or zip, or export it as one file.",
                         missing, names);
    if (step->has_tessellation)
        return error_set(builder->error, ERROR_UNKNOWN_FORMAT,
                         "This is tessellated AP242: a STEP file of triangles with no B-rep, which "
                         "Inkpot does not read; export it with exact geometry, or as 3MF, glTF or "
                         "STL.");
    return cad_refuse_empty(builder);
}

static bool read_step(struct model_builder *builder, const struct file *file) {
    struct step step = {.builder = builder,
                        .missing = inventory_allocate(builder->inventory, sizeof *step.missing)};
    const struct cad_source source = {.text = open_text(&step, file->data, file),
                                      .find_file = find_file,
                                      .context = &step,
                                      .header = header_of(file)};
    bool read = step.missing && source.text.data && cad_add_scene(builder, &source) &&
                report_omissions(&step);
    for (size_t i = 0; i < step.files.count; i++)
        text_finish(&step.files.items[i].text);
    free(step.files.items);
    return read;
}

const struct format step_format = {.name = "step",
                                   .extensions = EXTENSIONS,
                                   .is_cad = true,
                                   .is_text = true,
                                   .z_up = true,
                                   .recognise = recognise,
                                   .read = read_step,
                                   .list_references = list_references};
