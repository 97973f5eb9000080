/* Tells the uploads that are models of their own from those that are companions. */
#ifndef INKPOT_API_SECTIONS_UPLOADS_H
#define INKPOT_API_SECTIONS_UPLOADS_H

#include "api/parse/arena.h"
#include "renderer/base/files.h"

/* For each upload, whether it is a model. The array belongs to the arena; NULL after an error. */
bool *uploads_find_models(struct file_set uploads, struct arena *arena, struct error *error);

/* A file's name without its folder. */
const char *upload_base_name(const char *path);
/* What its part is called: that, without the extensions. */
const char *upload_part_name(const struct file *upload, struct arena *arena, struct error *error);

#endif
