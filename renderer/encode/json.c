/* JSON: what the picture shows and where, for hot-spots, picking and tests. */
#include <jansson.h>
#include <string.h>

#include "renderer/encode/encode.h"

static json_t *triple_of(const double values[3]) {
    return json_pack("[fff]", values[0] + 0.0, values[1] + 0.0, values[2] + 0.0);
}

static json_t *pixel_of(struct vec2 at) {
    return json_pack("[ff]", round(at.x * 100.0) / 100, round(at.y * 100.0) / 100);
}

/* With the keys of a job's camera. */
static json_t *camera_of(const struct camera_note *camera, double width, double height) {
    double lens = camera->perspective ? 2 * atan(height / 2 / camera->focal) * 180 / M_PI
                                      : height / camera->focal;
    return json_pack("{so so so ss sf s[ff]}", "eye", triple_of(camera->eye), "target",
                     triple_of(camera->target), "up", triple_of(camera->up), "projection",
                     camera->perspective ? "perspective" : "orthographic",
                     camera->perspective ? "fov" : "height", lens, "pan",
                     camera->principal.x / width - 0.5, 0.5 - camera->principal.y / height);
}

static json_t *part_of(const struct document *document, const struct part_note *part) {
    json_t *box = part->shows
                      ? json_pack("[iiii]", (int)lrintf(part->low.x), (int)lrintf(part->low.y),
                                  (int)lrintf(part->high.x), (int)lrintf(part->high.y))
                      : json_null();
    return json_pack("{ss si so so}", "path", document->part_paths[part->part], "item",
                     (int)part->item, "offset", triple_of(part->offset), "box", box);
}

/* A failure leaves NULL, which json_pack and json_array_append_new pass on. */
static json_t *with(json_t *list, json_t *item) {
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *frame_of(const struct document *document, const struct drawing_notes *notes) {
    json_t *parts = json_array(), *balloons = json_array();
    for (size_t i = 0; i < notes->parts.count; i++)
        parts = with(parts, part_of(document, &notes->parts.items[i]));
    for (size_t i = 0; i < notes->balloons.count; i++) {
        const struct balloon_note *balloon = &notes->balloons.items[i];
        balloons = with(balloons, json_pack("{si so sf so}", "item", (int)balloon->item, "centre",
                                            pixel_of(balloon->centre), "radius",
                                            round(balloon->radius * 100.0) / 100, "anchor",
                                            pixel_of(balloon->anchor)));
    }
    return json_pack("{so so so}", "camera",
                     camera_of(&notes->camera, document->width, document->height), "parts", parts,
                     "balloons", balloons);
}

static void release(void *held) {
    json_decref(*(json_t **)held);
}

struct bytes encode_json(struct task *task, struct document *document, const struct job *job) {
    (void)job;
    json_t **frames = task_guard(task, sizeof *frames, release);
    *frames = json_array();
    for (int i = 0; i < document->page_count; i++) {
        *frames = with(*frames, frame_of(document, &document->pages[i].notes));
        task_spend(task, 1000 * document->pages[i].notes.parts.count);
    }
    json_t *items = json_array();
    for (const struct item_note *item = document->items;
         item < document->items + document->item_count; item++)
        items = with(items, json_pack("{si ss si}", "item", (int)item->item, "name", item->name,
                                      "quantity", (int)item->quantity));
    json_t *root = json_pack("{si si so sO}", "width", document->width, "height", document->height,
                             "items", items, "frames", *frames);
    char *text = json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(12));
    json_decref(root);
    if (!text) {
        error_no_memory(task->error);
        task_fail(task);
    }
    return (struct bytes){(uint8_t *)text, strlen(text)};
}
