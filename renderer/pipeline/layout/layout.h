/* Turns a job's page, scale and widths in mm into pixels, which are all that later stages know. */
#ifndef INKPOT_PIPELINE_LAYOUT_LAYOUT_H
#define INKPOT_PIPELINE_LAYOUT_LAYOUT_H

#include "renderer/pipeline/layout/load.h"
#include "renderer/pipeline/layout/sheet.h"

/*
 * Settles the job's size, camera height and line widths, gives the sheet its sizes, and loads
 * the scene for them.
 */
struct loaded_scene lay_out_and_load(struct assets assets, struct job *job,
                                     const struct imports *imports, struct sheet *sheet,
                                     struct warnings *warnings);

#endif
