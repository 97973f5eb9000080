/*
 * docs/limits.md gives the layout. A writer holds the lock, builds a model in the scratch folder
 * and renames it into place; a removal is the reverse. Readers need no lock.
 */
#include "server/models/store.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <jansson.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/memory_budget.h"
#include "server/support/hex.h"

/* The format's version is in this name, so daemons of different formats never misread it. */
#define MODELS "models-v1"
#define LOCK "lock" /* also holds the bytes in use, which may be too high but never too low */
#define SCRATCH "scratch"
#define FACTS "facts.json"
#define NAMES "names"

enum { FOLDER_FLAGS = O_RDONLY | O_DIRECTORY | O_CLOEXEC, USAGE_SIZE = 21 };

struct writer {
    int models, lock;
};

/* The path of a model's folder, or of the folder of all models if `id` is NULL. */
static const char *locate(char path[PATH_MAX], const char *data_dir, const struct digest *id) {
    struct hex name = id ? hex_of(id) : (struct hex){""};
    snprintf(path, PATH_MAX, "%s/" MODELS "/%s", data_dir, name.text);
    return path;
}

/* Set by cannot_write, as errno does not outlast the cleaning up. */
static _Thread_local bool ran_out_of_space;

/* Both explain errno. */
static bool cannot_read(const struct digest *id, struct error *error) {
    int cause = errno;
    struct hex name = hex_of(id);
    if (cause == ENOENT || cause == ENOTDIR)
        return error_set(error, ERROR_UNKNOWN_MODEL,
                         "No stored model has the id %s; POST the file to /v1/models.", name.text);
    return error_set(error, ERROR_INTERNAL, "The stored model %s cannot be read: %s.", name.text,
                     strerror(cause));
}

static bool cannot_write(struct error *error) {
    ran_out_of_space = errno == ENOSPC || errno == EDQUOT;
    bool full = ran_out_of_space || errno == EFBIG;
    return error_set(error, ERROR_STORAGE, "The data folder cannot be written: %s. %s",
                     strerror(errno),
                     full ? "Its disk is full: delete some models, or give --data-dir more room."
                          : "Point --data-dir at a folder that the server may write to.");
}

/* ---- reading ---- */

static int open_model(const char *data_dir, const struct digest *id, struct error *error) {
    char path[PATH_MAX];
    errno = ENOENT;
    int folder = data_dir ? open(locate(path, data_dir, id), FOLDER_FLAGS) : -1;
    if (folder < 0)
        cannot_read(id, error);
    return folder;
}

bool store_has(const char *data_dir, const struct digest *id, struct error *error) {
    int folder = open_model(data_dir, id, error);
    if (folder >= 0)
        close(folder);
    return folder >= 0;
}

struct reader {
    const struct digest *id;
    int folder;
    uint64_t *budget;
    struct error *error;
};

static bool read_entry(const struct reader *reader, const char *entry, const char *name,
                       struct bundle *bundle) {
    int fd = openat(reader->folder, entry, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        cannot_read(reader->id, reader->error);
        return false;
    }
    bool done = bundle_read(bundle, fd, name, reader->budget, reader->error);
    close(fd);
    return done;
}

static bool read_named_files(const struct reader *reader, const struct file *names,
                             struct bundle *files) {
    const char *name = (const char *)names->data, *end = name + names->size;
    for (; name < end; name += strlen(name) + 1) {
        char entry[24];
        snprintf(entry, sizeof entry, "%zu", files->count);
        if (!read_entry(reader, entry, name, files))
            return false;
    }
    struct file_set set = bundle_files(files);
    struct digest found = set.count ? digest_of_files(&set) : (struct digest){{0}};
    if (!memcmp(&found, reader->id, sizeof found))
        return true;
    struct hex id = hex_of(reader->id);
    return error_set(reader->error, ERROR_INTERNAL,
                     "The stored model %s is damaged; POST its files to /v1/models again.",
                     id.text);
}

bool store_read(const char *data_dir, const struct digest *id, struct bundle *files,
                uint64_t *budget, struct error *error) {
    struct reader reader = {id, open_model(data_dir, id, error), &(uint64_t){INT32_MAX}, error};
    if (reader.folder < 0)
        return false;
    struct bundle names = {0};
    bool done = read_entry(&reader, NAMES, NAMES, &names);
    reader.budget = budget;
    done = done && read_named_files(&reader, names.files, files);
    bundle_finish(&names);
    close(reader.folder);
    return done;
}

