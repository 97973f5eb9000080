#include "renderer/pipeline/layout/manual_json.h"

#include <jansson.h>

static int write_bytes(const char *bytes, size_t size, void *out) {
    return stream_write(out, bytes, size) ? 0 : -1;
}

/* Frees the value, which is NULL if memory ran short. */
static void put(struct stream *out, const char *before, json_t *value) {
    stream_print(out, "%s", before);
    out->failed |=
        json_dump_callback(value, write_bytes, out,
                           JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(12)) != 0;
    json_decref(value);
    stream_check(out);
}

static void put_paths(struct stream *out, const struct manual_plan *manual,
                      const struct plan_step *step,
                      struct part_run (*parts_of)(const struct assembly_plan *,
                                                  const struct plan_step *, uint32_t)) {
    stream_print(out, "[");
    for (uint32_t copy = 0; copy < manual->plan->assemblies[step->assembly].count; copy++) {
        struct part_run run = parts_of(manual->plan, step, copy);
        for (uint32_t i = 0; i < run.count; i++)
            put(out, copy || i ? "," : "", json_string(manual->table->parts[run.parts[i]].path));
    }
    stream_print(out, "]");
}

static void put_step(struct stream *out, const struct manual_plan *manual, uint32_t index) {
    const struct plan_step *step = &manual->plan->steps[index];
    const struct plan_assembly *assembly = &manual->plan->assemblies[step->assembly];
    stream_print(out, "%s{\"number\":%u", index ? "," : "", index + 1);
    put(out, ",\"assembly\":",
        step->assembly == PLAN_PRODUCT ? json_null() : json_string(assembly->name));
    stream_print(out, ",\"count\":%u,\"moved\":", assembly->count);
    put_paths(out, manual, step, plan_moved);
    stream_print(out, ",\"onto\":");
    put_paths(out, manual, step, plan_onto);
    stream_print(out, ",\"forced\":%s}", step->forced ? "true" : "false");
}

void manual_json_members(struct stream *out, const struct manual_plan *manual,
                         const struct job *job) {
    (void)job;
    stream_print(out, "\"steps\":[");
    for (uint32_t i = 0; i < manual->plan->step_count; i++)
        put_step(out, manual, i);
    stream_print(out, "]");
}
