/* Prepared meshes, and flat values that are derived from them, in a blob store. */
#ifndef INKPOT_PIPELINE_CACHE_SAVED_MESH_H
#define INKPOT_PIPELINE_CACHE_SAVED_MESH_H

#include "renderer/base/store/blob_store.h"
#include "renderer/mesh/mesh.h"

/* A failure to write only means that the value is made again. Reading gives NULL if it is absent
 * or damaged. */
void saved_mesh_write(struct blob_store *store, const struct blob_name *name,
                      const struct mesh *mesh);
struct mesh *saved_mesh_read(struct task *task, struct blob_store *store,
                             const struct blob_name *name);

/* For one block with no pointers. What is read comes from malloc. */
void saved_block_write(struct blob_store *store, const struct blob_name *name, const void *block,
                       size_t size);
void *saved_block_read(struct task *task, struct blob_store *store, const struct blob_name *name,
                       size_t *size);

#endif
