#include "server/commands/files/drawing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/commands/files/folder.h"
#include "server/commands/files/receipt.h"

struct path drawing_path(const struct drawing *drawing) {
    struct path path;
    snprintf(path.text, sizeof path.text, "%s%s%s", drawing->output,
             drawing->keeps_type ? drawing->input + stem_length(drawing->input) : "",
             drawing->needs_extension ? format_info(drawing->format)->extension : "");
    return path;
}

static bool follow_extension(struct input *input, enum format named, struct error *error) {
    if (named == FORMAT_COUNT || named == input->job->output.format)
        return true;
    /* A job that asks for an APNG may be written to a .png file. */
    return (named == FORMAT_PNG && input->job->output.format == FORMAT_APNG) ||
           input_set(input, "output.format", format_info(named)->name, error);
}

static int open_output(const struct drawing *drawing, const char *path) {
    if (!strcmp(path, "-"))
        return dup(STDOUT_FILENO);
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(base_name(path) - path), path);
    if (drawing->needs_extension && !make_folders(folder))
        return -1;
    return open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
}

static bool write_picture(const struct drawing *drawing, const char *path, const struct bytes *file,
                          struct error *error) {
    int fd = open_output(drawing, path);
    bool written = fd >= 0 && write_all(fd, file->data, file->size);
    if (fd >= 0 && close(fd) != 0)
        written = false;
    return written ||
           error_set(error, ERROR_STORAGE, "%s cannot be written: %s.", path, strerror(errno));
}

static bool check_output(const struct input *input, const char *path, struct error *error) {
    if (strcmp(path, "-"))
        return !input_includes(input, path) ||
               error_set(error, ERROR_INVALID_VALUE,
                         "The picture would replace %s, which it is drawn from; give another name "
                         "or folder with -o.",
                         path);
    return format_has(input->job->output.format, FORMAT_IS_TEXT) || !isatty(STDOUT_FILENO) ||
           error_set(
               error, ERROR_INVALID_VALUE,
               "This format would garble the terminal; give -o FILE, or redirect the output.");
}

static enum outcome draw(struct drawing *drawing, struct input *input, struct renderer *renderer) {
    const struct batch *batch = drawing->batch;
    struct error *error = &drawing->error;
    drawing->format = input->job->output.format;
    struct path path = drawing_path(drawing);
    if (drawing->needs_extension && input_includes(input, path.text)) {
        drawing->keeps_type = true;
        path = drawing_path(drawing);
    }
    struct receipt receipt = {.path = path.text, .program = batch->program};
    if (!check_output(input, path.text, error) ||
        (batch->updates && !job_digest(input->job, &receipt.job, error)))
        return OUTCOME_FAILED;
    if (batch->updates && receipt_matches(&receipt))
        return OUTCOME_UP_TO_DATE;

    struct picture picture = {0};
    sources_watch(input->job, &drawing->progress);
    input->job->manual.progress = &drawing->manual_progress;
    bool done = renderer_draw(renderer, input->job, &input->limits, &picture, error) &&
                write_picture(drawing, path.text, &picture.file, error);
    if (done) {
        drawing->warnings = picture.warnings;
        warnings_merge(&drawing->warnings, job_warnings(input->job));
        if (batch->updates && !receipt_write(&receipt, &picture.file))
            warnings_add(&drawing->warnings, "--update cannot keep its record of the picture: %s.",
                         strerror(errno));
    }
    free(picture.file.data);
    return done ? OUTCOME_DRAWN : OUTCOME_FAILED;
}

void drawing_run(struct queue_item *item, struct renderer *renderer) {
    struct drawing *drawing = (struct drawing *)item;
    const struct batch *batch = drawing->batch;
    struct error *error = &drawing->error;
    struct input input;
    if (input_read_with_job(&input, &batch->common, drawing->input, batch->job, batch->keys,
                            error) &&
        follow_extension(&input, batch->named_format, error))
        drawing->outcome = draw(drawing, &input, renderer);
    if (drawing->outcome == OUTCOME_FAILED && drawing->may_hold_no_model &&
        error->code == ERROR_UNKNOWN_FORMAT) {
        drawing->outcome = OUTCOME_NO_MODEL;
        warnings_add(&drawing->warnings, "It is left out. %s", error->detail);
    }
    drawing->progress.converting = false;
    drawing->manual_progress.stage = MANUAL_IMPORTING;
    input_finish(&input);
}
