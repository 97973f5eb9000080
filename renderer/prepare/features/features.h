/* The steps that find what a repaired shape looks like, in the order they run. */
#ifndef INKPOT_PREPARE_FEATURES_FEATURES_H
#define INKPOT_PREPARE_FEATURES_FEATURES_H

#include "renderer/prepare/repair/builder.h"

void check_given_normals(struct mesh_builder *builder);
void find_creases(struct mesh_builder *builder);
void make_vertices(struct mesh_builder *builder);
void measure_regions(struct mesh_builder *builder);
void flag_features(struct mesh_builder *builder);

/* Sets `bare_walls` of a finished draft. */
void find_bare_walls(struct mesh *mesh);

/* `lines_at_points` counts the creases and open edges that meet at each point, up to 2. */
void classify_shells(struct mesh_builder *builder, const uint8_t *lines_at_points);

/* The normal that the model gives at a corner, turned to the face's side; zero if it gives none. */
struct vec3 given_normal(const struct mesh_builder *builder, uint32_t corner);

#endif
