/* JSON: what the picture shows and where, for hot-spots, picking and tests. */
#include "renderer/encode/json.h"

#include "renderer/encode/encode.h"
#include "renderer/encode/stream.h"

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

/* What a clip leaves of a box. False if it leaves nothing. */
static bool clip_box(const struct page_clip *clip, struct box2 *box) {
    struct vec2 low = box->low, high = box->high;
    if (clip->inverted)
        return clip_keeps_point(clip, low) || clip_keeps_point(clip, high) ||
               clip_keeps_point(clip, (struct vec2){low.x, high.y}) ||
               clip_keeps_point(clip, (struct vec2){high.x, low.y});
    struct vec2 centre = mix2(clip->box.low, clip->box.high, 0.5f);
    *box = (struct box2){greater2(low, clip->box.low), lesser2(high, clip->box.high)};
    return clip_keeps_point(clip, greater2(low, lesser2(centre, high)));
}

static json_t *part_of(const struct document *document, const struct part_note *part,
                       clip_list clips) {
    struct box2 kept = {part->low, part->high};
    bool shows = part->shows;
    for (size_t i = 0; shows && i < clips.count; i++)
        shows = clip_box(&clips.items[i], &kept);
    json_t *box = shows ? json_pack("[iiii]", (int)lrintf(kept.low.x), (int)lrintf(kept.low.y),
                                    (int)lrintf(kept.high.x), (int)lrintf(kept.high.y))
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

static json_t *balloons_of(const struct drawing_notes *notes, clip_list clips) {
    json_t *balloons = json_array();
    for (size_t i = 0; i < notes->balloons.count; i++) {
        const struct balloon_note *balloon = &notes->balloons.items[i];
        bool shows = true;
        for (size_t j = 0; j < clips.count; j++)
            shows &= clip_keeps_point(&clips.items[j], balloon->centre);
        if (shows)
            balloons = with(balloons, json_pack("{si so sf so}", "item", (int)balloon->item,
                                                "centre", pixel_of(balloon->centre), "radius",
                                                round(balloon->radius * 100.0) / 100, "anchor",
                                                pixel_of(balloon->anchor)));
    }
    return balloons;
}

/* With the keys of a job's section. */
static json_t *cuts_of(const struct drawing_notes *notes) {
    json_t *cuts = json_array();
    for (size_t i = 0; i < notes->cuts.count; i++) {
        const struct cut_note *cut = &notes->cuts.items[i];
        bool is_square = cut->axis >= 0;
        cuts = with(cuts, json_pack("{so so so so}", "axis",
                                    is_square ? json_stringn(&"xyz"[cut->axis], 1) : json_null(),
                                    "at", is_square ? json_real(cut->at) : json_null(), "normal",
                                    triple_of(cut->normal), "point", triple_of(cut->point)));
    }
    return cuts;
}

static json_t *place_of(int page, const struct page_group *group) {
    const struct page_clip *clip = &group->clip;
    json_t *shape =
        clip->shape == CLIP_NONE
            ? json_null()
            : json_pack("{ss so so}", "shape", clip->shape == CLIP_CIRCLE ? "circle" : "rectangle",
                        "min", pixel_of(clip->box.low), "max", pixel_of(clip->box.high));
    return json_pack("{si s[ii] s[ii] so}", "page", page, "origin", group->x, group->y, "size",
                     group->width, group->height, "clip", shape);
}

static int write_bytes(const char *bytes, size_t size, void *out) {
    return stream_write(out, bytes, size) ? 0 : -1;
}

void json_put(struct stream *out, const char *before, json_t *value) {
    stream_print(out, "%s", before);
    out->failed |=
        json_dump_callback(value, write_bytes, out,
                           JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(12)) != 0;
    json_decref(value);
    stream_check(out);
}

/* Positions are in the view's own pixels. One that does not fill its page also has a `place`. */
static void put_view(struct stream *out, const struct document *document, int number,
                     const struct page_group *group) {
    const struct page *page = &document->pages[number];
    struct drawing drawing = page_group_open(out->task, document, group);
    clip_list clips = page_group_clips(out->task, page, group);
    const struct drawing_notes *notes = &drawing.notes;
    json_put(out, "{\"camera\":", camera_of(&notes->camera, group->width, group->height));
    stream_print(out, ",\"parts\":[");
    for (size_t i = 0; i < notes->parts.count; i++)
        json_put(out, i ? "," : "", part_of(document, &notes->parts.items[i], clips));
    json_put(out, "],\"balloons\":", balloons_of(notes, clips));
    if (notes->cuts.count)
        json_put(out, ",\"section\":", cuts_of(notes));
    if (!page_group_fills(page, group))
        json_put(out, ",\"place\":", place_of(number, group));
    stream_print(out, "}");
    pool_free(clips.items);
    page_group_close(group, &drawing);
}

static json_t *item_of(const struct item_note *item, bool in_detail) {
    if (!in_detail)
        return json_pack("{si ss si}", "item", (int)item->item, "name", item->name, "quantity",
                         (int)item->quantity);
    json_t *pieces = json_array();
    for (uint32_t i = 0; i < item->piece_count; i++)
        pieces = with(pieces, json_string(item->pieces[i]));
    return json_pack("{si ss si ss ss ss so}", "item", (int)item->item, "name", item->name,
                     "quantity", (int)item->quantity, "kind", item->kind, "size", item->size,
                     "part_number", item->part_number, "pieces", pieces);
}

static json_t *items_of(const struct document *document) {
    json_t *items = json_array();
    for (size_t i = 0; i < document->item_count; i++)
        items = with(items, item_of(&document->items[i], document->details_items));
    return items;
}

struct bytes encode_json(struct task *task, const struct document *document,
                         const struct job *job) {
    (void)job;
    struct stream *out = stream_create(task);
    struct vec2 size = document->pages->size;
    stream_print(out, "{\"width\":%ld,\"height\":%ld", lrintf(size.x), lrintf(size.y));
    json_put(out, ",\"items\":", items_of(document));
    stream_print(out, ",\"frames\":[");
    for (int number = 0, written = 0; number < document->page_count; number++)
        for (size_t i = 0; i < document->pages[number].group_count; i++) {
            const struct page_group *group = &document->pages[number].groups[i];
            if (group->drawing)
                continue;
            stream_write(out, ",", written++ > 0);
            put_view(out, document, number, group);
        }
    stream_print(out, "]}");
    return stream_finish(out);
}
