/* What must hold of any request, accepted or not. */
#ifndef INKPOT_TESTS_FUZZ_JOBS_H
#define INKPOT_TESTS_FUZZ_JOBS_H

#include <stdlib.h>

#include "api/describe/replies.h"
#include "api/request.h"
#include "renderer/geometry/model.h"

static inline void require(bool condition) {
    if (!condition)
        abort();
}

static inline void check_model(const struct model *model) {
    require(model->triangle_count > 0 || model->patch_count > 0);
    for (size_t i = 0; i < 3 * (size_t)model->triangle_count; i++)
        require(model->indices[i] < model->vertex_count);
    for (size_t i = 0; i < 2 * (size_t)model->edge_count; i++)
        require(model->edges[i] < model->vertex_count);
}

static inline void check_request(const struct request *request) {
    static const struct limits limits = {100000, 64000000, 1 << 20, INFINITY, NULL};
    struct error error = {0};
    struct job *job = job_read(request, NULL, &limits, &error);
    if (!job) {
        char *text = problem_text(&error);
        require(text && error_status(error.code) / 100 == 4);
        free(text);
        return;
    }
    const struct toon_style *toon = &job->style.toon;
    struct digest digest;
    require(job_digest(job, &digest, &error));
    require(!!toon->bands + !!toon->step_count + !!toon->ramp.count == 1);
    require(job->style.lines.method <= LINES_NONE && job->style.light_count <= MAX_LIGHTS);
    require(job->frames.count > 0 && job->output.width > 0 && job->output.height > 0);
    require(job->model_count > 0 && job->model_count <= MAX_MODELS);
    for (size_t i = 0; i < job->model_count; i++)
        if (job->models[i].source.kind == SOURCE_INLINE)
            check_model(job->models[i].source.model);
    job_destroy(job);
}

#endif
