#include "server/models/snapshot.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* On disk this is followed by each reference's stamp, name and folder. */
struct header {
    struct stamp stamp;
    struct digest digest;
    uint64_t reference_count;
};

void snapshot_destroy(struct snapshot *snapshot) {
    references_finish(&snapshot->references);
    free(snapshot);
}

size_t snapshot_bytes(const struct snapshot *snapshot) {
    size_t bytes = sizeof *snapshot;
    for (size_t i = 0; i < snapshot->references.count; i++) {
        const struct reference *reference = &snapshot->references.items[i];
        bytes += sizeof *reference + strlen(reference->name) + strlen(reference->folder);
    }
    return bytes;
}

static bool write_text(struct blob *blob, const char *text) {
    uint64_t length = strlen(text);
    return blob_write(blob, &length, sizeof length) && blob_write(blob, text, length);
}

void snapshot_save(struct blob_store *store, const struct blob_name *name,
                   const struct snapshot *snapshot) {
    const struct header header = {snapshot->stamp, snapshot->digest, snapshot->references.count};
    struct blob *blob = blob_create(store, name);
    bool written = blob && blob_write(blob, &header, sizeof header);
    for (size_t i = 0; written && i < snapshot->references.count; i++) {
        const struct reference *reference = &snapshot->references.items[i];
        written = blob_write(blob, &reference->stamp, sizeof reference->stamp) &&
                  write_text(blob, reference->name) && write_text(blob, reference->folder);
    }
    if (written)
        blob_commit(blob);
    blob_close(blob);
}

static bool read_text(struct blob *blob, char **text) {
    uint64_t length;
    return blob_read(blob, &length, sizeof length) && length < PATH_MAX &&
           (*text = calloc(length + 1, 1)) && blob_read(blob, *text, length);
}

static bool read_snapshot(struct blob *blob, struct snapshot *snapshot) {
    struct header header;
    if (!blob_read(blob, &header, sizeof header) || header.reference_count > MAX_FILES)
        return false;
    struct reference *items = calloc(header.reference_count + 1, sizeof *items);
    *snapshot =
        (struct snapshot){header.stamp, {items, items ? header.reference_count : 0}, header.digest};
    for (size_t i = 0; i < snapshot->references.count; i++)
        if (!blob_read(blob, &items[i].stamp, sizeof items[i].stamp) ||
            !read_text(blob, &items[i].name) || !read_text(blob, &items[i].folder))
            return false;
    return items && blob_verify(blob);
}

struct snapshot *snapshot_load(struct blob_store *store, const struct blob_name *name) {
    struct blob *blob = blob_open(store, name);
    struct snapshot *snapshot = blob ? calloc(1, sizeof *snapshot) : NULL;
    if (snapshot && !read_snapshot(blob, snapshot)) {
        snapshot_destroy(snapshot);
        snapshot = NULL;
    }
    blob_close(blob);
    return snapshot;
}
