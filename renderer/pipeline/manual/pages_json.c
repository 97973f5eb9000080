#include "renderer/pipeline/manual/pages_json.h"

#include "renderer/encode/json.h"

enum { MOST_CELLS_ACROSS = 800 };

struct view_report {
    struct stream *out;
    struct cache *cache;
    const struct loaded_manual *manual;
    const struct page_group *group;
};

/* What shows of one part. */
struct showing {
    struct box2 box; /* in the view's pixels */
    uint32_t cells, shown;
};

static json_t *box_on_page(const struct view_report *report, struct box2 box) {
    const struct page_group *group = report->group;
    const double per_pixel = 100 / report->manual->style.mm;
    return json_pack("[ffff]", round((group->x + box.low.x) * per_pixel) / 100,
                     round((group->y + box.low.y) * per_pixel) / 100,
                     round((group->x + box.high.x) * per_pixel) / 100,
                     round((group->y + box.high.y) * per_pixel) / 100);
}

/* `alone` has only that part, and `all` has every part that is no ghost. */
static struct showing compare_buffers(const struct id_buffer *all, const struct id_buffer *alone,
                                      const struct page_clip *clip) {
    struct showing showing = {.box = EMPTY_BOX2};
    const struct vec2 size = {all->camera.width, all->camera.height};
    for (int y = alone->used.y0; y < alone->used.y1; y++, task_spend(all->task, all->width))
        for (int x = alone->used.x0; x < alone->used.x1; x++) {
            const size_t cell = (size_t)y * all->width + x;
            const struct vec2 low = scale2((struct vec2){x, y}, all->pitch),
                              high = scale2((struct vec2){x + 1, y + 1}, all->pitch);
            if (alone->ids[cell] == NO_INDEX ||
                (clip->shape == CLIP_CIRCLE && !clip_keeps_point(clip, mix2(low, high, 0.5f))))
                continue;
            showing.cells++;
            if (alone->depths[cell] < all->depths[cell])
                continue;
            showing.shown++;
            showing.box = box2_with(box2_with(showing.box, low), lesser2(high, size));
        }
    return showing;
}

/* The mesh's groups, sorted into its parts. */
static struct product index_of(struct task *task, const struct loaded_manual *manual,
                               const struct mesh *mesh) {
    struct product posed = manual->product;
    posed.mesh = mesh;
    product_list_groups(task, &posed);
    return posed;
}

static void draw_part(struct id_buffer *buffer, const struct product *posed, uint32_t part) {
    for (uint32_t i = posed->group_starts[part]; i < posed->group_starts[part + 1]; i++)
        id_buffer_draw(buffer, &(struct placed_group){.group = posed->groups[i], .id = part}, 1);
}

static void put_parts(struct task *task, const struct view_report *report,
                      const struct resolved_job *resolved) {
    const struct figure_state *state = resolved->views->state;
    const struct camera *camera = resolved->views->camera;
    const struct product posed = index_of(task, report->manual, resolved->scene.mesh.mesh);
    const float pitch = greater(greater(camera->width, camera->height) / MOST_CELLS_ACROSS, 1);
    struct id_buffer all = id_buffer_create(task, posed.mesh, camera, pitch),
                     alone = id_buffer_create(task, posed.mesh, camera, pitch);
    for (uint32_t part = 0; part < posed.table->count; part++)
        if (state->emphases[part] != EMPHASIS_GHOST)
            draw_part(&all, &posed, part);
    for (uint32_t part = 0, written = 0; part < posed.table->count; part++) {
        if (!state->present[part])
            continue;
        id_buffer_clear(&alone);
        draw_part(&alone, &posed, part);
        const struct showing showing = compare_buffers(&all, &alone, &report->group->clip);
        const struct point offset = state->movement.offsets[part];
        json_put(
            report->out, written++ ? "," : "",
            json_pack("{ss s[fff] so sf}", "path", posed.table->parts[part].path, "offset",
                      offset.x + 0.0, offset.y + 0.0, offset.z + 0.0, "box",
                      showing.shown ? box_on_page(report, showing.box) : json_null(), "visible",
                      showing.shown ? ceil(1000.0 * showing.shown / showing.cells) / 1000 : 0.0));
    }
}

/* With the keys of a job's camera. */
static json_t *camera_of(const struct camera_spec *spec) {
    const bool perspective = spec->projection == PROJECTION_PERSPECTIVE;
    return json_pack("{s[fff] s[fff] s[fff] ss sf s[ff]}", "eye", spec->eye[0], spec->eye[1],
                     spec->eye[2], "target", spec->target[0], spec->target[1], spec->target[2],
                     "up", spec->up[0] + 0.0, spec->up[1] + 0.0, spec->up[2] + 0.0, "projection",
                     perspective ? "perspective" : "orthographic", perspective ? "fov" : "height",
                     perspective ? spec->fov : spec->height, "pan", spec->pan[0], spec->pan[1]);
}

static void put_view(struct task *task, void *context) {
#define X(value, name) name,
    static const char *const roles[] = {VIEW_ROLE_LIST(X)};
#undef X
    const struct view_report *report = context;
    const struct book *book = &report->manual->book;
    const struct contents_view *own = &book->contents.views[report->group->view];
    const struct book_view *view = &book->views[report->group->view];
    const struct resolved_job *resolved =
        book_view_resolve((struct assets){task, report->cache}, report->manual, view, own);
    stream_print(report->out, "{\"role\":\"%s\"", roles[own->role]);
    json_put(report->out, ",\"step\":", own->step ? json_integer(own->step) : json_null());
    json_put(report->out,
             ",\"box\":", box_on_page(report, (struct box2){.high = {own->width, own->height}}));
    json_put(report->out, ",\"camera\":", camera_of(&view->camera));
    stream_print(report->out, ",\"parts\":[");
    put_parts(task, report, resolved);
    stream_print(report->out, "]}");
}

void manual_json_pages(struct stream *out, struct cache *cache,
                       const struct loaded_manual *manual) {
    stream_print(out, "[");
    for (const struct page *page = manual->book.pages;
         page < manual->book.pages + manual->book.page_count; page++) {
        stream_print(out, "%s{\"width\"", page > manual->book.pages ? "," : "");
        stream_number(out, ':', page->size.x / manual->style.mm, 2);
        stream_print(out, ",\"height\"");
        stream_number(out, ':', page->size.y / manual->style.mm, 2);
        stream_print(out, ",\"views\":[");
        for (size_t i = 0, written = 0; i < page->group_count; i++) {
            if (page->groups[i].drawing)
                continue;
            stream_write(out, ",", written++ > 0);
            task_run_within(out->task, put_view,
                            &(struct view_report){out, cache, manual, &page->groups[i]});
        }
        stream_print(out, "]}");
    }
    stream_print(out, "]");
}
