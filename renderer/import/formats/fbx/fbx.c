/* Autodesk FBX from version 7, binary and text. */
#include "renderer/import/formats/fbx/fbx_material.h"
#include "renderer/import/formats/fbx/fbx_scene.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/input/bytes.h"

enum { TEXT_SAMPLED = 2048 };

static bool recognise_binary(const struct file *file) {
    return file_starts_with(file, FBX_BINARY_MAGIC);
}

static bool recognise_text(const struct file *file) {
    return file_starts_with(file, "; FBX") || file_find(file, "FBXHeaderExtension:", TEXT_SAMPLED);
}

static void read_settings(const struct fbx *fbx) {
    const struct fbx_object settings = {.record = fbx_section(fbx, "GlobalSettings")};
    double axis = fbx_scalar(&settings, "UpAxis", 1);
    for (int k = 0; k < 3 && (axis == 0 || axis == 1 || axis == 2); k++)
        fbx->builder->up[k] = k != axis ? 0 : fbx_scalar(&settings, "UpAxisSign", 1) < 0 ? -1 : 1;
    fbx->builder->unit = 10 * fbx_scalar(&settings, "UnitScaleFactor", 1); /* in centimetres */
}

static bool read_fbx(struct model_builder *builder, const struct file *file) {
    struct fbx fbx = {.inventory = builder->inventory, .builder = builder};
    bool read = fbx_open(&fbx, file) && fbx_add_scene(&fbx);
    if (read)
        read_settings(&fbx);
    fbx_tree_finish(&fbx.tree);
    return read;
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    struct fbx fbx = {.inventory = inventory};
    if (fbx_open(&fbx, file))
        fbx_list_textures(&fbx, references);
    fbx_tree_finish(&fbx.tree);
}

const struct format binary_fbx_format = {.name = "fbx",
                                         .extensions = "fbx",
                                         .priority = 3,
                                         .recognise = recognise_binary,
                                         .read = read_fbx,
                                         .list_references = list_references};
const struct format text_fbx_format = {.name = "fbx",
                                       .is_text = true,
                                       .recognise = recognise_text,
                                       .read = read_fbx,
                                       .list_references = list_references};
