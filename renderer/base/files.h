/* Files held in memory, and the hash that names their content. */
#ifndef INKPOT_BASE_FILES_H
#define INKPOT_BASE_FILES_H

#include <stddef.h>
#include <stdint.h>

/* Borrows its name and bytes. */
struct file {
    const char *name; /* as the user gave it, folders included; "" if it has none */
    const uint8_t *data;
    size_t size;
};

struct bytes {
    uint8_t *data; /* from malloc */
    size_t size;
};

/* A model file, first, and its companions. */
struct file_set {
    const struct file *files;
    size_t count;
};

/* SHA-256: caches are shared between users, so nobody may be able to forge a key. */
struct digest {
    uint8_t bytes[32];
};

struct digest digest_of(const void *data, size_t size);

/*
 * A model's id. For a lone file it is the file's SHA-256. Companions add their names and
 * contents, in any order.
 */
struct digest digest_of_files(const struct file_set *set);

#endif
