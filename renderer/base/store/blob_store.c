/*
 * A blob is the file OWNER-KEY: its bytes, then a CRC-32 of its name and those bytes. It is written
 * under another name and renamed. Nothing is synced, since the checksum catches a torn file.
 */
#include "renderer/base/store/blob_store.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "renderer/base/memory_budget.h"

enum { HEX_SIZE = 2 * sizeof(struct digest), FILE_NAME_SIZE = 2 * HEX_SIZE + 24 };
enum { READ_SIZE = 1 << 18 };

struct blob_store {
    uint64_t max_bytes;
    struct digest (*find_build)(void);
    pthread_mutex_t lock; /* guards the next two */
    bool knows_build;
    struct digest build;
    char folder[];
};

struct blob {
    struct blob_store *store;
    FILE *file;
    uint64_t size;
    uint32_t checksum;
    char path[PATH_MAX], draft[PATH_MAX]; /* `draft` is empty unless it is being written */
};

struct blob_store *blob_store_create(const char *folder, uint64_t max_bytes,
                                     struct digest (*build)(void)) {
    struct blob_store *store = malloc(sizeof *store + strlen(folder) + 1);
    if (!store)
        return NULL;
    *store = (struct blob_store){.max_bytes = max_bytes, .find_build = build};
    pthread_mutex_init(&store->lock, NULL);
    memcpy(store->folder, folder, strlen(folder) + 1);
    return store;
}

void blob_store_destroy(struct blob_store *store) {
    if (store)
        pthread_mutex_destroy(&store->lock);
    free(store);
}

/* ---- names ---- */

static const char *in_hex(const struct digest *digest, char text[HEX_SIZE + 1]) {
    for (size_t i = 0; i < sizeof digest->bytes; i++)
        snprintf(text + 2 * i, 3, "%02x", digest->bytes[i]);
    return text;
}

static const char *locate(struct blob_store *store, const struct blob_name *name,
                          char path[PATH_MAX]) {
    pthread_mutex_lock(&store->lock);
    if (!store->knows_build)
        store->build = store->find_build();
    store->knows_build = true;
    pthread_mutex_unlock(&store->lock);
    const struct digest both[] = {store->build, name->key}, key = digest_of(both, sizeof both);
    char owner_text[HEX_SIZE + 1], key_text[HEX_SIZE + 1];
    snprintf(path, PATH_MAX, "%s/%s-%s", store->folder, in_hex(&name->owner, owner_text),
             in_hex(&key, key_text));
    return path;
}

bool blob_store_has(struct blob_store *store, const struct blob_name *name) {
    char path[PATH_MAX];
    return store && access(locate(store, name, path), F_OK) == 0;
}

/* ---- removing ---- */

