/* Whole files read from and written to disk. */
#ifndef INKPOT_SERVER_SUPPORT_DISK_H
#define INKPOT_SERVER_SUPPORT_DISK_H

#include "renderer/base/error.h"
#include "renderer/base/files.h"

/* A model and its companions take at most this many files. */
enum { MAX_FILES = 1024 };

/* A file_set that owns its files. Zero is an empty one. */
struct bundle {
    struct file *files;
    size_t count;
};

/*
 * Reads `fd` (a pipe will do) to its end as one more file, followed by a NUL that its size does
 * not count, and takes that size from `*budget`. Refuses a file that is past the budget.
 */
bool bundle_read(struct bundle *bundle, int fd, const char *name, uint64_t *budget,
                 struct error *error);
struct file_set bundle_files(const struct bundle *bundle);
void bundle_finish(struct bundle *bundle);

/* These two leave the cause of a failure in errno. */
bool write_all(int fd, const void *data, size_t size);
/* Makes a folder and any missing parents, durably. */
bool make_folders(const char *path);

/* The last component of a path. */
const char *base_name(const char *path);
/* Whether a name ends in a dot and one of `extensions`, in any case. The list ends with NULL. */
bool has_extension(const char *name, const char *const *extensions);
/* Whether it is named like an image or a buffer: neither a model, nor a file that names others. */
bool is_asset_name(const char *name);
bool is_material_name(const char *name);

#endif
