/*
 * Each face has a mid-plane of its own, so a fillet's line wobbles by a small share of its width.
 * A parabola is fitted about each point by weighted least squares, which does not shrink a circle
 * as a mean would (Cleveland, 1979).
 */
#include "renderer/prepare/fillets/fillet_smoothing.h"

enum { MOST_NEIGHBOURS = 24 };

/* Σ w sᵏ, and Σ w sᵏ (p − p₀), over the points p at distances s along the chain from p₀. */
struct moments {
    float of_distance[5];
    struct vec3 of_offset[3];
};

static void add_point(struct moments *sums, float distance, struct vec3 offset) {
    float weight = (1 - distance * distance) * (1 - distance * distance);
    for (int k = 0; k < 5; k++) {
        sums->of_distance[k] += weight;
        if (k < 3)
            sums->of_offset[k] = add_scaled3(sums->of_offset[k], offset, weight);
        weight *= distance;
    }
}

/* The parabola at s = 0, by Cramer's rule; no move if too few points fix it. */
static struct vec3 fitted_offset(const struct moments *sums) {
    const float *m = sums->of_distance;
    struct vec3 cofactors =
        cross3((struct vec3){m[1], m[2], m[3]}, (struct vec3){m[2], m[3], m[4]});
    float determinant = dot3(cofactors, (struct vec3){m[0], m[1], m[2]});
    struct vec3 sum = {0};
    for (int k = 0; k < 3 && determinant > 1e-4f; k++)
        sum = add_scaled3(sum, sums->of_offset[k], component3(cofactors, k) / determinant);
    return sum;
}

/* Of the point at which line `first` starts. */
static struct vec3 offset_at(const struct fillet_line *lines, size_t count, bool closed,
                             size_t first, float reach) {
    struct vec3 centre = lines[first].line.ends[0];
    struct moments sums = {.of_distance = {1}};
    for (int forward = 0; forward < 2; forward++) {
        size_t available = closed ? count / 2 : forward ? count - first : first;
        float distance = 0;
        for (size_t i = 0; i < available && i < MOST_NEIGHBOURS; i++) {
            const struct line3 *line =
                &lines[(forward ? first + i : first + count - 1 - i) % count].line;
            if ((distance += length3(sub3(line->ends[1], line->ends[0])) / reach) >= 1)
                break;
            add_point(&sums, forward ? distance : -distance, sub3(line->ends[forward], centre));
        }
    }
    return fitted_offset(&sums);
}

void smooth_fillet_chain(struct task *task, const struct mesh *mesh, struct fillet_line *lines,
                         size_t count, bool closed) {
    struct vec3 *offsets = task_zeroed(task, count, sizeof *offsets);
    for (size_t i = !closed; i < count; i++) {
        struct vec3 offset = offset_at(lines, count, closed, i, FILLETS.smoothing * lines[i].width),
                    normal = mesh->planes[lines[i].face].normal;
        offsets[i] = add_scaled3(offset, normal, -dot3(offset, normal));
    }
    for (size_t i = !closed; i < count; i++)
        lines[i].line.ends[0] = lines[(i + count - 1) % count].line.ends[1] =
            add3(lines[i].line.ends[0], offsets[i]);
    task_spend(task, 100 * count);
    pool_free(offsets);
}
