/* Reads the vertices, edges and loops of one body. Each is read once, however often it is used. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_LOOPS_H
#define INKPOT_IMPORT_STEP_GEOMETRY_LOOPS_H

#include "renderer/import/brep/brep.h"
#include "renderer/import/step/geometry/reader.h"

struct topology_reader {
    struct geometry_reader geometry;
    struct brep brep;
    struct pair_map edges_by_entity, edges_by_ends, items_seen;
    struct hash_table vertices; /* by position */
};

/* An EDGE_CURVE. NO_INDEX if it cannot be read. */
uint32_t read_edge(struct topology_reader *reader, uint32_t entity);

/* Adds an edge for a curve that has ends, and nothing for one that has none. */
void read_wire(struct topology_reader *reader, uint32_t curve);

/* Adds the loop of a face's bound. One that is only a vertex adds nothing. */
void read_bound(struct topology_reader *reader, uint32_t entity);

#endif
