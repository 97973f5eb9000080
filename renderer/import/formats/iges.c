/* IGES, through the CAD module. Its records are 80 columns wide; column 73 names the section. */
#include "renderer/import/formats/cad_scene.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/input/bytes.h"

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

static bool read_iges(struct model_builder *builder, const struct file *file) {
    if (!has_terminator(file))
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The IGES file has no terminate record: it is truncated; export or send "
                         "it again.");
    const struct cad_source source = {
        .is_iges = true,
        .text = {(const char *)file->data, file->size},
        .header = {"", file->data, file->size < HEADER_SAMPLED ? file->size : HEADER_SAMPLED}};
    return cad_add_scene(builder, &source) &&
           (builder->triangles.count || cad_refuse_empty(builder));
}

const struct format iges_format = {.name = "iges",
                                   .extensions = "igs iges",
                                   .is_cad = true,
                                   .is_text = true,
                                   .z_up = true,
                                   .recognise = recognise,
                                   .read = read_iges};
