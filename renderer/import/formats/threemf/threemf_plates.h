/* Bambu Studio and OrcaSlicer lay a project's plates out side by side, in one build. */
#ifndef INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_PLATES_H
#define INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_PLATES_H

#include "renderer/import/formats/threemf/threemf_package.h"

/* Takes out the build's items that are not on the plate that the job asks for. */
bool threemf_choose_plate(struct threemf *package);

#endif
