#include "server/models/library.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "renderer/base/cache.h"
#include "server/models/beneath.h"
#include "server/models/snapshot.h"

enum { MEMORY_BYTES = 8 << 20, LEAST_BYTES_TO_SAVE = 8 << 20 };

struct library {
    const char *root;
    struct cache *memory;    /* a `struct snapshot` for each path */
    struct blob_store *disk; /* optional: the same, for large models */
};

struct library *library_create(const char *root, struct error *error) {
    int fd = open(root, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        error_set(error, ERROR_INVALID_VALUE, "--library %s: %s", root, strerror(errno));
        return NULL;
    }
    close(fd);
    struct library *library = malloc(sizeof *library);
    if (library) {
        *library = (struct library){root, cache_create(MEMORY_BYTES), NULL};
        if (library->memory)
            return library;
    }
    free(library);
    error_no_memory(error);
    return NULL;
}

void library_keep_digests_in(struct library *library, struct blob_store *store) {
    library->disk = store;
}

void library_destroy(struct library *library) {
    if (!library)
        return;
    cache_destroy(library->memory);
    free(library);
}

static void destroy_snapshot(void *snapshot) {
    snapshot_destroy(snapshot);
}

/* Takes `snapshot`, which may be NULL. Gives a held entry, or NULL. */
static struct cache_entry *keep_in_memory(struct library *library, const char *path,
                                          struct snapshot *snapshot) {
    struct digest key = digest_of(path, strlen(path));
    return snapshot ? cache_insert(library->memory, &key, snapshot, snapshot_bytes(snapshot),
                                   destroy_snapshot)
                    : NULL;
}

static struct blob_name name_on_disk(const struct library *library, const char *path) {
    return (struct blob_name){digest_of(library->root, strlen(library->root)),
                              digest_of(path, strlen(path))};
}

bool library_cached_digest(struct library *library, const char *path, struct digest *digest) {
    struct digest key = digest_of(path, strlen(path));
    struct cache_entry *entry = cache_find(library->memory, &key);
    struct blob_name name = name_on_disk(library, path);
    if (!entry && !(entry = keep_in_memory(library, path, snapshot_load(library->disk, &name))))
        return false;
    const struct snapshot *snapshot = cache_value(entry);
    int fd = open_beneath(library->root, path);
    struct stamp stamp = stamp_of(fd);
    if (fd >= 0)
        close(fd);
    bool unchanged =
        !memcmp(&stamp, &snapshot->stamp, sizeof stamp) &&
        companions_unchanged(&(struct place){library->root, path}, &snapshot->references);
    *digest = snapshot->digest;
    if (!unchanged)
        cache_remove(library->memory, &key);
    cache_release(library->memory, entry);
    return unchanged;
}

/*
 * File times have a coarse resolution, so two changes within one tick get the same time. A stamp
 * can be trusted only if it was at least a tick old at `start`. Times in whole seconds mean a file
 * system with longer ticks.
 */
static bool stamp_is_reliable(const struct stamp *stamp, const struct timespec *start) {
    double tick = stamp->changed % 1000000000 ? 0.02 : 2;
    return (double)stamp->changed * 1e-9 + tick < (double)start->tv_sec + start->tv_nsec * 1e-9;
}

/* Takes `snapshot`. */
static void remember(struct library *library, const char *path, struct snapshot *snapshot,
                     const struct timespec *start) {
    bool settled = stamp_is_reliable(&snapshot->stamp, start);
    uint64_t file_bytes = snapshot->stamp.size;
    for (size_t i = 0; i < snapshot->references.count; i++) {
        const struct stamp *stamp = &snapshot->references.items[i].stamp;
        settled = settled && stamp_is_reliable(stamp, start);
        file_bytes += stamp->size;
    }
    if (!settled) {
        snapshot_destroy(snapshot);
        return;
    }
    struct blob_name name = name_on_disk(library, path);
    if (file_bytes >= LEAST_BYTES_TO_SAVE)
        snapshot_save(library->disk, &name, snapshot);
    cache_release(library->memory, keep_in_memory(library, path, snapshot));
}

static bool read_stamped(struct library *library, const char *path, struct bundle *files,
                         struct stamp *stamp, uint64_t *budget, struct error *error) {
    int fd = open_beneath(library->root, path);
    if (fd < 0 && errno == ENOENT)
        return error_set(error, ERROR_UNKNOWN_MODEL, "There is no file \"%s\" in the library.",
                         path);
    if (fd < 0)
        return error_set(error, ERROR_INTERNAL, "The library file \"%s\" cannot be opened: %s.",
                         path, strerror(errno));
    *stamp = stamp_of(fd);
    bool loaded = bundle_read(files, fd, base_name(path), budget, error);
    close(fd);
    return loaded;
}

bool library_read_model(struct library *library, const char *path, struct bundle *files,
                        struct digest *digest, uint64_t *budget, const struct limits *limits,
                        struct error *error) {
    struct timespec start;
    clock_gettime(CLOCK_REALTIME, &start);
    struct snapshot *snapshot = calloc(1, sizeof *snapshot);
    if (!snapshot)
        return error_no_memory(error);
    if (!read_stamped(library, path, files, &snapshot->stamp, budget, error) ||
        !companions_gather(&(struct place){library->root, path}, files, &snapshot->references,
                           budget, limits, error)) {
        snapshot_destroy(snapshot);
        return false;
    }
    struct file_set set = bundle_files(files);
    *digest = snapshot->digest = digest_of_files(&set);
    remember(library, path, snapshot, &start);
    return true;
}

bool library_read_file(struct library *library, const char *path, struct bundle *file,
                       uint64_t *budget, struct error *error) {
    return read_stamped(library, path, file, &(struct stamp){0}, budget, error);
}
