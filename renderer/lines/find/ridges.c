#include "renderer/lines/find/ridges.h"

#include <stdlib.h>

#include "renderer/lines/segments/tuning.h"

/* Samples reach this far from a point of a ridge. */
enum { BORDER = 4 };

struct follower {
    struct task *task;
    const struct curvature_field *field;
    float low;
    uint32_t *marks; /* by cell: the first point that came near it, or NO_INDEX */
    struct ridges ridges;
};

static bool is_inside(const struct curvature_field *field, struct vec2 at) {
    return at.x >= BORDER && at.y >= BORDER && at.x < field->width - BORDER &&
           at.y < field->height - BORDER;
}

/* Moves a point across the ridge towards the top of a parabola. False if there is no crest. */
static bool centre_on_crest(const struct curvature_field *field, struct vec2 across,
                            struct ridge_point *point) {
    struct vec2 step = scale2(across, FORM.crest_span);
    float before = curvature_rate_at(field, sub2(point->at, step)),
          here = curvature_rate_at(field, point->at),
          after = curvature_rate_at(field, add2(point->at, step));
    float sharpness = 2 * here - before - after, shift = (after - before) / (2 * sharpness);
    if (!(sharpness > FORM.least_sharpness * here && fabsf(shift) < FORM.furthest_crest))
        return false;
    point->at =
        add2(point->at, scale2(step, clamp(shift, -FORM.largest_shift, FORM.largest_shift)));
    point->rate = here;
    return true;
}

static size_t cell_at(const struct curvature_field *field, struct vec2 at) {
    return (size_t)(at.y + 0.5f) * field->width + (size_t)(at.x + 0.5f);
}

static void add_point(struct follower *follower, struct ridge_point point) {
    uint32_t *centre = &follower->marks[cell_at(follower->field, point.at)];
    for (int y = -1; y <= 1; y++)
        for (uint32_t *mark = centre + y * follower->field->width - 1, *end = mark + 3; mark < end;
             mark++)
            *mark = *mark == NO_INDEX ? follower->ridges.points.count : *mark;
    LIST_ADD(follower->task, follower->ridges.points, point);
    task_spend(follower->task, 40);
}

/* Whether a point has come to an earlier ridge, or round to this one's own track. */
static bool meets_a_ridge(const struct follower *follower, struct vec2 at, uint32_t seed,
                          uint32_t start) {
    enum { RECENT = 5 };
    uint32_t mark = follower->marks[cell_at(follower->field, at)],
             count = follower->ridges.points.count;
    bool leaving_seed = count - start < RECENT && mark - seed < RECENT;
    return mark != NO_INDEX && mark + RECENT < count && !leaving_seed;
}

/* Adds points one way from the seed, and drops those after the last that lay on a crest. */
static void follow(struct follower *follower, uint32_t seed, struct vec2 heading) {
    const struct curvature_field *field = follower->field;
    uint32_t start = follower->ridges.points.count, kept = start;
    struct ridge_point point = follower->ridges.points.items[seed];
    while (follower->ridges.points.count - kept <= FORM.longest_gap) {
        struct vec2 from = point.at;
        point.at = add2(from, heading);
        if (!is_inside(field, point.at) || meets_a_ridge(follower, point.at, seed, start))
            break;
        struct vec2 across = curvature_axis_at(field, point.at), along = {-across.y, across.x};
        float agreement = dot2(along, heading);
        bool on_crest = fabsf(agreement) > FORM.straight_on_cosine &&
                        centre_on_crest(field, across, &point) && point.rate > follower->low;
        if (on_crest)
            heading = unit2(add2(scale2(along, agreement), unit2(sub2(point.at, from))));
        add_point(follower, point);
        kept = on_crest ? follower->ridges.points.count : kept;
    }
    follower->ridges.points.count = kept;
}

static void reverse(struct ridge_point *points, uint32_t count) {
    for (uint32_t i = 0; i < count / 2; i++) {
        struct ridge_point held = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = held;
    }
}

static void follow_both_ways(struct follower *follower, struct ridge_point point) {
    struct vec2 across = curvature_axis_at(follower->field, point.at);
    if (!centre_on_crest(follower->field, across, &point))
        return;
    struct ridges *ridges = &follower->ridges;
    uint32_t seed = ridges->points.count;
    add_point(follower, point);
    follow(follower, seed, (struct vec2){-across.y, across.x});
    uint32_t first_half = ridges->points.count - seed;
    follow(follower, seed, (struct vec2){across.y, -across.x});
    reverse(&ridges->points.items[seed], first_half);
    LIST_ADD(follower->task, ridges->list, (struct ridge){seed, ridges->points.count - seed});
}

static int compare_seeds(const void *a, const void *b) {
    const struct ridge_point *left = a, *right = b;
    if (left->rate != right->rate)
        return left->rate > right->rate ? -1 : 1;
    return left->at.y != right->at.y ? (left->at.y < right->at.y ? -1 : 1)
                                     : (left->at.x < right->at.x ? -1 : 1);
}

static bool is_peak(const float *rate, int width) {
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++)
            if (rate[y * width + x] > *rate)
                return false;
    return true;
}

/* A crest that only climbs towards a stronger line has no peak, so every few rows and columns are
 * searched too. */
static bool is_seed(const float *rate, int width, int x, int y) {
    enum { SPACING = 8 };
    bool across = rate[0] >= rate[-1] && rate[0] >= rate[1],
         down = rate[0] >= rate[-width] && rate[0] >= rate[width];
    return (across && y % SPACING == 0) || (down && x % SPACING == 0) ||
           (across && down && is_peak(rate, width));
}

struct ridges ridges_follow(struct task *task, const struct curvature_field *field, float low,
                            float high) {
    struct follower follower = {
        task, field, low, .marks = task_unset_indices(task, (size_t)field->width * field->height)};
    LIST(struct ridge_point) seeds = {0};
    for (int y = BORDER; y < field->height - BORDER; y++)
        for (int x = BORDER; x < field->width - BORDER; x++) {
            const float *rate = &field->rates[(size_t)y * field->width + x];
            if (*rate > high && is_seed(rate, field->width, x, y))
                LIST_ADD(task, seeds, (struct ridge_point){{x, y}, *rate});
        }
    if (seeds.items)
        qsort(seeds.items, seeds.count, sizeof *seeds.items, compare_seeds);
    for (size_t i = 0; i < seeds.count; i++)
        if (follower.marks[cell_at(field, seeds.items[i].at)] == NO_INDEX)
            follow_both_ways(&follower, seeds.items[i]);
    pool_free(seeds.items);
    pool_free(follower.marks);
    return follower.ridges;
}
