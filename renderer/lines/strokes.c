#include "renderer/lines/strokes.h"

#include "renderer/base/math/noise.h"
#include "renderer/lines/segments/budget.h"

struct styler {
    struct task *task;
    const struct ink *ink;
    struct strokes strokes;
};

/* The centre line of one stroke. */
struct path {
    const struct vec2 *points;
    const float *pressures, *radii; /* optional */
    uint32_t count, number;
    float length, width;
    float thinning[2]; /* how much of the width each end loses */
    bool closed;
};

static float width_at(const struct path *path, const struct ink *ink, float along, struct vec2 at) {
    float reach = lesser(LINES.taper_length * ink->size, path->length * LINES.longest_taper),
          width = path->width;
    for (int end = 0; end < 2; end++) {
        float left = 1 - clamp((end ? path->length - along : along) / reach, 0, 1);
        width *= 1 - LINES.deepest_taper * path->thinning[end] * left * left;
    }
    if (ink->wobble == 0 || ink->taper <= GENTLE_TAPER)
        return width;
    struct vec2 place = scale2(at, 1 / (LINES.wobble_length * ink->size));
    return width * (1 + 0.4f * ink->taper * noise_at(place.x, place.y, ink->seed + 7));
}

/* One noise field for the whole picture, so lines that meet still meet. */
static struct vec2 wobbled(const struct ink *ink, struct vec2 at) {
    if (ink->wobble == 0)
        return at;
    struct vec2 slow = scale2(at, 1 / (LINES.wobble_length * ink->size)),
                quick = scale2(slow, 3.7f);
    struct vec2 drift = {noise_at(slow.x, slow.y, ink->seed) +
                             0.35f * noise_at(quick.x, quick.y, ink->seed + 1),
                         noise_at(slow.x, slow.y, ink->seed + 2) +
                             0.35f * noise_at(quick.x, quick.y, ink->seed + 3)};
    return add2(at, scale2(drift, ink->wobble));
}

static void add_point(struct styler *styler, const struct path *path, struct vec2 at, float along,
                      float pressure) {
    LIST_ADD(styler->task, styler->strokes.points,
             (struct stroke_point){wobbled(styler->ink, at),
                                   .width = pressure * width_at(path, styler->ink, along, at)});
    lines_check_budget(styler->task, styler->strokes.points.count);
}

static bool varies_between(const struct path *path, const struct ink *ink, float from, float to) {
    float reach = LINES.taper_length * ink->size;
    return ink->wobble > 0 || (path->thinning[0] > 0 && from < reach) ||
           (path->thinning[1] > 0 && to > path->length - reach);
}

/* In a sketch, a stroke runs 2 to 12 times wobble × taper past its ends. */
static struct vec2 overshoot(const struct path *path, const struct ink *ink, int end) {
    const struct vec2 *points = path->points;
    struct vec2 at = points[end ? path->count - 1 : 0], inner = points[end ? path->count - 2 : 1];
    float amount = path->closed || ink->taper <= GENTLE_TAPER ? 0 : ink->wobble * ink->taper;
    float distance =
        lesser(amount * (7 + 5 * random_at(path->number, end, ink->seed)), 0.12f * path->length);
    return add2(at, scale2(unit2(sub2(at, inner)), distance));
}

static float pressure_at(const struct path *path, uint32_t point) {
    return path->pressures ? path->pressures[point] : 1;
}

static void add_path_points(struct styler *styler, const struct path *path) {
    const struct ink *ink = styler->ink;
    float along = 0;
    add_point(styler, path, overshoot(path, ink, 0), 0, pressure_at(path, 0));
    for (uint32_t i = 1; i < path->count; i++) {
        struct vec2 start = path->points[i - 1], end = path->points[i];
        float length = distance2(start, end);
        int steps = varies_between(path, ink, along, along + length)
                        ? (int)(length / greater(LINES.step_length * ink->size, 1)) + 1
                        : 1;
        if (path->radii && path->radii[i - 1] != 0) {
            styler->strokes.points.items[styler->strokes.points.count - 1].radius =
                path->radii[i - 1];
            steps = 1;
        }
        for (int step = 1; step < steps; step++)
            add_point(styler, path, mix2(start, end, (float)step / steps),
                      along + length * step / steps,
                      mix(pressure_at(path, i - 1), pressure_at(path, i), (float)step / steps));
        along += length;
        add_point(styler, path, i + 1 == path->count ? overshoot(path, ink, 1) : end, along,
                  pressure_at(path, i));
    }
}

