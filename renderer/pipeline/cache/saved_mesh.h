/* Prepared meshes as values of the cache. */
#ifndef INKPOT_PIPELINE_CACHE_SAVED_MESH_H
#define INKPOT_PIPELINE_CACHE_SAVED_MESH_H

#include "renderer/base/store/memo.h"

extern const struct memo_type MESH_MEMO;

#endif
