#include "renderer/view/visible/part_colors.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/view/visible/face_buffer.h"

/* Hues a golden angle apart, so that neighbouring parts differ; never black or white. */
static struct color color_of_part(const struct group *group) {
    double number = group->part + 1009.0 * group->item;
    float channels[3];
    for (int i = 0; i < 3; i++)
        channels[i] = (float)(0.52 + 0.1 * sin(number * 0.737) +
                              0.33 * cos(number * 2.39996323 - i * 2 * M_PI / 3));
    return (struct color){channels[0], channels[1], channels[2], 1};
}

static uint32_t word_of(struct color color) {
    uint32_t word;
    memcpy(&word, pixel_of_color(color).bytes, sizeof word);
    return word;
}

void part_colors_draw(struct task *task, const struct visible_set *visible, struct rect tile,
                      int samples, struct color background, uint8_t *pixels, int row_length) {
    const struct mesh *mesh = visible->mesh;
    if (tile.x1 <= tile.x0 || tile.y1 <= tile.y0)
        return;
    uint32_t *colors = task_alloc(task, mesh->group_count, sizeof *colors);
    for (uint32_t group = 0; group < mesh->group_count; group++)
        colors[group] = word_of(color_of_part(&mesh->groups[group]));
    struct face_buffer buffer = face_buffer_draw(
        task, visible,
        (struct face_buffer_request){1.0f / samples, tile, .with_glass = true, .alpha_test = true});
    uint32_t *words = face_buffer_into_values(task, &buffer, mesh, colors, word_of(background));
    for (size_t y = 0; y < (size_t)buffer.height; y++)
        memcpy(pixels + 4 * y * row_length, words + y * buffer.width, sizeof *words * buffer.width);
    pool_free(words);
    pool_free(colors);
}