void blob_store_forget(struct blob_store *store, const struct digest *owner) {
    DIR *folder = store ? opendir(store->folder) : NULL;
    if (!folder)
        return;
    char prefix[HEX_SIZE + 1];
    in_hex(owner, prefix);
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (strncmp(entry->d_name, prefix, HEX_SIZE) == 0)
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

struct listing {
    struct listed {
        char name[FILE_NAME_SIZE];
        uint64_t size;
        double used_at;
    } * files;
    size_t count, capacity;
    uint64_t bytes;
};

/* Drafts count too, so those of a killed process age and go like any blob. */
static void list_file(struct listing *listing, int folder, const char *name) {
    struct stat status;
    if (strspn(name, "0123456789abcdef") != HEX_SIZE || strlen(name) >= FILE_NAME_SIZE ||
        fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return;
    if (listing->count == listing->capacity) {
        struct listed *files = reallocarray(listing->files, 2 * listing->count + 64, sizeof *files);
        if (!files)
            return;
        listing->files = files;
        listing->capacity = 2 * listing->count + 64;
    }
    struct listed *file = &listing->files[listing->count++];
    snprintf(file->name, sizeof file->name, "%s", name);
    file->size = (uint64_t)status.st_size;
    file->used_at = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
    listing->bytes += file->size;
}

static int oldest_first(const void *left, const void *right) {
    const struct listed *a = left, *b = right;
    return (a->used_at > b->used_at) - (a->used_at < b->used_at);
}

/* To within its budget, and by `least` bytes if it has them. False if it removed nothing. */
static bool trim(const struct blob_store *store, uint64_t least) {
    DIR *folder = opendir(store->folder);
    if (!folder)
        return false;
    struct listing listing = {0};
    for (const struct dirent *entry; (entry = readdir(folder));)
        list_file(&listing, dirfd(folder), entry->d_name);
    uint64_t most = listing.bytes > least ? listing.bytes - least : 0;
    most = most < store->max_bytes ? most : store->max_bytes;
    if (listing.files && listing.bytes > most)
        qsort(listing.files, listing.count, sizeof *listing.files, oldest_first);
    bool removed = false;
    for (size_t i = 0; i < listing.count && listing.bytes > most; i++) {
        removed |= unlinkat(dirfd(folder), listing.files[i].name, 0) == 0;
        listing.bytes -= listing.files[i].size;
    }
    free(listing.files);
    closedir(folder);
    return removed;
}

bool blob_store_evict(struct blob_store *store, uint64_t bytes) {
    return store && trim(store, bytes);
}

/* ---- one blob ---- */

static void add_to_checksum(struct blob *blob, const void *bytes, size_t size) {
    if (size)
        blob->checksum = (uint32_t)crc32_z(blob->checksum, bytes, size);
}

static struct blob *blob_named(struct blob_store *store, const struct blob_name *name) {
    struct blob *blob = store ? calloc(1, sizeof *blob) : NULL;
    if (!blob)
        return NULL;
    blob->store = store;
    const char *leaf = strrchr(locate(store, name, blob->path), '/');
    add_to_checksum(blob, leaf, leaf ? strlen(leaf) : 0);
    return blob;
}

static void make_parents(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

struct blob *blob_create(struct blob_store *store, const struct blob_name *name) {
    struct blob *blob = blob_named(store, name);
    uint64_t unique;
    if (blob && getrandom(&unique, sizeof unique, GRND_NONBLOCK) == sizeof unique) {
        snprintf(blob->draft, sizeof blob->draft, "%s.%016" PRIx64, blob->path, unique);
        make_parents(blob->draft);
        if ((blob->file = fopen(blob->draft, "wbxe")))
            return blob;
    }
    free(blob);
    return NULL;
}

bool blob_write(struct blob *blob, const void *bytes, size_t size) {
    add_to_checksum(blob, bytes, size);
    blob->size += size;
    return blob->size + sizeof blob->checksum <= blob->store->max_bytes &&
           fwrite(bytes, 1, size, blob->file) == size;
}

bool blob_commit(struct blob *blob) {
    if (fwrite(&blob->checksum, sizeof blob->checksum, 1, blob->file) != 1 ||
        fflush(blob->file) != 0 || rename(blob->draft, blob->path) != 0)
        return false;
    blob->draft[0] = '\0';
    trim(blob->store, 0);
    return true;
}

struct blob *blob_open(struct blob_store *store, const struct blob_name *name) {
    struct blob *blob = blob_named(store, name);
    if (blob && (blob->file = fopen(blob->path, "rbe")))
        return blob;
    free(blob);
    return NULL;
}

bool blob_read(struct blob *blob, void *bytes, size_t size) {
    /* In pieces, which are summed while still in the CPU's cache, and which fill memory gradually.
     */
    for (size_t done = 0, piece; done < size; done += piece) {
        piece = size - done < READ_SIZE ? size - done : READ_SIZE;
        if (!memory_check(0, &(struct error){0}) ||
            fread((char *)bytes + done, 1, piece, blob->file) != piece)
            return false;
        add_to_checksum(blob, (char *)bytes + done, piece);
    }
    return true;
}

uint64_t blob_bytes_left(const struct blob *blob) {
    struct stat status;
    off_t taken = ftello(blob->file) + (off_t)sizeof blob->checksum;
    return fstat(fileno(blob->file), &status) == 0 && status.st_size > taken
               ? (uint64_t)(status.st_size - taken)
               : 0;
}

bool blob_verify(struct blob *blob) {
    uint32_t written;
    if (fread(&written, sizeof written, 1, blob->file) != 1 || written != blob->checksum ||
        fgetc(blob->file) != EOF)
        return false;
    futimens(fileno(blob->file), NULL); /* marks it as recently used */
    return true;
}

void blob_close(struct blob *blob) {
    if (!blob)
        return;
    fclose(blob->file);
    if (blob->draft[0])
        unlink(blob->draft);
    free(blob);
}
