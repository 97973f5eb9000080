/* Untrusted files to models and images, decoded in a confined child process. Thread-safe. */
#ifndef INKPOT_IMPORT_IMPORT_H
#define INKPOT_IMPORT_IMPORT_H

#include "renderer/base/files.h"
#include "renderer/base/limits.h"
#include "renderer/geometry/model.h"
#include "renderer/job/import_options.h"

/* Call once, before any thread starts, any secret is read or any socket is opened. */
bool import_start(struct error *error);
void import_stop(void);

/*
 * The format is found from the content. The model has at least one triangle, line or patch.
 * `progress` may be NULL.
 */
struct model *import_model(const struct file_set *files, struct import_options options,
                           uint32_t spare_cores, struct import_progress *progress,
                           const struct limits *limits, struct error *error);

/* On success the caller frees image->pixels, which have straight alpha. */
bool import_image(const struct file *file, const struct limits *limits, struct image *image,
                  struct error *error);

/*
 * Reports the name of each file that `file` (a model, or a companion such as an MTL) refers to,
 * as it is written there. A caller that reads from disk uses it to gather a file_set.
 */
bool import_list_references(const struct file *file, const struct limits *limits,
                            void (*found)(void *context, const char *name), void *context,
                            struct error *error);

#endif
