#include "server/models/reading.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* On disk this is followed by each reference's stamp, name and folder. */
struct header {
    struct stamp stamp;
    struct digest digest;
    uint64_t reference_count;
};

void reading_destroy(struct reading *reading) {
    references_finish(&reading->references);
    free(reading);
}

size_t reading_bytes(const struct reading *reading) {
    size_t bytes = sizeof *reading;
    for (size_t i = 0; i < reading->references.count; i++) {
        const struct reference *reference = &reading->references.items[i];
        bytes += sizeof *reference + strlen(reference->name) + strlen(reference->folder);
    }
    return bytes;
}

static bool write_text(struct blob *blob, const char *text) {
    uint64_t length = strlen(text);
    return blob_write(blob, &length, sizeof length) && blob_write(blob, text, length);
}

void reading_save(struct blob_store *store, const struct blob_name *name,
                  const struct reading *reading) {
    const struct header header = {reading->stamp, reading->digest, reading->references.count};
    struct blob *blob = blob_create(store, name);
    bool written = blob && blob_write(blob, &header, sizeof header);
    for (size_t i = 0; written && i < reading->references.count; i++) {
        const struct reference *reference = &reading->references.items[i];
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

static bool read_reading(struct blob *blob, struct reading *reading) {
    struct header header;
    if (!blob_read(blob, &header, sizeof header) || header.reference_count > MAX_FILES)
        return false;
    struct reference *items = calloc(header.reference_count + 1, sizeof *items);
    *reading =
        (struct reading){header.stamp, {items, items ? header.reference_count : 0}, header.digest};
    for (size_t i = 0; i < reading->references.count; i++)
        if (!blob_read(blob, &items[i].stamp, sizeof items[i].stamp) ||
            !read_text(blob, &items[i].name) || !read_text(blob, &items[i].folder))
            return false;
    return items && blob_verify(blob);
}

struct reading *reading_load(struct blob_store *store, const struct blob_name *name) {
    struct blob *blob = blob_open(store, name);
    struct reading *reading = blob ? calloc(1, sizeof *reading) : NULL;
    if (reading && !read_reading(blob, reading)) {
        reading_destroy(reading);
        reading = NULL;
    }
    blob_close(blob);
    return reading;
}
