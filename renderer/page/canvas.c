#include "renderer/page/canvas.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/page/drawing/polygon.h"
#include "renderer/page/drawing/raster.h"

static struct image plain_image(struct task *task, int width, int height, struct color color) {
    struct image image = image_allocate(task, width, height);
    image_fill(&image, (struct rect){0, 0, width, height}, pixel_of_color(color));
    return image;
}

static void need_pixels(struct task *task, struct canvas *canvas) {
    struct vec2 size = canvas->page->size;
    if (!canvas->image.pixels)
        canvas->image = plain_image(task, (int)lrintf(size.x), (int)lrintf(size.y),
                                    canvas->document->background);
}

/* The part of a group that is on the page, in the group's coordinates. */
static struct rect rect_on_page(const struct canvas *canvas, const struct page_group *group) {
    return (struct rect){clamp_int(-group->x, 0, group->width),
                         clamp_int(-group->y, 0, group->height),
                         clamp_int(canvas->image.width - group->x, 0, group->width),
                         clamp_int(canvas->image.height - group->y, 0, group->height)};
}

/* Its alpha is the share of each pixel that the group's clip keeps. */
static struct image clip_mask(struct task *task, const struct page_group *group, bool antialias) {
    struct image mask = plain_image(task, group->width, group->height, (struct color){0});
    struct clip_outline outline = clip_outline(&group->clip);
    struct polygon polygon = {outline.points, &(struct ring){0, outline.count}, 1, true};
    polygon_draw(task, &polygon, (struct color){1, 1, 1, 1}, antialias, &mask,
                 (struct rect){0, 0, mask.width, mask.height});
    return mask;
}

static void mix_row(uint8_t *row, const uint8_t *from, const uint8_t *mask, int width) {
    for (int i = 0; i < 4 * width; i++)
        row[i] = scale_byte(from[i], mask[i | 3]) + scale_byte(row[i], 255 - mask[i | 3]);
}

/* Replaces the canvas's pixels within the group's clip, and frees or keeps the tile. */
static void place_tile(struct task *task, struct canvas *canvas, const struct page_group *group,
                       struct image tile) {
    if (page_group_fills(canvas->page, group)) {
        pool_free(canvas->image.pixels);
        canvas->image = tile;
        return;
    }
    need_pixels(task, canvas);
    struct image mask = {0};
    if (group->clip.shape != CLIP_NONE)
        mask = clip_mask(task, group, canvas->document->antialias);
    struct rect rect = rect_on_page(canvas, group);
    for (int y = rect.y0, width = rect.x1 - rect.x0; y < rect.y1 && width > 0; y++) {
        uint8_t *row = image_pixel(&canvas->image, group->x + rect.x0, group->y + y);
        if (mask.pixels)
            mix_row(row, image_pixel(&tile, rect.x0, y), image_pixel(&mask, rect.x0, y), width);
        else
            memcpy(row, image_pixel(&tile, rect.x0, y), (size_t)4 * width);
    }
    pool_free(mask.pixels);
    pool_free(tile.pixels);
}

static struct image take_image(struct task *task, const struct canvas *canvas,
                               const struct page_group *group, struct drawing *drawing) {
    struct image image = drawing->image;
    drawing->image = (struct image){0};
    return image.pixels
               ? image
               : plain_image(task, group->width, group->height, canvas->document->background);
}

/* What a ready drawing is drawn over. It is the canvas itself if the group fills the page. */
static struct image take_backdrop(struct task *task, struct canvas *canvas,
                                  const struct page_group *group) {
    need_pixels(task, canvas);
    struct image tile = canvas->image;
    if (page_group_fills(canvas->page, group)) {
        canvas->image = (struct image){0};
        return tile;
    }
    tile = plain_image(task, group->width, group->height, (struct color){0});
    struct rect rect = rect_on_page(canvas, group);
    for (int y = rect.y0, width = rect.x1 - rect.x0; y < rect.y1 && width > 0; y++)
        memcpy(image_pixel(&tile, rect.x0, y),
               image_pixel(&canvas->image, group->x + rect.x0, group->y + y), (size_t)4 * width);
    return tile;
}

void canvas_place_image(struct task *task, struct canvas *canvas, const struct page_group *group,
                        struct drawing *drawing) {
    if (drawing->image.pixels || canvas->image.pixels)
        place_tile(task, canvas, group, take_image(task, canvas, group, drawing));
}

struct image page_rasterize(struct task *task, const struct document *document, int number) {
    const struct page *page = &document->pages[number];
    struct canvas canvas = {document, .page = page};
    for (size_t i = 0; i < page->group_count; i++) {
        const struct page_group *group = &page->groups[i];
        struct drawing drawing = page_group_open(task, document, group);
        struct image tile = group->drawing ? take_backdrop(task, &canvas, group)
                                           : take_image(task, &canvas, group, &drawing);
        drawing_rasterize(task, &drawing, document->antialias, &tile);
        page_group_close(group, &drawing);
        place_tile(task, &canvas, group, tile);
    }
    need_pixels(task, &canvas);
    return canvas.image;
}
