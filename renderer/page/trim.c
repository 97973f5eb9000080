#include "renderer/page/trim.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/page/font.h"

struct bounds {
    struct vec2 low, high;
};

static void include(struct bounds *bounds, struct vec2 point, float radius) {
    bounds->low = lesser2(bounds->low, sub2(point, (struct vec2){radius, radius}));
    bounds->high = greater2(bounds->high, add2(point, (struct vec2){radius, radius}));
}

static void include_image(struct task *task, struct bounds *bounds, const struct drawing *page,
                          struct pixel background) {
    for (int y = page->shaded.y0; page->image.pixels && y < page->shaded.y1; y++) {
        int left = page->shaded.x0, right = page->shaded.x1;
        while (left < right && !memcmp(image_pixel(&page->image, left, y), &background, 4))
            left++;
        while (left < right && !memcmp(image_pixel(&page->image, right - 1, y), &background, 4))
            right--;
        if (left < right) {
            include(bounds, (struct vec2){left, y}, 0);
            include(bounds, (struct vec2){right, y + 1}, 0);
        }
        task_spend(task, page->image.width);
    }
}

static void include_items(struct task *task, struct bounds *bounds, const struct drawing *page) {
    for (size_t i = 0; i < page->strokes.points.count; i++)
        include(bounds, page->strokes.points.items[i].at, page->strokes.points.items[i].width / 2);
    for (size_t i = 0; i < page->fills.points.count; i++)
        include(bounds, page->fills.points.items[i], 0);
    for (size_t i = 0; i < page->texts.count; i++) {
        const struct drawing_text *text = &page->texts.items[i];
        float width = text_width(task, text->string, text->size);
        for (int corner = 0; corner < 4; corner++) {
            struct vec2 at = {corner & 1 ? width : 0,
                              text->size * (corner & 2 ? FONT_DESCENT : -FONT_ASCENT)};
            include(bounds, text_place(text, width, at), 0);
        }
    }
}

static void shift_notes(struct drawing_notes *notes, struct vec2 corner) {
    notes->camera.principal = sub2(notes->camera.principal, corner);
    for (size_t i = 0; i < notes->parts.count; i++) {
        notes->parts.items[i].low = sub2(notes->parts.items[i].low, corner);
        notes->parts.items[i].high = sub2(notes->parts.items[i].high, corner);
    }
    for (size_t i = 0; i < notes->balloons.count; i++) {
        notes->balloons.items[i].centre = sub2(notes->balloons.items[i].centre, corner);
        notes->balloons.items[i].anchor = sub2(notes->balloons.items[i].anchor, corner);
    }
}

static void crop_page(struct drawing *page, struct rect kept) {
    struct vec2 corner = {kept.x0, kept.y0};
    shift_notes(&page->notes, corner);
    for (size_t i = 0; i < page->strokes.points.count; i++)
        page->strokes.points.items[i].at = sub2(page->strokes.points.items[i].at, corner);
    for (size_t i = 0; i < page->fills.points.count; i++)
        page->fills.points.items[i] = sub2(page->fills.points.items[i], corner);
    for (size_t i = 0; i < page->texts.count; i++)
        page->texts.items[i].at = sub2(page->texts.items[i].at, corner);
    if (!page->image.pixels)
        return;
    struct image cropped = {kept.x1 - kept.x0, kept.y1 - kept.y0, page->image.pixels};
    for (int y = 0; y < cropped.height; y++)
        memmove(image_pixel(&cropped, 0, y), image_pixel(&page->image, kept.x0, kept.y0 + y),
                (size_t)4 * cropped.width);
    page->image = cropped;
    page->shaded = (struct rect){0, 0, cropped.width, cropped.height};
}

struct rect document_trim(struct task *task, struct document *document, int margin) {
    int width = document->width, height = document->height;
    struct bounds bounds = {{width, height}, {0, 0}};
    for (int i = 0; i < document->page_count; i++) {
        include_image(task, &bounds, &document->pages[i], pixel_of_color(document->background));
        include_items(task, &bounds, &document->pages[i]);
    }
    struct rect drawn = {(int)greater(bounds.low.x, 0), (int)greater(bounds.low.y, 0),
                         (int)ceilf(lesser(bounds.high.x, width)),
                         (int)ceilf(lesser(bounds.high.y, height))};
    if (drawn.x0 >= drawn.x1 || drawn.y0 >= drawn.y1)
        return (struct rect){0, 0, width, height};
    struct rect kept = rect_grow(drawn, margin, width, height);
    for (int i = 0; i < document->page_count; i++)
        crop_page(&document->pages[i], kept);
    document->width = kept.x1 - kept.x0;
    document->height = kept.y1 - kept.y0;
    return kept;
}
