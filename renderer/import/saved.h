/* Imported models in a blob store. They are written as a child's reply, and checked like one. */
#ifndef INKPOT_IMPORT_SAVED_H
#define INKPOT_IMPORT_SAVED_H

#include "renderer/base/limits.h"
#include "renderer/base/store/blob_store.h"
#include "renderer/geometry/model.h"

/* Names the code that makes models: the hash of this executable and of the CAD module. */
struct digest import_build_digest(void);

bool saved_model_write(struct blob *blob, const struct model *model, const struct limits *limits);
/* NULL if it is damaged or past the limits. */
struct model *saved_model_read(struct blob *blob, const struct limits *limits);

#endif
