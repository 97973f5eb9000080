#include "renderer/import/input/archive.h"

#include <limits.h>
#include <zip.h>
#define ZLIB_CONST
#include <zlib.h>

#include "renderer/import/input/bytes.h"
#include "renderer/import/input/paths.h"

enum { GZIP_WINDOW = MAX_WBITS + 16, GZIP_TRAILER = 8, LIKELY_RATIO = 64 };

bool archive_is_gzip(const struct file *file) {
    return file_starts_with(file, "\x1f\x8b\x08");
}

bool archive_is_zip(const struct file *file) {
    return file_starts_with(file, "PK\3\4") || file_starts_with(file, "PK\5\6");
}

static uInt at_most_uint(uint64_t size) {
    return size < UINT_MAX ? (uInt)size : UINT_MAX;
}

/* Fills `out`, and goes on counting what does not fit until `size` is past the limit. */
static bool inflate_members(struct inventory *inventory, const struct file *file, uint8_t *out,
                            uint64_t capacity, uint64_t *size) {
    uint8_t discarded[1 << 16];
    z_stream stream = {.next_in = file->data};
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return error_no_memory(inventory->error);
    int status = Z_OK;
    for (*size = 0; status == Z_OK && *size <= inventory->limits->max_bytes;) {
        uInt room = *size < capacity ? at_most_uint(capacity - *size) : sizeof discarded;
        stream.next_out = *size < capacity ? out + *size : discarded;
        stream.avail_out = room;
        stream.avail_in = at_most_uint(file->data + file->size - stream.next_in);
        status = inflate(&stream, Z_NO_FLUSH);
        *size += room - stream.avail_out;
        struct file rest = {"", stream.next_in, stream.avail_in};
        if (status == Z_STREAM_END && archive_is_gzip(&rest))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    return status == Z_OK || status == Z_STREAM_END ||
           error_set(inventory->error, ERROR_BAD_MODEL,
                     "The gzip file is %s; send all of it (with curl, use --data-binary).",
                     status == Z_BUF_ERROR ? "truncated" : "damaged");
}

bool archive_gunzip(struct inventory *inventory, struct file *file) {
    /* The trailer's size saves a pass if it is believable and proves right. */
    uint64_t guess = file->size > GZIP_TRAILER ? load_u32(file->data + file->size - 4) : 0;
    if (guess / LIKELY_RATIO > file->size ||
        guess > inventory->limits->max_bytes - inventory->bytes_unpacked)
        guess = 0;
    uint64_t size = 0;
    uint8_t *data = inventory_allocate_unpacked(inventory, guess);
    if (!data || !inflate_members(inventory, file, data, guess, &size))
        return false;
    if (size > guess) {
        inventory->bytes_unpacked -= guess;
        data = inventory_allocate_unpacked(inventory, size);
        if (!data || !inflate_members(inventory, file, data, size, &size))
            return false;
    }
    file->data = data;
    file->size = size;
    return true;
}

static zip_t *open_zip(const struct file *file, struct error *error) {
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *source = zip_source_buffer_create(file->data, file->size, 0, &cause);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    if (!archive) {
        zip_source_free(source);
        error_set(error, ERROR_BAD_MODEL,
                  "The zip or 3MF file is truncated or damaged (%s); send all of it (with curl, "
                  "use --data-binary).",
                  zip_error_strerror(&cause));
    }
    zip_error_fini(&cause);
    return archive;
}

/* Folders, and the resource forks that macOS packs under the names of real files. */
static bool is_ignored_entry(const char *name) {
    const char *leaf = path_leaf(name);
    return !*leaf || strncmp(leaf, "._", 2) == 0;
}

bool archive_open_zip(struct inventory *inventory, const struct file *file) {
    if (!RESERVE(inventory->archives, 1, inventory->error))
        return false;
    zip_t *archive = open_zip(file, inventory->error);
    if (!archive)
        return false;
    inventory->archives.items[inventory->archives.count++] = archive;
    zip_int64_t count = zip_get_num_entries(archive, 0);
    for (zip_int64_t i = 0; i < count; i++) {
        zip_stat_t entry;
        if (zip_stat_index(archive, i, 0, &entry) != 0 || is_ignored_entry(entry.name))
            continue;
        struct member member = {
            .file = {entry.name, NULL, entry.size}, .archive = archive, .place = i};
        if (!inventory_add(inventory, member))
            return false;
    }
    return true;
}

static bool cannot_unpack(struct inventory *inventory, const struct member *member,
                          zip_error_t *cause) {
    return error_set(inventory->error, ERROR_BAD_MODEL,
                     "\"%.120s\" in the archive cannot be unpacked (%s); make a plain zip of it, "
                     "with no password.",
                     member->file.name,
                     zip_error_code_zip(cause) ? zip_error_strerror(cause) : "its size is wrong");
}

bool archive_unpack(struct inventory *inventory, struct member *member) {
    if (member->file.data || !member->archive)
        return true;
    size_t size = member->file.size;
    uint8_t *data = inventory_allocate_unpacked(inventory, size), extra;
    if (!data)
        return false;
    zip_file_t *entry = zip_fopen_index(member->archive, member->place, 0);
    if (!entry)
        return cannot_unpack(inventory, member, zip_get_error(member->archive));
    /* The checksum is tested by the read that finds the end. */
    if (zip_fread(entry, data, size) == (zip_int64_t)size && zip_fread(entry, &extra, 1) == 0)
        member->file.data = data;
    else
        cannot_unpack(inventory, member, zip_file_get_error(entry));
    zip_fclose(entry);
    return member->file.data != NULL;
}
