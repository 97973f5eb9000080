/* What STEP and IGES share: the CAD module's tree of products, added to a builder. */
#ifndef INKPOT_IMPORT_FORMATS_CAD_SCENE_H
#define INKPOT_IMPORT_FORMATS_CAD_SCENE_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/cad/cad.h"

/* Its `find_file` is optional, and is called with `context`. */
struct cad_source {
    bool is_iges;
    struct cad_text text;
    struct cad_text (*find_file)(void *context, const char *name);
    void *context;
    struct file header; /* the part of the text that names the exporter */
};

/* It succeeds, and adds nothing, for a file with no faces. */
bool cad_add_scene(struct model_builder *builder, const struct cad_source *source);

/* Sets the error for such a file, and returns false. */
bool cad_refuse_empty(struct model_builder *builder);

#endif
