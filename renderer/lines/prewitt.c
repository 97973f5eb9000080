#include "renderer/lines/prewitt.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/math/simd.h"

enum { STRIP_ROWS = 32 };
enum { CHANNELS = 4 }; /* depth, then the normal's three */

/* The columns from `first` up to `end`. */
struct extent {
    int first, end;
};

static struct extent extent_of_both(struct extent a, struct extent b) {
    return (struct extent){a.first < b.first ? a.first : b.first, a.end > b.end ? a.end : b.end};
}

/*
 * The kernels are separable. Each row is filtered across once, into a ring that holds just the
 * rows the kernel spans, so the work stays in the CPU's cache.
 */
struct filter {
    const struct prewitt *prewitt;
    const struct surface_tile *tile;
    int width, height, gap; /* of the tile, and between taps; in samples */
    float *line;            /* one channel of one row, with `gap` repeated samples at each end */
    uint8_t *normals;       /* the current strip of rows */
    float *depths;
    float *ring;
    struct extent *extents; /* by row of the ring: outside it, the row is plain background */
    float *kept, *total; /* the share of the shading left, by sample in one row; and the ink, summed
                            over rows */
};

static size_t slot_of(const struct filter *filter, int row) {
    return clamp_int(row, 0, filter->height - 1) % (2 * filter->gap + 1);
}

/* For each channel a row of right less left, then a row of the three taps' sum. */
static float *ring_row(const struct filter *filter, int row, int channel) {
    return filter->ring + (slot_of(filter, row) * CHANNELS + channel) * 2 * filter->width;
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

/* The columns whose taps reach the model. */
static inline struct extent extent_of_model(const float *depths, int width, int gap) {
    int first = width, end = 0;
    for (int x = 0; x < width; x++) {
        int from = depths[x] < 1 ? x : width, to = depths[x] < 1 ? x + 1 : 0;
        first = from < first ? from : first;
        end = to > end ? to : end;
    }
    return first < end
               ? (struct extent){clamp_int(first - gap, 0, width), clamp_int(end + gap, 0, width)}
               : (struct extent){width, 0};
}

SIMD_CLONES static void filter_across(const struct filter *filter, int row) {
    int width = filter->width, gap = filter->gap, start = row % STRIP_ROWS * width;
    float *line = filter->line + gap;
    if (row % STRIP_ROWS == 0)
        filter->tile->read(filter->tile->context, row,
                           clamp_int(filter->height - row, 0, STRIP_ROWS), filter->normals,
                           filter->depths);
    /* The columns that this slot's previous row filled are overwritten too. */
    struct extent model = extent_of_model(filter->depths + start, width, gap),
                  *held = &filter->extents[slot_of(filter, row)],
                  span = extent_of_both(model, *held);
    *held = model;
    for (int channel = 0; channel < CHANNELS && span.first < span.end; channel++) {
        if (channel == 0)
            load_depths(filter->prewitt->camera, filter->depths + start + span.first,
                        span.end - span.first, line + span.first);
        else
            load_normals(filter->normals + 4 * (start + span.first), channel - 1,
                         span.end - span.first, line + span.first);
        for (int i = 1; i <= gap; i++) {
            line[span.first - i] = line[span.first];
            line[span.end - 1 + i] = line[span.end - 1];
        }
        float *restrict differences = ring_row(filter, row, channel), *restrict sums =
                                                                          differences + width;
        for (int x = span.first; x < span.end; x++) {
            differences[x] = line[x + gap] - line[x - gap];
            sums[x] = line[x - gap] + line[x] + line[x + gap];
        }
    }
}

SIMD_CLONES static void filter_down(const struct filter *filter, int row) {
    int width = filter->width;
    struct extent span = filter->extents[slot_of(filter, row)];
    for (int side = -1; side <= 1; side += 2)
        span = extent_of_both(span, filter->extents[slot_of(filter, row + side * filter->gap)]);
    float *restrict kept = filter->kept, *restrict total = filter->total;
    for (int channel = 0; channel < CHANNELS; channel++) {
        const float *above = ring_row(filter, row - filter->gap, channel),
                    *here = ring_row(filter, row, channel);
        const float *below = ring_row(filter, row + filter->gap, channel);
        float gain = channel == 0 ? filter->prewitt->depth_gain : filter->prewitt->normal_gain;
        for (int x = span.first; x < span.end; x++) {
            struct vec2 gradient = {above[x] + here[x] + below[x],
                                    below[width + x] - above[width + x]};
            kept[x] = (channel == 0 ? 1 : kept[x]) * greater(1 - gain * length2(gradient), 0);
        }
    }
    for (int x = span.first; x < span.end; x++)
        total[x] += 1 - kept[x];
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
        pixel_cover(row + 4 * x, ink, (int)(shares[x] * scale + 0.5f));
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
    filter.extents = task_alloc(task, 2 * filter.gap + 1, sizeof *filter.extents);
    for (int slot = 0; slot <= 2 * filter.gap; slot++)
        filter.extents[slot] = (struct extent){0, filter.width};
    for (int y = rect.y0; y < rect.y1; y++) {
        memset(filter.total, 0, filter.width * sizeof *filter.total);
        for (int i = 0; i < samples; i++) {
            int row = y * samples + i - tile->rect.y0;
            for (; filtered <= row + filter.gap && filtered < filter.height; filtered++)
                filter_across(&filter, filtered);
            filter_down(&filter, row);
        }
        ink_row(filter.total + rect.x0 * samples - tile->rect.x0, samples,
                pixel_of_color(prewitt->color), rect.x1 - rect.x0, filter.kept,
                image_pixel(image, rect.x0, y));
        task_spend(task, (uint64_t)filter.width * samples);
    }
    void *spent[] = {filter.normals, filter.depths, filter.line,   filter.ring,
                     filter.kept,    filter.total,  filter.extents};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
}
