/*
 * A soft shadow is built as an airbrush would: a wide blur of the whole outline, then narrower ones
 * of what is nearer to the floor. So it is dark and crisp at the foot, and fades further out.
 */
#include "renderer/view/shadows/ground.h"

#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/view/shadows/casters.h"

/* Widest first. Each is blurred again with those after it. Lengths are in the model's radii. */
static const struct coat {
    float radius;       /* of its blur at softness 1, as a share of GROUND_SPREAD */
    float cast, height; /* its share of the light's shadow, and the height at which that is gone */
    float contact, reach; /* the same for what contact adds */
} coats[] = {{0.36f, 0.46f, 1e3f, 0.5f, 0.5f},
             {0.13f, 0.34f, 0.9f, 0.45f, 0.2f},
             {0.04f, 0.2f, 0.28f, 0.4f, 0.05f}};
enum { COAT_COUNT = sizeof coats / sizeof *coats };

static const float FINEST_PITCH = 0.5f, LEAST_RADIUS = 0.9f; /* in pixels, and in samples */
static const float MOST_SAMPLES = 6e6f;
static const float EDGE_FADE = 0.06f; /* of the picture's shorter side */

/* It draws a point where the view shows its shadow. Depth is minus the height, so it looks up. */
static struct camera flattening_camera(const struct ground_request *request) {
    const struct floor_light light = request->light;
    const struct floor *floor = &request->floor;
    const float height[4] = {floor->up.x, floor->up.y, floor->up.z, -floor->level};
    struct camera camera = *request->visible->camera;
    for (int row = 0; row < 4; row++) {
        float *own = camera.rows[row];
        float of_light = row_times(own, light.toward) + own[3] * (light.convergence - 1);
        for (int i = 0; i < 4; i++)
            own[i] = row == 2 ? -height[i] : own[i] - of_light * height[i];
    }
    camera.near_depth = 1e4f;
    camera.viewpoint = scale3(light.toward, -1);
    camera.convergence = -light.convergence;
    return camera;
}

/* A box filter down the columns, 2 × radius rows long. Beyond the ends is 0. */
SIMD_CLONES static void blur_columns(const float *from, int width, int height, float radius,
                                     float *restrict sums, float *restrict to) {
    int whole = (int)(radius - 0.5f);
    float part = radius - 0.5f - whole, share = 0.5f / radius;
    const float *zeros = sums + width;
    memset(sums, 0, 2 * sizeof *sums * width);
    for (int y = -whole; y < height; y++) {
#define ROW(number) ((number) >= 0 && (number) < height ? from + (size_t)(number)*width : zeros)
        const float *entering = ROW(y + whole), *left = ROW(y - whole - 1),
                    *next = ROW(y + whole + 1);
#undef ROW
        for (int x = 0; x < width; x++)
            sums[x] += entering[x] - left[x];
        for (int x = 0; y >= 0 && x < width; x++)
            to[(size_t)y * width + x] = (sums[x] + part * (left[x] + next[x])) * share;
    }
}

static void transpose(const float *from, int width, int height, float *restrict to) {
    enum { BLOCK = 16 };
    for (int top = 0; top < height; top += BLOCK)
        for (int x = 0, end = clamp_int(top + BLOCK, 0, height); x < width; x++)
            for (int y = top; y < end; y++)
                to[(size_t)x * height + y] = from[(size_t)y * width + x];
}

/* Two boxes each way. `radii` are in pixels. */
static void blur(struct task *task, struct ground *ground, struct vec2 radii) {
    int sides[2] = {ground->width, ground->height};
    float *spare = task_alloc(task, (size_t)sides[0] * sides[1], sizeof *spare);
    float *sums = task_alloc(task, 2 * (size_t)(sides[0] + sides[1]), sizeof *sums);
    float *from = ground->values, *to = spare;
    for (int turn = 0; turn < 2; turn++, from = spare, to = ground->values) {
        float radius = greater((turn ? radii.x : radii.y) / ground->pitch, LEAST_RADIUS);
        blur_columns(from, sides[turn], sides[!turn], radius, sums, to);
        blur_columns(to, sides[turn], sides[!turn], radius, sums, from);
        transpose(from, sides[turn], sides[!turn], to);
        task_spend(task, (uint64_t)sides[0] * sides[1]);
    }
    pool_free(sums);
    pool_free(spare);
}

