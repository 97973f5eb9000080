#include "renderer/pipeline/frame/tiles.h"

#include "renderer/base/image/pixels.h"
#include "renderer/view/visible/part_colors.h"

static struct rect in_samples(struct rect rect, int samples) {
    return (struct rect){rect.x0 * samples, rect.y0 * samples, rect.x1 * samples,
                         rect.y1 * samples};
}

static struct rect tile_at(const struct tiling *tiling, int x, int y) {
    return (struct rect){x, y, clamp_int(x + tiling->side, x, tiling->area.x1),
                         clamp_int(y + tiling->side, y, tiling->area.y1)};
}

static struct rect first_tile(const struct tiling *tiling) {
    return tile_at(tiling, tiling->area.x0, tiling->area.y0);
}

/* Moves on in reading order; false after the last. */
static bool next_tile(const struct tiling *tiling, struct rect *tile) {
    *tile = tile->x1 < tiling->area.x1 ? tile_at(tiling, tile->x1, tile->y0)
                                       : tile_at(tiling, tiling->area.x0, tile->y1);
    return tile->y1 > tile->y0;
}

/* Only what the model covers is drawn, and `margin` pixels round it. */
static struct tiling plan(struct task *task, struct gl_context *gl,
                          const struct gl_request *request, int margin) {
    const struct camera *camera = request->visible->camera;
    return (struct tiling){
        task,
        request->visible,
        request->pass == GL_PASS_PARTS ? NULL : gl_drawing_create(task, gl, request),
        rect_grow(request->visible->bounds, margin, camera->width, camera->height),
        request->samples,
        GL_TILE_SIDE / request->samples,
        gl_clear_color(request)};
}

static void start_tile(const struct tiling *tiling, struct rect tile) {
    if (tiling->drawing)
        gl_drawing_start(tiling->drawing, in_samples(tile, tiling->samples));
}

static void read_samples(const struct tiling *tiling, struct rect tile, uint8_t *pixels,
                         int row_length) {
    if (tiling->drawing)
        gl_drawing_read(tiling->drawing, pixels, row_length);
    else
        part_colors_draw(tiling->task, tiling->visible, in_samples(tile, tiling->samples),
                         tiling->samples, tiling->background, pixels, row_length);
}

struct tiling tiles_start(struct task *task, struct gl_context *gl,
                          const struct gl_request *request) {
    struct tiling tiling = plan(
        task, gl, request, request->lines == LINES_HULL ? (int)(2 * request->line_width) + 1 : 0);
    start_tile(&tiling, first_tile(&tiling));
    return tiling;
}

static void read_tile(const struct tiling *tiling, struct rect tile, struct image *image) {
    if (tiling->samples == 1) {
        read_samples(tiling, tile, image_pixel(image, tile.x0, tile.y0), image->width);
        return;
    }
    struct image fine = image_allocate(tiling->task, (tile.x1 - tile.x0) * tiling->samples,
                                       (tile.y1 - tile.y0) * tiling->samples);
    read_samples(tiling, tile, fine.pixels, fine.width);
    image_shrink_into(image, tile, &fine, tiling->samples);
    pool_free(fine.pixels);
}

void tiles_finish(const struct tiling *tiling, struct image *image) {
    image_fill_around(image, tiling->area, pixel_of_color(tiling->background));
    struct rect tile = first_tile(tiling);
    read_tile(tiling, tile, image);
    while (next_tile(tiling, &tile)) {
        start_tile(tiling, tile);
        read_tile(tiling, tile, image);
    }
    gl_drawing_destroy(tiling->drawing);
}

struct rect tiles_sampled_area(const struct tiling *tiling) {
    return in_samples(tiling->area, tiling->samples);
}

struct image tiles_read_samples(const struct tiling *tiling) {
    struct rect area = tiles_sampled_area(tiling), tile = first_tile(tiling);
    struct image image = image_allocate(tiling->task, area.x1 - area.x0, area.y1 - area.y0);
    for (bool more = true; more;) {
        struct rect drawn = in_samples(tile, tiling->samples);
        read_samples(tiling, tile, image_pixel(&image, drawn.x0 - area.x0, drawn.y0 - area.y0),
                     image.width);
        more = next_tile(tiling, &tile);
        if (more)
            start_tile(tiling, tile);
    }
    gl_drawing_destroy(tiling->drawing);
    return image;
}

static void read_rows(void *drawing, int first, int count, uint8_t *normals, float *depths) {
    gl_drawing_read_rows(drawing, first, count, normals, depths);
}

/* In whole pixels. */
static int reach_of(const struct prewitt *prewitt, int samples) {
    return (prewitt->gap + samples - 1) / samples;
}

static void ink_tile(const struct tiling *tiling, const struct prewitt *prewitt, struct rect tile,
                     struct image *image) {
    struct rect drawn =
        in_samples(rect_grow(tile, reach_of(prewitt, tiling->samples), image->width, image->height),
                   tiling->samples);
    gl_drawing_start(tiling->drawing, drawn);
    prewitt_draw(tiling->task, prewitt,
                 &(struct surface_tile){drawn, tiling->samples, read_rows, tiling->drawing}, tile,
                 image);
}

void tiles_ink_edges(struct task *task, struct gl_context *gl, const struct gl_request *request,
                     const struct prewitt *prewitt, struct image *image) {
    int reach = reach_of(prewitt, request->samples);
    struct tiling tiling = plan(task, gl, request, reach);
    tiling.side -= 2 * reach;
    struct rect tile = first_tile(&tiling);
    do
        ink_tile(&tiling, prewitt, tile, image);
    while (next_tile(&tiling, &tile));
    gl_drawing_destroy(tiling.drawing);
}
