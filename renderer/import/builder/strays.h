/* Scans and converted files have fragments far from the rest, which would set every tolerance. */
#ifndef INKPOT_IMPORT_BUILDER_STRAYS_H
#define INKPOT_IMPORT_BUILDER_STRAYS_H

#include "renderer/import/builder/builder.h"

/* Takes them out, with a warning. A part that is far off as a whole stays. False if memory is
 * short. */
bool remove_strays(struct model_builder *builder);

#endif
