/*
 * Splits the cluster of colours with the greatest squared error until there are enough (Wan,
 * Prusinkiewicz and Wong, 1990), then refines them by k-means. libimagequant is GPL, and giflib's
 * own quantiser keeps five bits a channel, which bands a gradient.
 */
#include "renderer/encode/palette.h"

#include <string.h>

#include "renderer/base/math/vec.h"

enum { REFINEMENTS = 3 };

/* The pixels in one cell of the colour cube. */
struct sample {
    struct vec3 color; /* its commonest if one has a majority, as a flat tone does */
    float weight;
    uint32_t cell;
    uint8_t cluster;
};

typedef LIST(struct sample) sample_list;

struct cluster {
    double weight, sums[3], squares[3];
    struct vec3 heaviest; /* the colour of its heaviest sample */
    float heaviest_weight;
};

/* Boyer and Moore's majority vote. */
struct tally {
    uint32_t count, lead;
    uint8_t leader[3];
};

struct histogram {
    struct tally cells[CELL_COUNT];
};

static uint32_t cell_of(const uint8_t *pixel) {
    enum { DROPPED = 8 - CELL_BITS };
    return (pixel[0] >> DROPPED << CELL_BITS | pixel[1] >> DROPPED) << CELL_BITS |
           pixel[2] >> DROPPED;
}

struct histogram *histogram_create(struct task *task) {
    return task_zeroed(task, 1, sizeof(struct histogram));
}

uint32_t histogram_add(struct histogram *histogram, const uint8_t *pixel, uint32_t count) {
    struct tally *tally = &histogram->cells[cell_of(pixel)];
    if (!memcmp(tally->leader, pixel, 3)) {
        tally->lead += count;
    } else if (count <= tally->lead) {
        tally->lead -= count;
    } else {
        memcpy(tally->leader, pixel, 3);
        tally->lead = count - tally->lead;
    }
    tally->count += count;
    return cell_of(pixel);
}

static sample_list gather_samples(struct task *task, const struct tally *tallies) {
    sample_list samples = {0};
    for (uint32_t cell = 0; cell < CELL_COUNT; cell++) {
        const uint8_t *color = tallies[cell].leader;
        if (tallies[cell].count)
            LIST_ADD(task, samples,
                     (struct sample){{color[0], color[1], color[2]}, tallies[cell].count, cell, 0});
    }
    return samples;
}

static void cluster_add(struct cluster *cluster, const struct sample *sample) {
    cluster->weight += sample->weight;
    for (int axis = 0; axis < 3; axis++) {
        double value = component3(sample->color, axis);
        cluster->sums[axis] += sample->weight * value;
        cluster->squares[axis] += sample->weight * value * value;
    }
    if (sample->weight > cluster->heaviest_weight) {
        cluster->heaviest = sample->color;
        cluster->heaviest_weight = sample->weight;
    }
}

/* The mean, unless one colour has most of the pixels: a background or a flat tone stays exact. */
static struct vec3 cluster_color(const struct cluster *cluster) {
    if (2 * cluster->heaviest_weight >= cluster->weight)
        return cluster->heaviest;
    return scale3((struct vec3){cluster->sums[0], cluster->sums[1], cluster->sums[2]},
                  1 / cluster->weight);
}

/* Cuts the worst cluster at its mean, across its worst axis. False if none has any error. */
static bool split_worst(sample_list *samples, struct cluster *clusters, int count) {
    int worst = -1, axis = 0;
    double greatest = 0.25; /* two whole numbers that differ give at least 0.5 */
    for (int i = 0; i < 3 * count; i++) {
        const struct cluster *cluster = &clusters[i / 3];
        double sum = cluster->sums[i % 3];
        double error = cluster->squares[i % 3] - sum * sum / fmax(cluster->weight, 1);
        if (error > greatest) {
            greatest = error;
            worst = i / 3;
            axis = i % 3;
        }
    }
    if (worst < 0)
        return false;
    double mean = clusters[worst].sums[axis] / clusters[worst].weight;
    clusters[worst] = (struct cluster){0};
    for (size_t i = 0; i < samples->count; i++) {
        struct sample *sample = &samples->items[i];
        if (sample->cluster != worst)
            continue;
        sample->cluster = component3(sample->color, axis) > mean ? count : worst;
        cluster_add(&clusters[sample->cluster], sample);
    }
    return true;
}

static void refine(struct task *task, sample_list *samples, struct cluster *clusters, int count) {
    struct vec3 centres[PALETTE_SIZE];
    for (int i = 0; i < count; i++) {
        centres[i] = cluster_color(&clusters[i]);
        clusters[i] = (struct cluster){0};
    }
    for (size_t i = 0; i < samples->count; i++) {
        struct sample *sample = &samples->items[i];
        float least = INFINITY;
        for (int j = 0; j < count; j++) {
            struct vec3 offset = sub3(sample->color, centres[j]);
            sample->cluster = dot3(offset, offset) < least ? j : sample->cluster;
            least = lesser(least, dot3(offset, offset));
        }
        cluster_add(&clusters[sample->cluster], sample);
        task_spend(task, count);
    }
}

struct palette palette_choose(struct task *task, const struct histogram *histogram,
                              int most_colors) {
    sample_list samples = gather_samples(task, histogram->cells);
    struct cluster *clusters = task_zeroed(task, PALETTE_SIZE, sizeof *clusters);
    struct palette palette = {1, .index_of_cell = task_zeroed(task, CELL_COUNT, 1)};
    for (size_t i = 0; i < samples.count; i++)
        cluster_add(clusters, &samples.items[i]);
    for (; palette.count < most_colors && split_worst(&samples, clusters, palette.count);
         palette.count++)
        task_spend(task, samples.count);
    for (int i = 0; i < REFINEMENTS; i++)
        refine(task, &samples, clusters, palette.count);
    for (int i = 0; i < palette.count; i++) {
        struct vec3 color = cluster_color(&clusters[i]);
        palette.colors[i] =
            (struct pixel){{lrintf(color.x), lrintf(color.y), lrintf(color.z), 255}};
    }
    for (size_t i = 0; i < samples.count; i++)
        palette.index_of_cell[samples.items[i].cell] = samples.items[i].cluster;
    pool_free(samples.items);
    pool_free(clusters);
    return palette;
}