static bool are_facts_of(const struct file *text, const struct digest *id) {
    json_t *facts = json_loadb((const char *)text->data, text->size, 0, NULL);
    const char *named = json_string_value(json_object_get(facts, "id"));
    struct hex name = hex_of(id);
    bool are = named && !strcmp(named, name.text);
    json_decref(facts);
    return are;
}

char *store_read_facts(const char *data_dir, const struct digest *id) {
    struct error ignored;
    struct reader reader = {id, open_model(data_dir, id, &ignored), &(uint64_t){INT32_MAX},
                            &ignored};
    if (reader.folder < 0)
        return NULL;
    struct bundle facts = {0};
    char *text = read_entry(&reader, FACTS, FACTS, &facts) && are_facts_of(facts.files, id)
                     ? strdup((const char *)facts.files->data)
                     : NULL;
    bundle_finish(&facts);
    close(reader.folder);
    return text;
}

static bool has_intact_facts(const char *data_dir, const struct digest *id) {
    char *facts = store_read_facts(data_dir, id);
    free(facts);
    return facts != NULL;
}

static bool has_intact_files(const char *data_dir, const struct stored_model *model) {
    uint64_t budget = 0;
    for (size_t i = 0; i < model->files.count; i++)
        budget += model->files.files[i].size;
    struct bundle files = {0};
    bool sound = store_read(data_dir, &model->id, &files, &budget, &(struct error){0});
    bundle_finish(&files);
    return sound;
}

/* ---- the space in use ---- */

/* Adds up what `visit` gives for each entry of a folder. */
static uint64_t sum_entries(int parent, const char *name, uint64_t (*visit)(int, const char *)) {
    int fd = openat(parent, name, FOLDER_FLAGS | O_NOFOLLOW);
    if (fd < 0)
        return 0;
    DIR *folder = fdopendir(fd);
    if (!folder) {
        close(fd);
        return 0;
    }
    uint64_t sum = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (entry->d_name[0] != '.')
            sum += visit(fd, entry->d_name);
    closedir(folder);
    return sum;
}

static uint64_t file_size(int folder, const char *name) {
    struct stat status;
    return fstatat(folder, name, &status, 0) == 0 ? (uint64_t)status.st_size : 0;
}

static uint64_t model_size(int models, const char *name) {
    return sum_entries(models, name, file_size);
}

static uint64_t remove_file(int folder, const char *name) {
    uint64_t size = file_size(folder, name);
    return unlinkat(folder, name, 0) == 0 ? size : 0;
}

/* Returns the bytes freed. */
static uint64_t clear_scratch(int models) {
    uint64_t size = sum_entries(models, SCRATCH, remove_file);
    unlinkat(models, SCRATCH, AT_REMOVEDIR);
    return size;
}

static uint64_t count_usage(const struct writer *writer) {
    return sum_entries(writer->models, ".", model_size);
}

static uint64_t read_usage(const struct writer *writer) {
    char text[USAGE_SIZE + 1] = "";
    bool noted = pread(writer->lock, text, USAGE_SIZE, 0) == USAGE_SIZE;
    return noted ? strtoull(text, NULL, 10) : count_usage(writer);
}

static bool write_usage(const struct writer *writer, uint64_t bytes) {
    char text[USAGE_SIZE + 1];
    snprintf(text, sizeof text, "%020" PRIu64 "\n", bytes);
    return pwrite(writer->lock, text, USAGE_SIZE, 0) == USAGE_SIZE;
}

static uint64_t size_of_model(const struct stored_model *model) {
    uint64_t size = strlen(model->facts);
    for (size_t i = 0; i < model->files.count; i++)
        size += model->files.files[i].size + strlen(model->files.files[i].name) + 1;
    return size;
}

