#include "renderer/vector/ground_paths.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/math/noise.h"
#include "renderer/vector/polyline.h"
#include "renderer/vector/tone_fills.h"
#include "renderer/view/visible/face_buffer.h"

/* In stroke spacings. */
static const float SHORTEST_STROKE = 0.8f, DRIFT = 0.45f, DRIFT_PERIOD = 12, RAGGED_END = 2;
static const float SAMPLE_BUDGET = 2e6f;
/* Above a half, or the lit side of a foot would have a sliver of shadow. */
static const float LEVEL_OFFSET = 0.65f;

static struct face_buffer hiding_faces(struct task *task, const struct ground *ground,
                                       const struct visible_set *visible, int samples) {
    struct rect area = ground->area;
    return face_buffer_draw(task, visible,
                            (struct face_buffer_request){1.0f / samples,
                                                         {area.x0 * samples, area.y0 * samples,
                                                          area.x1 * samples, area.y1 * samples},
                                                         .alpha_test = true});
}

static int samples_for(struct rect area) {
    return (int)clamp(sqrtf(SAMPLE_BUDGET / ((float)(area.x1 - area.x0) * (area.y1 - area.y0))), 1,
                      3);
}

struct ground_hatcher {
    struct task *task;
    const struct ground_hatching *hatching;
    struct face_buffer faces;
    struct drawing *drawing;
    point_list path;
};

static void end_stroke(struct ground_hatcher *hatcher) {
    const struct ground_hatching *hatching = hatcher->hatching;
    point_list *path = &hatcher->path;
    if (path->count > 1 &&
        path->count * hatcher->faces.pitch > SHORTEST_STROKE * hatching->spacing) {
        polyline_simplify(hatcher->task, path, 0.1f * hatching->width);
        drawing_add_stroke(hatcher->task, hatcher->drawing,
                           (struct stroke){.part = NO_INDEX,
                                           .layer = LAYER_GROUND_SHADOW,
                                           .width = hatching->width,
                                           .color = hatching->ink},
                           path->items, path->count);
    }
    path->count = 0;
}

static void hatch_row(struct ground_hatcher *hatcher, int number, float y, const float *values) {
    static const float thresholds[] = {0.2f, 0.5f, 0.32f, 0.66f};
    const struct ground_hatching *hatching = hatcher->hatching;
    const struct face_buffer *faces = &hatcher->faces;
    float drift = lesser(hatching->noise, 1) * DRIFT * hatching->spacing;
    int ragged = (int)(lesser(hatching->noise, 1) * RAGGED_END * hatching->spacing / faces->pitch *
                       random_at(number, 0, hatching->seed));
    for (int x = 0; x < faces->width; x++) {
        struct vec2 at = {faces->origin.x + x * faces->pitch, y};
        bool is_dark = values[clamp_int(x + ragged, 0, faces->width - 1)] > thresholds[number % 4];
        if (is_dark)
            at.y +=
                drift * noise_at(at.x / (DRIFT_PERIOD * hatching->spacing), number, hatching->seed);
        int row =
            clamp_int((int)lrintf((at.y - faces->origin.y) / faces->pitch), 0, faces->height - 1);
        if (is_dark && faces->faces[(size_t)row * faces->width + x] == NO_INDEX)
            LIST_ADD(hatcher->task, hatcher->path, at);
        else
            end_stroke(hatcher);
    }
    end_stroke(hatcher);
    task_spend(hatcher->task, 10 * faces->width);
}

void ground_add_strokes(struct task *task, const struct ground *ground,
                        const struct visible_set *visible, const struct ground_hatching *hatching,
                        struct drawing *drawing) {
    struct ground_hatcher hatcher = {task, hatching,
                                     hiding_faces(task, ground, visible, samples_for(ground->area)),
                                     .drawing = drawing};
    float *values = task_alloc(task, hatcher.faces.width, sizeof *values);
    for (int number = (int)ceilf(ground->area.y0 / hatching->spacing);
         number * hatching->spacing + 1 < ground->area.y1; number++) {
        float y = number * hatching->spacing + 0.5f;
        ground_along(ground, (struct vec2){hatcher.faces.origin.x, y}, hatcher.faces.pitch,
                     hatcher.faces.width, values);
        hatch_row(&hatcher, number, y, values);
    }
    pool_free(values);
    pool_free(hatcher.path.items);
    face_buffer_finish(&hatcher.faces);
}

/* Runs the fill a sample under the model's edge, so that no gap shows there. Alpha is the fill, and
 * red is what shows of it. */
static void tuck_under(const struct face_buffer *faces, struct image *image) {
    ptrdiff_t row = (ptrdiff_t)4 * image->width;
    for (int y = 1; y < image->height - 1; y++)
        for (int x = 1; x < image->width - 1; x++) {
            uint8_t *at = image_pixel(image, x, y);
            if (faces->faces[(size_t)y * image->width + x] != NO_INDEX)
                at[3] = at[-4] | at[4] | at[-row] | at[row];
        }
    for (size_t i = 0; i < (size_t)row * image->height; i += 4)
        image->pixels[i] = 0;
}

static struct image samples_above(struct task *task, const struct ground *ground,
                                  const struct face_buffer *faces, float threshold) {
    struct image image = image_allocate(task, faces->width, faces->height);
    float *values = task_alloc(task, faces->width, sizeof *values);
    for (int y = 0; y < faces->height; y++, task_spend(task, 3 * faces->width)) {
        ground_along(ground, face_buffer_position(faces, (struct vec2){0, y}), faces->pitch,
                     faces->width, values);
        for (int x = 0; x < faces->width; x++) {
            bool shows =
                values[x] > threshold && faces->faces[(size_t)y * faces->width + x] == NO_INDEX;
            memcpy(image_pixel(&image, x, y), (uint8_t[4]){255 * shows, 0, 0, 255 * shows}, 4);
        }
    }
    pool_free(values);
    tuck_under(faces, &image);
    return image;
}

void ground_add_fills(struct task *task, const struct ground *ground,
                      const struct visible_set *visible, struct color color, int count,
                      struct drawing *drawing) {
    int samples = samples_for(ground->area);
    struct face_buffer faces = hiding_faces(task, ground, visible, samples);
    color.a = 1 - powf(1 - color.a, 1.0f / count);
    for (int level = 0; level < count; level++) {
        size_t first = drawing->fills.list.count;
        tone_fills_add(
            task,
            &(struct tone_map){samples_above(task, ground, &faces, (level + LEVEL_OFFSET) / count),
                               task_unset_indices(task, (size_t)faces.width * faces.height),
                               {ground->area.x0, ground->area.y0},
                               samples},
            drawing);
        for (size_t i = first; i < drawing->fills.list.count; i++) {
            drawing->fills.list.items[i].layer = LAYER_GROUND_SHADOW;
            drawing->fills.list.items[i].color = color;
        }
    }
    face_buffer_finish(&faces);
}
