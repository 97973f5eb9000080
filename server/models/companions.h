/* Finding on disk the files that a model refers to: materials, buffers and textures. */
#ifndef INKPOT_SERVER_MODELS_COMPANIONS_H
#define INKPOT_SERVER_MODELS_COMPANIONS_H

#include "renderer/base/limits.h"
#include "server/support/disk.h"

/* Where a model file lies, in the terms of open_beneath. */
struct place {
    const char *root, *path;
};

/* A file's stat data, which shows that it changed without reading it. All zero for no file. */
struct stamp {
    uint64_t device, inode, size;
    int64_t modified, changed; /* nanoseconds */
};

struct reference {
    char *name;   /* as it was written */
    char *folder; /* of the file that it was written in, from the model's; "" or ends in a slash */
    struct stamp stamp;
};

/* Every reference that was followed, found or not. Zero is an empty list. */
struct references {
    struct reference *items;
    size_t count;
};

/* Accepts -1. */
struct stamp stamp_of(int fd);

/* Adds to `files`, which holds the model, each companion that is found, named as it was written. */
bool companions_gather(const struct place *model, struct bundle *files,
                       struct references *references, uint64_t *budget, const struct limits *limits,
                       struct error *error);
/* Whether each reference still leads to what it did. */
bool companions_unchanged(const struct place *model, const struct references *references);
void references_finish(struct references *references);

#endif