static bool reserve(const struct writer *writer, const struct stored_model *model,
                    uint64_t capacity, struct error *error) {
    uint64_t size = size_of_model(model), used = read_usage(writer);
    if (used + size > capacity)
        used = count_usage(writer);
    if (used + size > capacity)
        return error_set(error, ERROR_STORAGE,
                         "Stored models take %" PRIu64 " of the %" PRIu64
                         " bytes allowed, and this one needs %" PRIu64
                         "; delete some or raise --max-store.",
                         used, capacity, size);
    return (write_usage(writer, used + size) && fdatasync(writer->lock) == 0) ||
           cannot_write(error);
}

/* ---- writing ---- */

/* writer_finish must follow, after a failure too. */
static bool writer_init(struct writer *writer, const char *path, const struct limits *limits,
                        struct error *error) {
    *writer = (struct writer){open(path, FOLDER_FLAGS), -1};
    if (writer->models >= 0)
        writer->lock = openat(writer->models, LOCK, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (writer->lock < 0)
        return cannot_write(error);
    /* flock has no timeout, and a stuck replica must not keep a worker past its deadline. */
    while (flock(writer->lock, LOCK_EX | LOCK_NB) != 0) {
        if (errno != EWOULDBLOCK)
            return cannot_write(error);
        if (!limits_check_time(limits, error))
            return false;
        usleep(1000);
    }
    clear_scratch(writer->models);
    return true;
}

static void writer_finish(struct writer *writer) {
    if (writer->lock >= 0)
        close(writer->lock);
    if (writer->models >= 0)
        close(writer->models);
}

static bool write_entry(int folder, const char *name, const void *data, size_t size,
                        struct error *error) {
    int fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0)
        return cannot_write(error);
    bool written = (write_all(fd, data, size) && fsync(fd) == 0) || cannot_write(error);
    close(fd);
    return written;
}

static bool write_names(int folder, const struct file_set *set, struct error *error) {
    size_t size = 0;
    for (size_t i = 0; i < set->count; i++)
        size += strlen(set->files[i].name) + 1;
    char *names = malloc(size + 1), *end = names;
    if (!names)
        return error_no_memory(error);
    for (size_t i = 0; i < set->count; i++)
        end = stpcpy(end, set->files[i].name) + 1;
    bool written = write_entry(folder, NAMES, names, size, error);
    free(names);
    return written;
}

static bool fill_scratch(int models, const struct stored_model *model, const struct limits *limits,
                         struct error *error) {
    int folder = mkdirat(models, SCRATCH, 0777) == 0 ? openat(models, SCRATCH, FOLDER_FLAGS) : -1;
    if (folder < 0)
        return cannot_write(error);
    bool written = (!model->files.count || write_names(folder, &model->files, error)) &&
                   write_entry(folder, FACTS, model->facts, strlen(model->facts), error);
    for (size_t i = 0; written && i < model->files.count; i++) {
        const struct file *file = &model->files.files[i];
        char entry[24];
        snprintf(entry, sizeof entry, "%zu", i);
        written = limits_check_time(limits, error) &&
                  write_entry(folder, entry, file->data, file->size, error);
    }
    written = written && (fsync(folder) == 0 || cannot_write(error));
    close(folder);
    return written;
}

static bool move_scratch_into(int models, int folder, struct error *error) {
    int fd = openat(models, SCRATCH, FOLDER_FLAGS);
    DIR *scratch = fd < 0 ? NULL : fdopendir(fd);
    bool moved = scratch != NULL;
    for (const struct dirent *entry; moved && (entry = readdir(scratch));)
        moved = entry->d_name[0] == '.' || renameat(fd, entry->d_name, folder, entry->d_name) == 0;
    moved = (moved && fsync(folder) == 0) || cannot_write(error);
    if (scratch)
        closedir(scratch);
    else if (fd >= 0)
        close(fd);
    return moved;
}

/* Replaces the facts, and any files that are given, one by one, so that no intact file is lost. */
static bool rewrite_model(const struct writer *writer, const struct stored_model *model,
                          const struct limits *limits, struct error *error) {
    struct hex id = hex_of(&model->id);
    int folder = openat(writer->models, id.text, FOLDER_FLAGS);
    if (folder < 0)
        return cannot_write(error);
    bool rewritten = fill_scratch(writer->models, model, limits, error) &&
                     move_scratch_into(writer->models, folder, error);
    close(folder);
    clear_scratch(writer->models);
    write_usage(writer, count_usage(writer));
    return rewritten;
}

