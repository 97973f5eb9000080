#include "server/commands/drawing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/models/companions.h"
#include "server/models/sources.h"

/* What an input comes to once it is read. */
struct input {
    struct bundle files;
    struct file text; /* a job */
    struct query keys;
    char folder[PATH_MAX]; /* absolute; where the paths in it start */
};

static bool add_key(struct query *keys, const char *key, const char *value, struct error *error) {
    return query_add(keys, key, strlen(key), value, strlen(value), error);
}

static bool find_folder(const char *path, char folder[PATH_MAX], struct error *error) {
    char relative[PATH_MAX];
    snprintf(relative, sizeof relative, "%.*s.", (int)(base_name(path) - path), path);
    return realpath(relative, folder) ||
           error_set(error, ERROR_INTERNAL, "Its folder cannot be read: %s.", strerror(errno));
}

static bool read_file(struct input *input, int fd, const char *path, const struct limits *limits,
                      struct error *error) {
    uint64_t budget = limits->max_bytes;
    if (!find_folder(path, input->folder, error) ||
        !bundle_read(&input->files, fd, base_name(path), &budget, error))
        return false;
    if (is_job_text(input->files.files)) {
        input->text = input->files.files[0];
        return true;
    }
    char absolute[PATH_MAX];
    snprintf(absolute, sizeof absolute, "%s/%s", input->folder, base_name(path));
    struct references references = {0};
    bool gathered = companions_gather(&(struct place){"/", absolute}, &input->files, &references,
                                      &budget, limits, error);
    references_finish(&references);
    return gathered;
}

static bool read_input(struct input *input, const struct drawing *drawing,
                       const struct limits *limits, struct error *error) {
    const char *name = drawing->input;
    if (name && !strcmp(name, "-"))
        return read_file(input, STDIN_FILENO, name, limits, error);
    int fd = name ? open(name, O_RDONLY | O_CLOEXEC) : -1, cause = errno;
    if (fd >= 0) {
        bool loaded = read_file(input, fd, name, limits, error);
        close(fd);
        return loaded;
    }
    if (name && name[0] == '{')
        input->text = (struct file){"", (const uint8_t *)name, strlen(name)};
    else if (name && (cause != ENOENT || (strpbrk(name, "./") && !drawing->batch->backend.library)))
        return error_set(error, ERROR_UNKNOWN_MODEL, "%s.", strerror(cause));
    else if (name && !add_key(&input->keys, "model", name, error))
        return false;
    return find_folder("", input->folder, error);
}

static struct job *read_job(const struct input *input, struct sources *sources,
                            struct error *error) {
    const struct request request = {.body = input->text,
                                    .uploads = input->text.size ? (struct file_set){0}
                                                                : bundle_files(&input->files),
                                    .pairs = input->keys.pairs,
                                    .pair_count = input->keys.count};
    struct finder finder = sources_finder(sources);
    return job_read(&request, &finder, sources->limits, error);
}

static struct job *make_job(struct input *input, const struct batch *batch, struct sources *sources,
                            struct error *error) {
    for (size_t i = 0; i < batch->keys.count; i++)
        if (!add_key(&input->keys, batch->keys.pairs[i].key, batch->keys.pairs[i].value, error))
            return NULL;
    struct job *job = read_job(input, sources, error);
    if (!job || !batch->wants_png || !strcmp(format_info(job->output.format)->extension, ".png"))
        return job;
    job_destroy(job);
    return add_key(&input->keys, "output.format", "png", error) ? read_job(input, sources, error)
                                                                : NULL;
}

static bool write_picture(const struct drawing *drawing, enum format format,
                          const struct bytes *file, struct error *error) {
    char path[PATH_MAX];
    const char *extension = format_info(format)->extension;
    snprintf(path, sizeof path, "%s%s", drawing->output, drawing->needs_extension ? extension : "");
    bool to_stdout = !strcmp(path, "-");
    if (to_stdout && !format_has(format, FORMAT_IS_TEXT) && isatty(STDOUT_FILENO))
        return error_set(
            error, ERROR_INVALID_VALUE,
            "This format would garble the terminal; give -o FILE, or redirect the output.");
    int fd =
        to_stdout ? dup(STDOUT_FILENO) : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written = fd >= 0 && write_all(fd, file->data, file->size);
    if (fd >= 0 && close(fd) != 0)
        written = false;
    return written ||
           error_set(error, ERROR_STORAGE, "%s cannot be written: %s.", path, strerror(errno));
}

void drawing_run(struct queue_item *item, struct renderer *renderer) {
    struct drawing *drawing = (struct drawing *)item;
    const struct batch *batch = drawing->batch;
    const struct backend *backend = &batch->backend;
    struct error *error = &drawing->error;
    struct limits limits = config_limits(backend->config);
    struct input input = {.text.name = ""};
    struct sources sources = {.data_dir = backend->config->data_dir,
                              .library = backend->library ? backend->library : batch->disk,
                              .folder = backend->library ? NULL : input.folder,
                              .derived = backend->derived,
                              .limits = &limits};
    struct picture picture = {0};
    struct job *job = read_input(&input, drawing, &limits, error)
                          ? make_job(&input, batch, &sources, error)
                          : NULL;
    if (job)
        sources_watch(job, &drawing->progress);
    if (job && renderer_draw(renderer, job, &limits, &picture, error) &&
        write_picture(drawing, job->output.format, &picture.file, error)) {
        error->code = ERROR_NONE;
        drawing->warnings = picture.warnings;
        warnings_merge(&drawing->warnings, job_warnings(job));
    }
    drawing->progress.converting = false;
    free(picture.file.data);
    job_destroy(job);
    sources_finish(&sources);
    query_finish(&input.keys);
    bundle_finish(&input.files);
}
