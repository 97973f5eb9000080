#include "renderer/page/vector_page.h"

#include "renderer/page/canvas.h"

struct vector_page vector_page_draw(struct task *task, const struct document *document,
                                    int number) {
    const struct page *page = &document->pages[number];
    struct canvas canvas = {document, .page = page};
    struct vector_group *groups = task_alloc(task, page->group_count, sizeof *groups);
    for (size_t i = 0; i < page->group_count; i++) {
        const struct page_group *group = &page->groups[i];
        groups[i] = (struct vector_group){{group->x, group->y},
                                          page_group_open(task, document, group),
                                          page_group_clips(task, page, group)};
        if (!group->drawing)
            canvas_place_image(task, &canvas, group, &groups[i].drawing);
    }
    return (struct vector_page){document, page, canvas.image, groups, page->group_count};
}

void vector_page_finish(struct vector_page *page) {
    for (size_t i = 0; i < page->group_count; i++) {
        page_group_close(&page->page->groups[i], &page->groups[i].drawing);
        pool_free(page->groups[i].clips.items);
    }
    pool_free(page->groups);
    pool_free(page->image.pixels);
}

bool vector_page_has_layer(const struct vector_page *page, int layer) {
    bool found = layer_is_lines(layer);
    for (size_t i = 0; !found && i < page->group_count; i++)
        found = drawing_has_layer(&page->groups[i].drawing, layer);
    return found;
}

struct pen layer_pen(const struct vector_page *page, int layer) {
    if (layer_is_lines(layer))
        return page->document->pens[layer];
    for (size_t i = 0; i < page->group_count; i++) {
        const struct strokes *strokes = &page->groups[i].drawing.strokes;
        for (size_t j = 0; j < strokes->list.count; j++)
            if (strokes->list.items[j].layer == layer)
                return (struct pen){true, strokes->list.items[j].width,
                                    strokes->list.items[j].color};
    }
    return (struct pen){.color = {0, 0, 0, 1}};
}
