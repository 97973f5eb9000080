/*
 * Where an outline touches or crosses itself in the parameters, the triangles' border is not quite
 * the outline. Slivers fill what lies between the two, so that a face always meets its neighbours.
 */
#ifndef INKPOT_IMPORT_BREP_GAPS_H
#define INKPOT_IMPORT_BREP_GAPS_H

#include "renderer/import/brep/face_grid.h"

/* Adds to the triangles, and returns the area that was added. */
double fill_gaps(struct task *task, const struct face_points *face,
                 struct triangulation *triangles);

#endif