/* Where there is no caster the depth is −∞, which adds nothing. */
SIMD_CLONES static void add_coat(const struct ground *ground, const float *depths, float share,
                                 float per_height) {
    float *restrict values = ground->values;
    for (size_t i = 0, count = (size_t)ground->width * ground->height; i < count; i++) {
        float kept = greater(1 + depths[i] * per_height, 0);
        values[i] += share * kept * kept * (3 - 2 * lesser(kept, 1));
    }
}

static void fade_at_edges(struct ground *ground, const struct camera *camera) {
    float band = EDGE_FADE * lesser(camera->width, camera->height), *value = ground->values;
    for (int y = 0; y < ground->height; y++)
        for (int x = 0; x < ground->width; x++) {
            struct vec2 at = add2(ground->origin, scale2((struct vec2){x, y}, ground->pitch));
            *value++ *= smooth_step(0, band, lesser(at.x, camera->width - at.x)) *
                        smooth_step(0, band, lesser(at.y, camera->height - at.y));
        }
}

/* Sets the ground's area and pitch, and returns its cells. `spread` is in pixels. */
static struct rect lay_out(struct ground *ground, const struct visible_set *casters,
                           struct vec2 spread) {
    struct rect bounds = casters->bounds;
    struct vec2 low = sub2((struct vec2){bounds.x0, bounds.y0}, spread),
                high = add2((struct vec2){bounds.x1, bounds.y1}, spread);
    ground->pitch = greater(greater(FINEST_PITCH, spread.x * coats[COAT_COUNT - 1].radius),
                            sqrtf((high.x - low.x) * (high.y - low.y) / MOST_SAMPLES));
    ground->area = rect_grow((struct rect){low.x, low.y, high.x, high.y}, 2 + 3 * ground->pitch,
                             casters->camera->width, casters->camera->height);
    return (struct rect){floorf(low.x / ground->pitch) - 4, floorf(low.y / ground->pitch) - 4,
                         high.x / ground->pitch + 5, high.y / ground->pitch + 5};
}

struct ground ground_draw(struct task *task, const struct ground_request *request) {
    const struct camera *view = request->visible->camera;
    const struct floor *floor = &request->floor;
    float softness = request->softness;
    float across =
        lesser(softness * GROUND_SPREAD * view->scale, greater(view->width, view->height));
    struct vec3 to_eye = unit3(camera_toward_eye(view, scale3(floor->up, floor->level)));
    struct vec2 spread = {across, across * dot3(floor->up, to_eye)};
    struct camera camera = flattening_camera(request);
    struct visible_set casters = casters_find(task, request->visible, &camera);
    struct ground ground = {0};
    struct rect cells = lay_out(&ground, &casters, spread);
    struct face_buffer outline = casters_draw(task, &casters, ground.pitch, cells);
    visible_set_finish(&casters);
    ground.origin = outline.origin, ground.width = outline.width, ground.height = outline.height;
    ground.values = task_zeroed(task, (size_t)ground.width * ground.height, sizeof(float));
    for (const struct coat *coat = coats; coat < coats + COAT_COUNT; coat++) {
        add_coat(&ground, outline.depths, coat->cast, greater(softness, 1e-3f) / coat->height);
        if (request->with_contact && softness > 0)
            add_coat(&ground, outline.depths, coat->contact * lesser(4 * softness, 1),
                     1 / coat->reach);
        if (softness > 0 || coat == coats + COAT_COUNT - 1)
            blur(task, &ground, scale2(spread, coat->radius));
    }
    face_buffer_finish(&outline);
    if (request->fades_at_edges)
        fade_at_edges(&ground, view);
    return ground;
}

SIMD_CLONES void ground_along(const struct ground *ground, struct vec2 first, float step, int count,
                              float *restrict values) {
    struct vec2 start = scale2(sub2(first, ground->origin), 1 / ground->pitch);
    float y = clamp(start.y, 0, ground->height - 2), down = y - (int)y, last = ground->width - 2;
    const float *above = ground->values + (size_t)y * ground->width, *below = above + ground->width;
    step /= ground->pitch;
    for (int i = 0; i < count; i++) {
        float x = clamp(start.x + i * step, 0, last);
        int left = (int)x;
        values[i] = mix(mix(above[left], below[left], down),
                        mix(above[left + 1], below[left + 1], down), x - left);
    }
}
