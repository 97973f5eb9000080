/* By PKWARE's APPNOTE.TXT, section 4.3. libzip would keep every file until it closes the archive.
 */
#include "renderer/encode/manual/zip.h"

#include <string.h>
#include <zlib.h>

enum {
    VERSION = 20,
    MADE_ON_UNIX = 3 << 8,
    DEFLATED = 8,
    FIRST_OF_JANUARY_1980 = 1 << 5 | 1,
    READABLE_FILE = 0100644
};
/* Round a deflate stream, in zlib's format. */
enum { ZLIB_HEADER = 2, ZLIB_TRAILER = 4 };

struct entry {
    const char *name;
    uint32_t checksum, packed_size, size;
};

static void put(struct stream *out, uint32_t value, size_t size) {
    stream_write(out, (uint8_t[]){value, value >> 8, value >> 16, value >> 24}, size);
}

/* What a file's own header and its row of the directory have in common. */
static void put_entry(struct stream *out, const struct entry *entry) {
    put(out, VERSION, 2);
    put(out, 0, 2); /* flags */
    put(out, DEFLATED, 2);
    put(out, 0, 2); /* time */
    put(out, FIRST_OF_JANUARY_1980, 2);
    put(out, entry->checksum, 4);
    put(out, entry->packed_size, 4);
    put(out, entry->size, 4);
    put(out, strlen(entry->name), 2);
    put(out, 0, 2); /* extra fields */
}

/* Makes its `data` and `size` current. */
static void flush(struct stream *stream) {
    stream->failed |= fflush(stream->file) != 0;
    stream_check(stream);
}

static void check_limits(const struct zip_writer *zip, size_t more) {
    if (zip->count < UINT16_MAX && (uint64_t)ftell(zip->out->file) + more < INT32_MAX)
        return;
    error_set(zip->out->task->error, ERROR_TOO_LARGE,
              "The manual has too many pictures for a zip file; write it as PDF.");
    task_fail(zip->out->task);
}

struct zip_writer zip_writer_create(struct task *task) {
    return (struct zip_writer){stream_create(task), stream_create(task), 0};
}

void zip_writer_add(struct zip_writer *zip, const char *name, struct stream *file) {
    flush(file);
    check_limits(zip, file->size);
    uLongf size = compressBound(file->size);
    uint8_t *packed = task_alloc(file->task, size, 1);
    zip->out->failed |= compress(packed, &size, (const uint8_t *)file->data, file->size) != Z_OK;
    stream_check(zip->out);
    const struct entry entry = {name, crc32_z(0, (const uint8_t *)file->data, file->size),
                                size - ZLIB_HEADER - ZLIB_TRAILER, file->size};
    stream_print(zip->directory, "PK\1\2");
    put(zip->directory, MADE_ON_UNIX | VERSION, 2);
    put_entry(zip->directory, &entry);
    put(zip->directory, 0, 2); /* comment */
    put(zip->directory, 0, 4); /* disk, and internal attributes */
    put(zip->directory, (uint32_t)READABLE_FILE << 16, 4);
    put(zip->directory, ftell(zip->out->file), 4);
    stream_print(zip->directory, "%s", name);
    stream_print(zip->out, "PK\3\4");
    put_entry(zip->out, &entry);
    stream_print(zip->out, "%s", name);
    stream_write(zip->out, packed + ZLIB_HEADER, entry.packed_size);
    zip->count++;
    pool_free(packed);
    pool_free(file);
}

struct bytes zip_writer_finish(struct zip_writer *zip) {
    const uint32_t start = ftell(zip->out->file);
    flush(zip->directory);
    stream_write(zip->out, zip->directory->data, zip->directory->size);
    stream_print(zip->out, "PK\5\6");
    put(zip->out, 0, 4); /* disks */
    put(zip->out, zip->count, 2);
    put(zip->out, zip->count, 2);
    put(zip->out, zip->directory->size, 4);
    put(zip->out, start, 4);
    put(zip->out, 0, 2); /* comment */
    return stream_finish(zip->out);
}
