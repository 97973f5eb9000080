/* COLLADA's text, rewritten where assimp would refuse it or lose what it says. */
#ifndef INKPOT_IMPORT_FORMATS_COLLADA_COLLADA_TEXT_H
#define INKPOT_IMPORT_FORMATS_COLLADA_COLLADA_TEXT_H

#include "renderer/import/formats/collada/collada_markup.h"

struct collada_text {
    struct markup_writer out; /* the caller frees its text, on failure too */
    bool states_sides;        /* an effect says that it is not double-sided */
    bool binds_in_parent;     /* a bind shape matrix stops at the space of the mesh's parent */
};

bool collada_rewrite(const struct file *file, struct collada_text *result, struct error *error);

#endif
