/* Makes a face's loops into a plain polygon with holes, by cutting a closed surface open. */
#ifndef INKPOT_IMPORT_BREP_SEAMS_H
#define INKPOT_IMPORT_BREP_SEAMS_H

#include "renderer/import/brep/outline.h"

/*
 * Afterwards no loop advances, the outer one is counter-clockwise, and its holes are within it.
 * False if the loops bound no part of the surface.
 */
bool outline_close(struct outline *outline);

#endif