/* Stretched to fit, so that an open line starts and ends with a whole dash and a loop has no seam.
 */
static void fit_dashes(const struct strokes *strokes, struct stroke *stroke, float width,
                       float size) {
    float length = 0, dash = 3 * width + 3 * size + 1, gap = 2.2f * width + 1.6f * size + 0.8f;
    for (uint32_t i = 1; i < stroke->count; i++)
        length += distance2(strokes->points.items[stroke->first + i - 1].at,
                            strokes->points.items[stroke->first + i].at);
    float last_gap = stroke->closed ? 0 : gap, dashes = roundf((length + last_gap) / (dash + gap));
    if (dashes < 2)
        return;
    float stretch = length / (dashes * (dash + gap) - last_gap);
    stroke->dash = dash * stretch;
    stroke->gap = gap * stretch;
}

static void add_stroke(struct styler *styler, const struct chain *chain, struct path path) {
    const struct ink *ink = styler->ink;
    bool hidden = chain->traits & TRAIT_HIDDEN;
    const struct pen *pen = ink_pen(ink, chain->kind, hidden);
    struct stroke stroke = {.first = styler->strokes.points.count,
                            .part = chain->part,
                            .layer = hidden ? LAYER_HIDDEN : chain->kind,
                            .kind = chain->kind,
                            .closed = path.closed,
                            .width = pen->width * (1 - chain->thinning),
                            .color = pen->color};
    path.number = styler->strokes.list.count;
    path.width = stroke.width;
    for (uint32_t i = 1; i < path.count; i++)
        path.length += distance2(path.points[i - 1], path.points[i]);
    if (path.count < 2 || !(path.length > 0))
        return;
    add_path_points(styler, &path);
    stroke.count = styler->strokes.points.count - stroke.first;
    if (hidden && ink->hidden == HIDDEN_DASHED)
        fit_dashes(&styler->strokes, &stroke, path.width, ink->size);
    LIST_ADD(styler->task, styler->strokes.list, stroke);
}

static bool is_sharp_corner(const struct vec2 *point, float size) {
    struct vec2 in = sub2(point[0], point[-1]), out = sub2(point[1], point[0]);
    return greater(length2(in), length2(out)) > LINES.corner_arm * size &&
           dot2(unit2(in), unit2(out)) < LINES.corner_cosine;
}

static void style_chain(struct styler *styler, const struct chains *chains,
                        const struct chain *chain) {
    const struct vec2 *points = &chains->points.items[chain->first];
    float taper = chain->traits & TRAIT_HIDDEN ? 0 : styler->ink->taper;
    float lifted = greater(0, (taper - GENTLE_TAPER) / (1 - GENTLE_TAPER));
    float fading =
        chain->traits & (TRAIT_CURVED | TRAIT_ORGANIC) ? lesser(1, taper / GENTLE_TAPER) : lifted;
    if (styler->ink->pens[LINE_FORM].enabled &&
        (chain->traits & (TRAIT_ORGANIC | TRAIT_HIDDEN)) == TRAIT_ORGANIC)
        fading = greater(fading, chain->kind == LINE_FORM ? 1 : LINES.taper_into_form);
    uint32_t first = 0, last = chain->count - 1;
    for (uint32_t i = 1; i <= last; i++) {
        if (i < last && !(lifted > 0 && is_sharp_corner(&points[i], styler->ink->size)))
            continue;
        struct path path = {points + first,
                            chains->pressures.items ? &chains->pressures.items[chain->first + first]
                                                    : NULL,
                            chains->radii.items ? &chains->radii.items[chain->first + first] : NULL,
                            i - first + 1, .closed = chain->closed && lifted == 0};
        path.thinning[0] = first == 0 && chain->loose[0] ? fading : lifted;
        path.thinning[1] = i == last && chain->loose[1] ? fading : lifted;
        add_stroke(styler, chain, path);
        first = i;
    }
}

void strokes_add_chains(struct task *task, struct strokes *strokes, const struct chains *chains,
                        const struct ink *ink) {
    struct styler styler = {task, ink, *strokes};
    for (size_t i = 0; i < chains->list.count; i++)
        style_chain(&styler, chains, &chains->list.items[i]);
    *strokes = styler.strokes;
}
