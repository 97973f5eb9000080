#include "renderer/page/page.h"

#include "renderer/page/drawing/font.h"

struct drawing page_group_open(struct task *task, const struct document *document,
                               const struct page_group *group) {
    struct drawing drawing =
        group->drawing ? *group->drawing : view_draw(task, document->views, group->view);
    for (size_t i = 0; i < drawing.texts.count; i++)
        text_warn_of_missing_glyphs(task, drawing.texts.items[i].string, document->warnings);
    return drawing;
}

void page_group_close(const struct page_group *group, struct drawing *drawing) {
    if (!group->drawing)
        drawing_finish(drawing);
}

bool page_group_fills(const struct page *page, const struct page_group *group) {
    return group->clip.shape == CLIP_NONE && group->x == 0 && group->y == 0 &&
           group->width == lrintf(page->size.x) && group->height == lrintf(page->size.y);
}

/* Where a group shows, in the coordinates of `other`. */
static struct page_clip region_of(const struct page_group *group, const struct page_group *other) {
    struct page_clip region = group->clip;
    if (region.shape == CLIP_NONE)
        region = (struct page_clip){CLIP_RECTANGLE, .box.high = {group->width, group->height}};
    struct vec2 offset = {group->x - other->x, group->y - other->y};
    region.box = (struct box2){add2(region.box.low, offset), add2(region.box.high, offset)};
    return region;
}

clip_list page_group_clips(struct task *task, const struct page *page,
                           const struct page_group *group) {
    clip_list clips = {0};
    if (group->clip.shape != CLIP_NONE)
        LIST_ADD(task, clips, group->clip);
    struct box2 own = region_of(group, group).box;
    for (const struct page_group *above = group + 1; above < page->groups + page->group_count;
         above++) {
        struct page_clip hole = region_of(above, group);
        hole.inverted = true;
        if (!above->drawing && hole.box.low.x < own.high.x && hole.box.high.x > own.low.x &&
            hole.box.low.y < own.high.y && hole.box.high.y > own.low.y)
            LIST_ADD(task, clips, hole);
    }
    task_spend(task, page->group_count);
    return clips;
}
