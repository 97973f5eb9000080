/* Turns a job's page, scale and widths in mm into pixels, which are all that later stages know. */
#ifndef INKPOT_PIPELINE_LAYOUT_LAYOUT_H
#define INKPOT_PIPELINE_LAYOUT_LAYOUT_H

#include "renderer/page/page.h"
#include "renderer/pipeline/layout/load.h"

/*
 * Settles the job's size, camera height and line widths, gives the document its sizes, and loads
 * the scene for them. The document must have its `warnings`.
 */
struct loaded_scene lay_out_and_load(struct assets assets, struct job *job,
                                     const struct imports *imports, struct document *document);

#endif
