#include "server/commands/files/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool common_input_init(struct common_input *common, const struct config *config,
                       struct error *error) {
    return (common->disk = library_create("/", error)) &&
           backend_init(&common->backend, config, error);
}

void common_input_finish(struct common_input *common) {
    backend_finish(&common->backend);
    library_destroy(common->disk);
}

static bool add_key(struct input *input, const char *key, const char *value, struct error *error) {
    return query_add(&input->keys, key, strlen(key), value, strlen(value), error);
}

static bool find_folder(const char *path, char folder[PATH_MAX], struct error *error) {
    char relative[PATH_MAX];
    snprintf(relative, sizeof relative, "%.*s.", (int)(base_name(path) - path), path);
    return realpath(relative, folder) ||
           error_set(error, ERROR_INTERNAL, "Its folder cannot be read: %s.", strerror(errno));
}

static bool read_file(struct input *input, int fd, const char *path, struct error *error) {
    uint64_t budget = input->limits.max_bytes;
    input->stamp = stamp_of(fd);
    if (!find_folder(path, input->folder, error) ||
        !bundle_read(&input->files, fd, base_name(path), &budget, error))
        return false;
    if (is_job_text(input->files.files)) {
        input->text = input->files.files[0];
        return true;
    }
    char absolute[PATH_MAX];
    snprintf(absolute, sizeof absolute, "%s/%s", input->folder, base_name(path));
    return companions_gather(&(struct place){"/", absolute}, &input->files, &input->references,
                             &budget, &input->limits, error);
}

static bool read_named(struct input *input, const char *name, bool has_library,
                       struct error *error) {
    if (!strcmp(name, "-"))
        return read_file(input, STDIN_FILENO, name, error);
    int fd = open(name, O_RDONLY | O_CLOEXEC), cause = errno;
    if (fd >= 0) {
        bool loaded = read_file(input, fd, name, error);
        close(fd);
        return loaded;
    }
    /*
     * job_read resolves built-ins, ids and library paths, and has the message that refuses a URL.
     */
    bool is_for_job =
        strstr(name, "://") || (cause == ENOENT && (has_library || !strpbrk(name, "./")));
    if (name[0] == '{')
        input->text = (struct file){"", (const uint8_t *)name, strlen(name)};
    else if (!is_for_job)
        return error_set(error, ERROR_UNKNOWN_MODEL, "%s.", strerror(cause));
    else if (!add_key(input, "model", name, error))
        return false;
    return find_folder("", input->folder, error);
}

static bool read_job_beside(struct input *input, const char *name, struct error *error) {
    if (input->text.size)
        return error_set(
            error, ERROR_INVALID_VALUE,
            "It is a job, and so is %.100s; give the model first, and one job after it.", name);
    if (name[0] == '{') {
        input->text = (struct file){"", (const uint8_t *)name, strlen(name)};
        return true;
    }
    int fd = strcmp(name, "-") ? open(name, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
    if (fd < 0)
        return error_set(error, ERROR_INVALID_VALUE, "The job %s cannot be read: %s.", name,
                         strerror(errno));
    uint64_t budget = input->limits.max_bytes;
    input->job_stamp = stamp_of(fd);
    bool loaded = bundle_read(&input->job_file, fd, base_name(name), &budget, error);
    close(fd);
    if (loaded && !is_job_text(input->job_file.files))
        return error_set(error, ERROR_INVALID_VALUE,
                         "%s is not a JSON job; give one model, and after it a job.", name);
    input->text = loaded ? input->job_file.files[0] : input->text;
    return loaded;
}

static bool read_job(struct input *input, struct error *error) {
    const struct file_set files = bundle_files(&input->files);
    bool file_is_job = files.count && files.files->data == input->text.data;
    const struct request request = {.body = input->text,
                                    .uploads = file_is_job ? (struct file_set){0} : files,
                                    .pairs = input->keys.pairs,
                                    .pair_count = input->keys.count};
    struct finder finder = sources_finder(&input->sources);
    job_destroy(input->job);
    input->job = job_read(&request, &finder, &input->limits, error);
    return input->job != NULL;
}

bool input_read(struct input *input, const struct common_input *common, const char *name,
                const struct query *keys, struct error *error) {
    return input_read_with_job(input, common, name, NULL, keys, error);
}

bool input_read_with_job(struct input *input, const struct common_input *common, const char *name,
                         const char *job, const struct query *keys, struct error *error) {
    const struct backend *backend = &common->backend;
    *input =
        (struct input){.limits = config_limits(backend->config),
                       .text.name = "",
                       .sources = {.data_dir = backend->config->data_dir,
                                   .library = backend->library ? backend->library : common->disk,
                                   .folder = backend->library ? NULL : input->folder,
                                   .derived = backend->derived,
                                   .limits = &input->limits}};
    bool done = name ? read_named(input, name, backend->library != NULL, error)
                     : find_folder("", input->folder, error);
    done = done && (!job || read_job_beside(input, job, error));
    for (size_t i = 0; done && i < keys->count; i++)
        done = add_key(input, keys->pairs[i].key, keys->pairs[i].value, error);
    return done && read_job(input, error);
}

bool input_set(struct input *input, const char *key, const char *value, struct error *error) {
    return add_key(input, key, value, error) && read_job(input, error);
}

static bool is_same_file(const struct stamp *stamp, const struct stat *status) {
    return stamp->device == status->st_dev && stamp->inode == status->st_ino;
}

bool input_includes(const struct input *input, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    for (size_t i = 0; i < input->references.count; i++)
        if (is_same_file(&input->references.items[i].stamp, &status))
            return true;
    return is_same_file(&input->stamp, &status) || is_same_file(&input->job_stamp, &status);
}

void input_finish(struct input *input) {
    job_destroy(input->job);
    sources_finish(&input->sources);
    query_finish(&input->keys);
    references_finish(&input->references);
    bundle_finish(&input->files);
    bundle_finish(&input->job_file);
}
