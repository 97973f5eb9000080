#include "renderer/lines/prewitt.h"

#include <string.h>

#include "renderer/base/pixels.h"
#include "renderer/base/simd.h"

enum { STRIP_ROWS = 32 };
enum { CHANNELS = 4 }; /* depth, then the normal's three */

/*
 * The kernels are separable. Each row is filtered across once, into a ring that holds just the
 * rows the kernel spans, so the work stays in the CPU's cache.
 */
struct filter {
    const struct prewitt *prewitt;
    const struct surface_tile *tile;
    int width, height, gap; /* of the tile, and between taps; in samples */
    float *line;            /* one channel of one row, with `gap` repeated samples at each end */
    uint8_t *normals;       /* the strip of rows in hand */
    float *depths;
    float *ring;
    float *kept,
        *total; /* the share of the shading left: by sample in one row, and summed over rows */
};

/* For each channel a row of right less left, then a row of the three taps' sum. */
static float *ring_row(const struct filter *filter, int row, int channel) {
    size_t slot = clamp_int(row, 0, filter->height - 1) % (2 * filter->gap + 1);
    return filter->ring + (slot * CHANNELS + channel) * 2 * filter->width;
}

static inline void load_depths(const struct camera *camera, const float *depths, int count,
                               float *restrict out) {
    struct camera local = *camera;
    float start = camera_depth_start(camera), per_unit = 1 / (start + 1);
    for (int x = 0; x < count; x++) {
        float z = camera_z_of_depth(&local, mix(local.near_depth, local.far_depth, depths[x]));
        out[x] = depths[x] < 1 ? clamp((start - z) * per_unit, 0, 1) : 1;
    }
}

static inline void load_normals(const uint8_t *normals, int channel, int count,
                                float *restrict out) {
    for (int x = 0; x < count; x++) {
        uint32_t word;
        memcpy(&word, normals + 4 * x, 4);
        out[x] = (float)(int)(word >> PIXEL_SHIFT(channel) & 255) * (1 / 255.0f);
    }
}

SIMD_CLONES static void filter_across(const struct filter *filter, int row) {
    int width = filter->width, gap = filter->gap;
    float *line = filter->line + gap;
    if (row % STRIP_ROWS == 0)
        filter->tile->read(filter->tile->context, row,
                           clamp_int(filter->height - row, 0, STRIP_ROWS), filter->normals,
                           filter->depths);
    for (int channel = 0; channel < CHANNELS; channel++) {
        if (channel == 0)
            load_depths(filter->prewitt->camera, filter->depths + row % STRIP_ROWS * width, width,
                        line);
        else
            load_normals(filter->normals + 4 * (row % STRIP_ROWS) * width, channel - 1, width,
                         line);
        for (int i = 1; i <= gap; i++) {
            line[-i] = line[0];
            line[width - 1 + i] = line[width - 1];
        }
        float *restrict differences = ring_row(filter, row, channel), *restrict sums =
                                                                          differences + width;
        for (int x = 0; x < width; x++) {
            differences[x] = line[x + gap] - line[x - gap];
            sums[x] = line[x - gap] + line[x] + line[x + gap];
        }
    }
}

SIMD_CLONES static void filter_down(const struct filter *filter, int row, bool first) {
    int width = filter->width;
    float *restrict kept = filter->kept, *restrict total = filter->total;
    for (int channel = 0; channel < CHANNELS; channel++) {
        const float *above = ring_row(filter, row - filter->gap, channel),
                    *here = ring_row(filter, row, channel);
        const float *below = ring_row(filter, row + filter->gap, channel);
        float gain = channel == 0 ? filter->prewitt->depth_gain : filter->prewitt->normal_gain;
        for (int x = 0; x < width; x++) {
            struct vec2 gradient = {above[x] + here[x] + below[x],
                                    below[width + x] - above[width + x]};
            kept[x] = (channel == 0 ? 1 : kept[x]) * greater(1 - gain * length2(gradient), 0);
        }
    }
    for (int x = 0; x < width; x++)
        total[x] = (first ? 0 : total[x]) + kept[x];
}

SIMD_CLONES static void ink_row(const float *total, int samples, struct pixel ink, int count,
                                float *restrict shares, uint8_t *restrict row) {
    for (int x = 0; x < count; x++)
        shares[x] = 0;
    for (int i = 0; i < samples; i++)
        for (int x = 0; x < count; x++)
            shares[x] += total[x * samples + i];
    float scale = 255.0f / (samples * samples);
    for (int x = 0; x < count; x++)
        pixel_cover(row + 4 * x, ink, 255 - (int)(shares[x] * scale + 0.5f));
}

void prewitt_draw(struct task *task, const struct prewitt *prewitt, const struct surface_tile *tile,
                  struct rect rect, struct image *image) {
    int samples = tile->samples, filtered = 0;
    struct filter filter = {prewitt, tile, tile->rect.x1 - tile->rect.x0,
                            tile->rect.y1 - tile->rect.y0, .gap = prewitt->gap};
    filter.line = task_alloc(task, filter.width + 2 * filter.gap, sizeof(float));
    filter.ring =
        task_alloc(task, (size_t)(2 * filter.gap + 1) * CHANNELS * 2 * filter.width, sizeof(float));
    filter.normals = task_alloc(task, (size_t)STRIP_ROWS * filter.width, 4);
    filter.depths = task_alloc(task, (size_t)STRIP_ROWS * filter.width, sizeof(float));
    filter.kept = task_zeroed(task, filter.width, sizeof(float));
    filter.total = task_zeroed(task, filter.width, sizeof(float));
    for (int y = rect.y0; y < rect.y1; y++) {
        for (int i = 0; i < samples; i++) {
            int row = y * samples + i - tile->rect.y0;
            for (; filtered <= row + filter.gap && filtered < filter.height; filtered++)
                filter_across(&filter, filtered);
            filter_down(&filter, row, i == 0);
        }
        ink_row(filter.total + rect.x0 * samples - tile->rect.x0, samples,
                pixel_of_color(prewitt->color), rect.x1 - rect.x0, filter.kept,
                image_pixel(image, rect.x0, y));
        task_spend(task, (uint64_t)filter.width * samples);
    }
    void *spent[] = {filter.normals, filter.depths, filter.line,
                     filter.ring,    filter.kept,   filter.total};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
}
