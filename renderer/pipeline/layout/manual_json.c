#include "renderer/pipeline/layout/manual_json.h"

#include <jansson.h>

#include "renderer/assembly/spelling.h"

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

/* A failure leaves NULL, which json_pack and the like pass on. */
static json_t *with(json_t *list, json_t *item) {
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *with_key(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *paths_of(const struct manual_plan *manual, struct part_run run) {
    json_t *paths = json_array();
    for (uint32_t i = 0; i < run.count; i++)
        if (manual->present[run.parts[i]])
            paths = with(paths, json_string(manual->table->parts[run.parts[i]].path));
    return paths;
}

static json_t *triple_of(struct point point) {
    return json_pack("[fff]", point.x + 0.0, point.y + 0.0, point.z + 0.0);
}

/* Its legs are in the order of travel, as a step's `from` is. */
static json_t *move_of(const struct manual_plan *manual, const struct plan_move *move) {
    json_t *legs = json_array();
    for (uint32_t i = move->leg_count; i-- > 0;)
        legs = with(legs, json_pack("{so sf}", "from", triple_of(move->legs[i].direction),
                                    "distance", move->legs[i].distance));
    return json_pack("{so so ss?}", "parts", paths_of(manual, plan_move_parts(manual->plan, move)),
                     "legs", legs, "blocker",
                     move->blocker == NO_INDEX ? NULL : manual->table->parts[move->blocker].path);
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
    stream_print(out, ",\"forced\":%s,\"moves\":[", step->forced ? "true" : "false");
    for (uint32_t i = 0; i < step->move_count; i++)
        put(out, i ? "," : "", move_of(manual, &manual->plan->moves[step->first_move + i]));
    stream_print(out, "]}");
}

static json_t *selector_of(pattern_list patterns) {
    if (patterns.count == 1)
        return json_string(patterns.items[0]);
    json_t *list = json_array();
    EACH (pattern, patterns)
        list = with(list, json_string(*pattern));
    return list;
}

static void put_items(struct stream *out, const struct manual_plan *manual) {
    const struct item_table *items = manual->items;
    const uint32_t *counts = items_count(out->task, items, manual->present);
    for (uint32_t i = 0, written = 0; i < items->item_count; i++) {
        const struct item *item = &items->items[i];
        if (!counts[i])
            continue;
        json_t *pieces = json_array();
        for (uint32_t k = 0; item->is_modelled && k < item->quantity; k++)
            if (piece_is_marked(&items->pieces[item->pieces[k]], manual->present))
                pieces = with(pieces, json_string(items->pieces[item->pieces[k]].path));
        put(out, written++ ? "," : "",
            json_pack("{si ss si ss ss ss so}", "item", (int)item->number, "name", item->name,
                      "quantity", (int)counts[i], "kind", item_kind_name(item->kind), "size",
                      item->size, "part_number", item->part_number, "pieces", pieces));
    }
}

/* The job's own step keeps its other keys. */
static json_t *spelt_step(const struct manual_plan *manual, const struct manual_spec *spec,
                          const struct plan_step *step, pattern_list add) {
    json_t *keys = json_object();
    if (step->assembly != PLAN_PRODUCT)
        keys =
            with_key(keys, "assembly", json_string(manual->plan->assemblies[step->assembly].name));
    keys = with_key(keys, "add", selector_of(add));
    if (step->given == NO_INDEX ||
        !json_object_update_missing_new(keys, json_loads(spec->steps[step->given].json, 0, NULL)))
        return keys;
    json_decref(keys);
    return NULL;
}

static void put_manual(struct stream *out, const struct manual_plan *manual,
                       const struct manual_spec *spec, struct piece_finder *finder) {
    const pattern_list *adds = spell_steps(finder, manual->plan, manual->present);
    int per_page = manual_steps_a_page(spec);
    if (*manual->title)
        put(out, "\"title\":", json_string(manual->title));
    stream_print(out, "%s\"cover\":%s,\"inventory\":%s", *manual->title ? "," : "",
                 spec->cover ? "true" : "false", spec->inventory ? "true" : "false");
    put(out, ",\"per_page\":", per_page ? json_integer(per_page) : json_string("auto"));
    stream_print(out, ",\"steps\":[");
    for (uint32_t i = 0; i < manual->plan->step_count; i++)
        put(out, i ? "," : "", spelt_step(manual, spec, &manual->plan->steps[i], adds[i]));
    stream_print(out, "]");
}

static json_t *apart_of(const struct manual_plan *manual, const struct plan_apart *apart) {
    const struct item_piece *pieces = manual->items->pieces, *piece = &pieces[apart->piece];
    return json_pack("{ss so ss ss?}", "piece", piece->path, "parts",
                     paths_of(manual, (struct part_run){piece->parts, piece->part_count}), "reason",
                     apart->reason == APART_LOOSE ? "loose" : "alternative", "rival",
                     apart->rival == NO_INDEX ? NULL : pieces[apart->rival].path);
}

void manual_json_members(struct stream *out, const struct manual_plan *manual,
                         const struct job *job) {
    struct piece_finder finder = piece_finder_create(out->task, manual->table, manual->items);
    stream_print(out, "\"items\":[");
    put_items(out, manual);
    stream_print(out, "],\"manual\":{");
    put_manual(out, manual, &job->manual, &finder);
    stream_print(out, "},\"steps\":[");
    for (uint32_t i = 0; i < manual->plan->step_count; i++)
        put_step(out, manual, i);
    stream_print(out, "],\"apart\":[");
    for (uint32_t i = 0; i < manual->plan->apart_count; i++)
        put(out, i ? "," : "", apart_of(manual, &manual->plan->apart[i]));
    stream_print(out, "]");
    matcher_destroy(finder.matcher);
}

/* Whether a rule that says more than a number, and so stays in the plan, gives this one. */
static bool is_numbered_by(struct item_rules rules, uint32_t number) {
    for (const struct item_rule *rule = rules.each; rule < rules.each + rules.count; rule++)
        if ((uint32_t)rule->number == number &&
            (rule->name || rule->whole != CHOICE_AUTO || rule->kind != ITEM_AUTO))
            return true;
    return false;
}

/* An item that no selector tells from the rest gets no rule, and takes the gap that it leaves. */
void manual_json_plan(struct stream *out, const struct manual_plan *manual, const struct job *job) {
    struct piece_finder finder = piece_finder_create(out->task, manual->table, manual->items);
    stream_print(out, "{\"items\":[");
    for (uint32_t i = 0, written = 0; i < manual->items->item_count && written < MAX_ITEM_RULES / 2;
         i++) {
        const struct item *item = &manual->items->items[i];
        pattern_list parts = spell_item(&finder, i);
        if (parts.count && !is_numbered_by(job->figure.items, item->number))
            put(out, written++ ? "," : "",
                json_pack("{si so}", "number", (int)item->number, "parts", selector_of(parts)));
    }
    stream_print(out, "],");
    put_manual(out, manual, &job->manual, &finder);
    stream_print(out, "}");
    matcher_destroy(finder.matcher);
}
