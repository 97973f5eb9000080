#include "renderer/base/files.h"

#include <nettle/sha2.h>
#include <string.h>

struct digest digest_of(const void *data, size_t size) {
    struct sha256_ctx hash;
    struct digest digest;
    sha256_init(&hash);
    if (size)
        sha256_update(&hash, size, data);
    sha256_digest(&hash, sizeof digest.bytes, digest.bytes);
    return digest;
}

/* The companion that follows `last` by name, then by place; the first if `last` is NULL. */
static const struct file *next_companion(const struct file_set *set, const struct file *last) {
    const struct file *next = NULL;
    for (const struct file *file = set->files + 1; file < set->files + set->count; file++) {
        int order = last ? strcmp(file->name, last->name) : 1;
        if (order < 0 || (order == 0 && file <= last))
            continue;
        if (!next || strcmp(file->name, next->name) < 0)
            next = file;
    }
    return next;
}

struct digest digest_of_files(const struct file_set *set) {
    struct digest digest = digest_of(set->files[0].data, set->files[0].size);
    for (const struct file *file = next_companion(set, NULL); file;
         file = next_companion(set, file)) {
        struct digest link[3] = {digest, digest_of(file->name, strlen(file->name)),
                                 digest_of(file->data, file->size)};
        digest = digest_of(link, sizeof link);
    }
    return digest;
}