static bool repair_model(const struct writer *writer, const char *data_dir,
                         const struct stored_model *model, const struct limits *limits,
                         struct error *error) {
    if (!has_intact_files(data_dir, model))
        return rewrite_model(writer, model, limits, error);
    return has_intact_facts(data_dir, &model->id) ||
           rewrite_model(writer, &(struct stored_model){model->id, .facts = model->facts}, limits,
                         error);
}

static bool add_model(const struct writer *writer, const char *data_dir,
                      const struct stored_model *model, uint64_t capacity,
                      const struct limits *limits, struct error *error) {
    struct hex id = hex_of(&model->id);
    int models = writer->models;
    bool present =
        faccessat(models, id.text, F_OK, 0) == 0
            ? repair_model(writer, data_dir, model, limits, error)
            : reserve(writer, model, capacity, error) &&
                  fill_scratch(models, model, limits, error) &&
                  (renameat(models, SCRATCH, models, id.text) == 0 || cannot_write(error));
    clear_scratch(models);
    /* Sync even if the model was present: its writer may have been killed before it could. */
    return present && (fsync(models) == 0 || cannot_write(error));
}

static bool try_to_add(const char *data_dir, const struct stored_model *model, uint64_t capacity,
                       const struct limits *limits, struct error *error) {
    ran_out_of_space = false;
    char path[PATH_MAX];
    if (!make_folders(locate(path, data_dir, NULL)))
        return cannot_write(error);
    struct writer writer;
    bool added = writer_init(&writer, path, limits, error) &&
                 add_model(&writer, data_dir, model, capacity, limits, error);
    writer_finish(&writer);
    return added;
}

bool store_add(const char *data_dir, const struct stored_model *model, uint64_t capacity,
               struct blob_store *cache, const struct limits *limits, struct error *error) {
    if (!data_dir)
        return error_set(error, ERROR_STORAGE,
                         "There is no data folder, as HOME is not set; give one with --data-dir.");
    /* Files take more room than their bytes, and other jobs go on filling the cache. */
    for (uint64_t room = size_of_model(model);
         !try_to_add(data_dir, model, capacity, limits, error);
         room += room < UINT64_MAX / 2 ? room : 0) {
        if (!ran_out_of_space || !blob_store_evict(cache, room))
            return false;
        *error = (struct error){0};
        if (!limits_check_time(limits, error))
            return false;
    }
    return true;
}

void store_repair_facts(const char *data_dir, const struct digest *id, const char *facts,
                        const struct limits *limits) {
    if (has_intact_facts(data_dir, id))
        return;
    char path[PATH_MAX];
    struct writer writer;
    struct error ignored;
    if (writer_init(&writer, locate(path, data_dir, NULL), limits, &ignored))
        rewrite_model(&writer, &(struct stored_model){*id, .facts = facts}, limits, &ignored);
    writer_finish(&writer);
}

static bool remove_model(const struct writer *writer, const struct digest *id,
                         struct error *error) {
    struct hex name = hex_of(id);
    uint64_t used = read_usage(writer);
    if (renameat(writer->models, name.text, writer->models, SCRATCH) != 0)
        return errno == ENOENT ? cannot_read(id, error) : cannot_write(error);
    if (fsync(writer->models) != 0)
        return cannot_write(error);
    uint64_t freed = clear_scratch(writer->models);
    write_usage(writer, freed <= used ? used - freed : count_usage(writer));
    return true;
}

bool store_remove(const char *data_dir, const struct digest *id, const struct limits *limits,
                  struct error *error) {
    if (!store_has(data_dir, id, error))
        return false;
    char path[PATH_MAX];
    struct writer writer;
    bool removed = writer_init(&writer, locate(path, data_dir, NULL), limits, error) &&
                   remove_model(&writer, id, error);
    writer_finish(&writer);
    return removed;
}

void store_tidy(const char *data_dir) {
    if (!data_dir)
        return;
    char path[PATH_MAX];
    struct writer writer;
    struct error ignored;
    writer_init(&writer, locate(path, data_dir, NULL), &(struct limits){.deadline = 0}, &ignored);
    writer_finish(&writer);
}
