#include "server/work/cost.h"

#include <math.h>
#include <string.h>

#include "server/request/submission.h"
#include "server/work/work_item.h"

enum { LONGEST_TEXT = 16 << 10, LARGEST_FORM = 8 << 20, FILE_START = 64 };

/* Seconds under llvmpipe. Only their order of magnitude matters. */
static const double JOB = 0.005, FRAME = 0.003, PIXEL = 2e-8, PAINTED_PIXEL = 2e-7,
                    SHADOWED_FRAME = 0.005, SHADOWED_PIXEL = 2e-8;
static const double TRIANGLE_PREPARED = 1e-6, TRIANGLE_DRAWN = 5e-8;
static const double MESH_BYTE = 3e-8, CAD_BYTE = 1e-7, UNSEEN_MODEL = 0.2, FIGURE_STEP = 0.05;
static const double PIXELS_OF_PAGE = 4e6, PATCHES_OF_BUILTIN = 32;
/* A manual's plan, and what it has if the job does not say: steps, and for each its pictures. */
static const double MANUAL_PLAN = 0.5, MANUAL_STEPS = 30, PAGES_A_STEP = 0.5, FRAMES_A_STEP = 8;

static bool name_model(void *context, const char *name, struct source *source,
                       struct error *error) {
    (void)context, (void)error;
    *source = (struct source){
        .kind = SOURCE_FILES, .digest = digest_of(name, strlen(name)), .recurring = true};
    return true;
}

static bool name_image(void *context, const char *name, struct file *image, struct error *error) {
    (void)context, (void)error;
    *image = (struct file){"", (const uint8_t *)name, 1};
    return true;
}

static size_t slot_of(const struct cost_history *history, uint64_t name) {
    return name % (sizeof history->names / sizeof *history->names);
}

static double cost_of_model(const struct cost_history *history, const struct job *job,
                            const struct model_spec *spec, struct work_item *work) {
    double triangles = 2 * PATCHES_OF_BUILTIN * spec->segments * spec->segments;
    double cost = triangles * (TRIANGLE_PREPARED + TRIANGLE_DRAWN * job->frames.count);
    if (spec->source.recurring) {
        memcpy(&work->model_name, &spec->source.digest, sizeof work->model_name);
        bool seen = history->names[slot_of(history, work->model_name)] == work->model_name;
        cost += seen ? 0 : UNSEEN_MODEL;
    }
    return (cost + JOB) * pow(4, spec->subdivide);
}

/* `frame` is the cost of a page, or of a frame of its animation. */
static double cost_of_manual(const struct job *job, double frame) {
    const double steps = job->manual.step_count ? job->manual.step_count : MANUAL_STEPS;
    if (job->output.format == FORMAT_CSV)
        return MANUAL_PLAN;
    return MANUAL_PLAN +
           steps * (FIGURE_STEP +
                    frame * (output_is_animated(&job->output) ? FRAMES_A_STEP : PAGES_A_STEP));
}

static double cost_of_job(const struct cost_history *history, const struct job *job,
                          struct work_item *work) {
    const struct output_spec *output = &job->output;
    double pixels =
        output_is_on_paper(output) ? PIXELS_OF_PAGE : (double)output->width * output->height;
    bool shadowed = style_has_shadows(&job->style);
    double pixel = (job->style.shading == SHADING_PAINT ? PAINTED_PIXEL : PIXEL) +
                   (shadowed ? SHADOWED_PIXEL : 0);
    double frame = FRAME + (shadowed ? SHADOWED_FRAME : 0) +
                   pixels * pixel * (output->antialias == ANTIALIAS_BEST ? 4 : 1);
    if (job->figure.cut_count || job->figure.explodes || job->figure.has_steps)
        frame += FIGURE_STEP;
    double cost =
        job->manual.enabled ? cost_of_manual(job, frame) : frame * fmax(job->frames.count, 1);
    for (size_t i = 0; i < job->model_count; i++)
        cost += cost_of_model(history, job, &job->models[i], work);
    return cost;
}

/* Reading a job hashes its files, so each is cut down to its start. */
static double cost_of_submission(const struct cost_history *history, struct submission *submission,
                                 struct work_item *work) {
    static const struct file any_model = {"", (const uint8_t *)"\1\0", 2};
    for (size_t i = 0; i < submission->upload_count; i++)
        if (submission->uploads[i].size > FILE_START)
            submission->uploads[i].size = FILE_START;
    if (submission->body.size > LONGEST_TEXT)
        submission->body = submission->upload_count ? (struct file){.name = ""} : any_model;
    const struct request request = submission_request(submission);
    const struct finder finder = {.stored = name_model, .library = name_model, .image = name_image};
    struct job *job = job_read(&request, &finder, &work->limits, &(struct error){0});
    double cost = job ? cost_of_job(history, job, work) : JOB;
    job_destroy(job);
    return cost;
}

static bool holds_step_file(const struct bytes *body) {
    static const char mark[] = "ISO-10303-21";
    return body->size && memmem(body->data, body->size < LONGEST_TEXT ? body->size : LONGEST_TEXT,
                                mark, sizeof mark - 1);
}

void cost_estimate(const struct cost_history *history, struct work_item *work) {
    work->item.cost =
        (double)work->body.size * (holds_step_file(&work->body) ? CAD_BYTE : MESH_BYTE);
    if (work->kind != WORK_RENDER) {
        work->item.cost += work->kind == WORK_INSPECT && !work->builtin_name ? UNSEEN_MODEL : JOB;
        return;
    }
    struct submission submission;
    const struct file body = {"", work->body.data, work->body.size};
    if (submission_init(&submission, &body, body.size <= LARGEST_FORM ? work->content_type : NULL,
                        work->query, &(struct error){0}))
        work->item.cost += cost_of_submission(history, &submission, work);
    submission_finish(&submission);
}

void cost_defer(struct work_item *work, size_t bytes) {
    work->item.cost += (double)bytes * MESH_BYTE;
}

void cost_learn(struct cost_history *history, const struct work_item *work) {
    if (work->model_name)
        history->names[slot_of(history, work->model_name)] = work->model_name;
}
