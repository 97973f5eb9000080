/*
 * What slicers keep beside a 3MF model. Bambu Studio and OrcaSlicer describe an object's
 * components; PrusaSlicer describes ranges of its triangles.
 */
#ifndef INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_SLICER_H
#define INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_SLICER_H

#include "renderer/import/formats/threemf/threemf_package.h"

/* Reads what Bambu Studio, OrcaSlicer and PrusaSlicer say of volumes, plates and filaments. */
bool threemf_read_slicer_settings(struct threemf *package);
/* The filament that covers most of a painted triangle. */
uint32_t threemf_painted_filament(const char *text);

#endif
