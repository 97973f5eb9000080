/* What STEP and IGES share: how finely they are meshed, and how their meshes go into a builder. */
#ifndef INKPOT_IMPORT_CAD_MESHES_H
#define INKPOT_IMPORT_CAD_MESHES_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/cad/cad.h"

/* With only its deflection and its angle. */
struct cad_request cad_request_for(const struct import_options *options);

/* Whether the program that a text names has y up. Neither format says which way is up. */
bool cad_is_y_up(const char *program, size_t size);

/* Makes it the material of the triangles added next. `materials` holds those so far, by colour. */
bool cad_use_color(struct model_builder *builder, struct dictionary *materials, uint32_t rgba);

/* Their surfaces are numbered on from `surfaces`, which becomes the highest. */
bool cad_add_vertices(struct model_builder *builder, const struct cad_vertex *vertices,
                      size_t count, const struct affine *world, uint32_t *surfaces);

/* `first` is the builder's index of the first of their vertices. */
bool cad_add_triangles(struct model_builder *builder, const struct cad_triangle *triangles,
                       size_t count, uint32_t first);

void cad_warn_of_lost_faces(struct model_builder *builder, size_t count, const char *advice);

#endif
