/* The colours of a slicer project's filaments. */
#ifndef INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_FILAMENTS_H
#define INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_FILAMENTS_H

#include "renderer/import/formats/threemf/threemf_package.h"

/* `project` is Bambu Studio's or OrcaSlicer's JSON, or PrusaSlicer's list of settings. */
bool threemf_read_filaments(struct threemf *package, const struct file *project);

#endif
