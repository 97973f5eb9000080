#include "server/request/submission.h"

#include <stdlib.h>
#include <string.h>

#include "server/request/multipart.h"
#include "server/request/signing.h"
#include "server/support/disk.h"

/* How sure it is that an upload is the model. */
enum rank { RANK_NONE, RANK_BY_FILENAME, RANK_BY_FIELD };

static bool is_field(const struct form_part *part, const char *name) {
    return !strcasecmp(part->field, name);
}

/* `-F model=teapot` is a key, while `-F 'model=<cow.obj'` is a file with no name. */
static bool is_upload(const struct form_part *part) {
    if (part->has_filename || is_field(part, "file") || memchr(part->data, '\0', part->size))
        return true;
    return is_field(part, "model") && memchr(part->data, '\n', part->size);
}

static enum rank rank_as_model(const struct form_part *part) {
    if (is_asset_name(part->filename) || is_material_name(part->filename))
        return RANK_NONE;
    return is_field(part, "model") ? RANK_BY_FIELD : RANK_BY_FILENAME;
}

static bool add_upload(struct submission *submission, const struct form_part *part, bool first,
                       struct error *error) {
    size_t count = submission->upload_count;
    struct file *uploads = reallocarray(submission->uploads, count + 1, sizeof *uploads);
    if (!uploads)
        return error_no_memory(error);
    submission->uploads = uploads;
    struct file file = {strdup(part->filename), part->data, part->size};
    if (!file.name)
        return error_no_memory(error);
    if (first)
        memmove(uploads + 1, uploads, count * sizeof *uploads);
    uploads[first ? 0 : count] = file;
    submission->upload_count++;
    return true;
}

static bool add_part(struct submission *submission, const struct form_part *part,
                     enum rank *best_rank, struct error *error) {
    if (!part->size && !part->filename[0])
        return true; /* an input that was left empty */
    if (is_field(part, "job")) {
        if (submission->body.size)
            return error_set(error, ERROR_MALFORMED, "The form has two `job` parts; send one.");
        submission->body = (struct file){"", part->data, part->size};
        return true;
    }
    if (is_upload(part)) {
        bool is_model = rank_as_model(part) > *best_rank;
        if (is_model)
            *best_rank = rank_as_model(part);
        return add_upload(submission, part, is_model, error);
    }
    if (part->size > MAX_JOB_BYTES)
        return error_set(error, ERROR_TOO_LARGE,
                         "The form's text field \"%.80s\" is past %d bytes; send it as a file, "
                         "which may be as large as --max-body.",
                         part->field, MAX_JOB_BYTES);
    return query_add(&submission->keys, part->field, strlen(part->field), (const char *)part->data,
                     part->size, error);
}

static bool read_form(struct submission *submission, struct multipart *form, struct error *error) {
    enum rank best_rank = RANK_NONE;
    for (size_t count = 0; !form->done; count++) {
        struct form_part part;
        if (count == MAX_FILES)
            return error_set(error, ERROR_TOO_LARGE,
                             "The form has more than %d parts; send the files as one zip.",
                             MAX_FILES);
        if (!multipart_next(form, &part, error) || !add_part(submission, &part, &best_rank, error))
            return false;
    }
    return true;
}

bool submission_init(struct submission *submission, const struct file *body,
                     const char *content_type, const char *query, struct error *error) {
    struct multipart form;
    bool is_form = multipart_init(&form, body, content_type);
    *submission = (struct submission){.body = is_form ? (struct file){.name = ""} : *body};
    if ((is_form && !read_form(submission, &form, error)) ||
        !query_read(&submission->keys, query, error))
        return false;
    query_remove(&submission->keys, SIGNATURE_KEY);
    query_remove(&submission->keys, EXPIRES_KEY);
    return true;
}

struct request submission_request(const struct submission *submission) {
    return (struct request){.body = submission->body,
                            .uploads = {submission->uploads, submission->upload_count},
                            .pairs = submission->keys.pairs,
                            .pair_count = submission->keys.count};
}

void submission_finish(struct submission *submission) {
    for (size_t i = 0; i < submission->upload_count; i++)
        free((void *)submission->uploads[i].name);
    free(submission->uploads);
    query_finish(&submission->keys);
}
