/* A manual's plan alone, with nothing drawn. */
#include "renderer/base/memory_budget.h"
#include "renderer/pipeline/cache/summaries.h"
#include "renderer/pipeline/engine.h"
#include "renderer/pipeline/layout/manual_json.h"

struct planning {
    struct engine *engine;
    const struct job *job;
    const struct limits *limits;
    struct picture *plan;
    struct error *error;
};

static void write_plan(struct task *task, void *context) {
    struct planning *planning = context;
    struct assets assets = {task, planning->engine->cache};
    struct warnings *warnings = &planning->plan->warnings;
    struct imports imports = import_for_drawing(assets, planning->job, warnings);
    task->spare_cores = planning->engine->cpus - 1;
    struct manual_plan manual = manual_plan_load(assets, planning->job, &imports, warnings);
    struct stream *out = stream_create(task);
    manual_json_plan(out, &manual, planning->job);
    planning->plan->file = stream_finish(out);
}

static bool attempt(void *context) {
    struct planning *planning = context;
    return task_run(write_plan, planning, planning->limits, planning->error);
}

bool engine_plan(struct engine *engine, const struct job *job, const struct limits *limits,
                 struct picture *plan, struct error *error) {
    *plan = (struct picture){.content_type = format_info(FORMAT_JSON)->content_type};
    return memory_run((struct memory_job){
        attempt, &(struct planning){engine, job, limits, plan, error}, limits, error, 0});
}
