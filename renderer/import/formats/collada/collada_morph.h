/* COLLADA's morph controllers, which assimp 5.2 refuses. */
#ifndef INKPOT_IMPORT_FORMATS_COLLADA_COLLADA_MORPH_H
#define INKPOT_IMPORT_FORMATS_COLLADA_COLLADA_MORPH_H

#include "renderer/import/formats/collada/collada_markup.h"

/* Writes the document with each base mesh morphed by its default weights, and no morphs left. */
bool collada_apply_morphs(struct word text, struct markup_writer *out);

#endif
