#include "renderer/view/shadows/shadow_map.h"

#include "renderer/view/shadows/casters.h"

/* The filter is LANES texels square, and spreads an edge over about this many. */
static const float FILTER_WIDTH = 4.5f;
static const float TEXELS_BEFORE = LANES / 2.0f - 1; /* the one that a point is in */
static const float WIDEST_PENUMBRA = 0.06f;          /* of the model's radius */
static const float SHARPEST_EDGE = 1.5f;             /* pixels */
/* A texel's size in pixels: as small as is of any use, and as large as still gives a clean edge.
 * Between them, a map has this many texels to a unit. */
static const float FINEST_TEXEL = 0.3f, COARSEST_TEXEL = 0.7f, USUAL_DENSITY = 400;
static const float MOST_TEXELS = 8e6f;
/* In texels: how far a point is lifted off its face, and how far above it a caster must be. */
static const float LIFT = 0.6f, BIAS = 0.5f;
/* A surface may curve up from its tangent plane this steeply without shading itself. */
static const float CURVE_SLOPE = 0.35f;
static const float LEAST_COSINE = 0.08f;
/* A lamp nearer to the centre than this needs a cube. Its sides overlap, for the filter's sake. */
static const float CUBE_DISTANCE = 1.3f, CUBE_TANGENT = 1.1f, NEAREST_CASTER = 0.002f;

static void set_row(float row[4], struct vec3 linear, float constant) {
    row[0] = linear.x, row[1] = linear.y, row[2] = linear.z, row[3] = constant;
}

/* How far the model's axes are from running along the rows, columns or diagonals of the texels. */
static float obliqueness(struct vec3 right, struct vec3 up) {
    float least = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        float x = fabsf(component3(right, axis)), y = fabsf(component3(up, axis));
        if (x + y > 0.01f)
            least = lesser(least, lesser(lesser(x, y), fabsf(x - y)) / hypotf(x, y));
    }
    return least;
}

/* An edge that nearly follows the texels has steps too long for the filter, so the map is rolled.
 */
static struct camera aimed(struct vec3 back) {
    enum { ROLLS = 24 };
    struct vec3 other = fabsf(back.y) < 0.9f ? (struct vec3){0, 1, 0} : (struct vec3){1, 0, 0};
    struct camera camera = {.back = back};
    float best = -1;
    for (int i = 0; i < ROLLS; i++) {
        struct vec3 right = turn3(unit3(cross3(other, back)), back, i * M_PI / 2 / ROLLS),
                    up = cross3(back, right);
        if (obliqueness(right, up) > best)
            best = obliqueness(camera.right = right, camera.up = up);
    }
    return camera;
}

/* It shows from `low` to `high`, where x is along its right and y along its up. */
static void project_parallel(struct camera *camera, struct vec2 low, struct vec2 high,
                             float texel) {
    float scale = camera->scale = 1 / texel;
    camera->width = (int)((high.x - low.x) * scale) + 2 * LANES;
    camera->height = (int)((high.y - low.y) * scale) + 2 * LANES;
    set_row(camera->rows[0], scale3(camera->right, scale), LANES - floorf(low.x * scale));
    set_row(camera->rows[1], scale3(camera->up, -scale), LANES + floorf(high.y * scale));
    set_row(camera->rows[2], scale3(camera->back, scale), 0);
    set_row(camera->rows[3], (struct vec3){0}, 1);
    camera->near_depth = 4 * scale;
    camera->viewpoint = camera->back;
}

/* w is 1 at the distance `unit` from the lamp, where the view is `reach` wide each way. */
static void project_from(struct camera *camera, struct vec3 lamp, float unit, float reach,
                         float texel) {
    float scale = camera->scale = 1 / texel, middle = ceilf(reach * scale) + LANES;
    struct vec3 w_row = scale3(camera->back, -1 / unit);
    float w = -dot3(w_row, lamp);
    camera->perspective = true;
    camera->width = camera->height = 2 * (int)middle;
    set_row(camera->rows[0], add_scaled3(scale3(w_row, middle), camera->right, scale),
            middle * w - scale * dot3(camera->right, lamp));
    set_row(camera->rows[1], add_scaled3(scale3(w_row, middle), camera->up, -scale),
            middle * w + scale * dot3(camera->up, lamp));
    set_row(camera->rows[2], scale3(camera->back, scale), scale * unit * (1 - w));
    set_row(camera->rows[3], w_row, w);
    camera->near_depth = scale * unit * (unit / NEAREST_CASTER - 1);
    camera->viewpoint = scale3(lamp, 1 / unit);
    camera->convergence = 1 / unit;
}

/* Only what the view can show needs a map, which keeps a close-up's texels small. */
static void aim_at_view(struct shadow_map *map, const struct camera *view, struct vec3 toward) {
    struct camera *camera = &map->sides[0].camera;
    *camera = aimed(toward);
    struct vec2 low = {1, 1}, high = {-1, -1}, one = {1, 1};
    for (int i = 0; i < 8; i++) {
        struct vec2 pixel = {i & 1 ? view->width : 0, i & 2 ? view->height : 0};
        float z = i & 4 ? camera_depth_start(view) : -1;
        struct vec3 corner = camera_from_view(view, camera_view_point(view, pixel, z));
        struct vec2 at = {dot3(camera->right, corner), dot3(camera->up, corner)};
        low = lesser2(low, at);
        high = greater2(high, at);
    }
    low = lesser2(greater2(low, scale2(one, -1)), one);
    high = greater2(lesser2(high, one), low);
    struct vec2 size = sub2(high, low);
    map->texel = greater(
        map->texel, greater(sqrtf(size.x * size.y / MOST_TEXELS), greater(size.x, size.y) / 16000));
    project_parallel(camera, low, high, map->texel);
}

static void aim_from_lamp(struct shadow_map *map) {
    float distance = length3(map->lamp);
    bool is_cube = distance < CUBE_DISTANCE;
    float reach = is_cube ? CUBE_TANGENT : 1 / sqrtf(1 - 1 / (distance * distance));
    map->side_count = is_cube ? 6 : 1;
    map->texel = greater(map->texel, 2 * reach * sqrtf(map->side_count / MOST_TEXELS));
    for (int i = 0; i < map->side_count; i++) {
        struct camera *camera = &map->sides[i].camera;
        float sign = i & 1 ? 1 : -1;
        struct vec3 axis = {i / 2 == 0, i / 2 == 1, i / 2 == 2}, next = {axis.z, axis.x, axis.y};
        *camera = is_cube ? (struct camera){.back = scale3(axis, sign),
                                            .right = next,
                                            .up = scale3(cross3(axis, next), sign)}
                          : aimed(unit3(map->lamp));
        project_from(camera, map->lamp, is_cube ? 1 : distance, reach, map->texel);
    }
}

struct shadow_map shadow_map_draw(struct task *task, const struct visible_set *visible,
                                  const struct placed_light *light, float softness, float pixel) {
    struct shadow_map map = {1, .lamp = camera_from_view(visible->camera, light->place),
                             .penumbra =
                                 greater(softness * WIDEST_PENUMBRA, SHARPEST_EDGE * pixel)};
    map.texel = greater(map.penumbra / FILTER_WIDTH,
                        clamp(1 / USUAL_DENSITY, FINEST_TEXEL * pixel, COARSEST_TEXEL * pixel));
    map.texel = lesser(map.texel, 0.05f);
    if (light->is_point && length3(map.lamp) < 1000)
        aim_from_lamp(&map);
    else
        aim_at_view(&map, visible->camera, unit3(map.lamp));
    for (struct shadow_side *side = map.sides; side < map.sides + map.side_count; side++) {
        struct visible_set casters = casters_find(task, visible, &side->camera);
        side->depths = casters_draw(task, &casters, 1, face_buffer_cells(&casters, 1, LANES));
        visible_set_finish(&casters);
    }
    return map;
}

void shadow_map_finish(struct shadow_map *map) {
    for (int i = 0; i < map->side_count; i++)
        face_buffer_finish(&map->sides[i].depths);
}

INLINE const struct shadow_side *side_for(const struct shadow_map *map, struct vec3 point) {
    if (map->side_count == 1)
        return map->sides;
    struct vec3 way = sub3(map->lamp, point), size = greater3(way, scale3(way, -1));
    int axis = size.x >= greater(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    return &map->sides[2 * axis + (component3(way, axis) > 0)];
}

INLINE float lane_sum(const lanes *values) {
    lanes sums = *values + __builtin_shufflevector(*values, *values, 4, 5, 6, 7, 0, 1, 2, 3);
    sums += __builtin_shufflevector(sums, sums, 2, 3, 0, 1, 6, 7, 4, 5);
    return sums[0] + sums[1];
}

/*
 * The weighted share of the texels round `at` whose casters are above the receiver. That is taken
 * to rise with its plane (`slope`), and never to fall, so that neither a slope nor a hollow shades
 * itself.
 */
INLINE float shaded_share(const struct face_buffer *map, struct vec3 at, struct vec2 slope) {
    float x = at.x - map->origin.x - TEXELS_BEFORE, y = at.y - map->origin.y - TEXELS_BEFORE;
    if (!(x >= 0 && y >= 0 && x < map->width - LANES && y < map->height - LANES))
        return 0;
    int left = (int)x, top = (int)y;
    lanes across = LANE_NUMBERS - (x - left + TEXELS_BEFORE),
          down = LANE_NUMBERS - (y - top + TEXELS_BEFORE);
    lanes columns = GREATER(across * (greater(slope.x, 0) + CURVE_SLOPE),
                            across * (lesser(slope.x, 0) - CURVE_SLOPE)) +
                    (at.z + BIAS),
          rows = GREATER(down * (greater(slope.y, 0) + CURVE_SLOPE),
                         down * (lesser(slope.y, 0) - CURVE_SLOPE));
    /* The biweight kernel, whose samples add up to 64/15 to within 0.1%. */
    across = 1 - across * across * (4.0f / (LANES * LANES));
    down = 1 - down * down * (4.0f / (LANES * LANES));
    down *= down;
    const float *depths = map->depths + (size_t)top * map->width + left;
    lanes shaded = {0};
#pragma GCC unroll 8
    for (int row = 0; row < LANES; row++, depths += map->width)
        shaded += (lanes)((*(const lanes *)depths > columns + rows[row]) &
                          (lane_ints)(down[row] - (lanes){0}));
    shaded *= across * across;
    return lane_sum(&shaded) * (1.003f * 15 * 15 / (64 * 64));
}

SIMD_CLONES void shadow_map_light(const struct shadow_map *map, struct receiver receiver,
                                  const struct vec3 *points, int count, float *light) {
    struct vec3 normal = receiver.normal;
    /* Where texels are too large for the edge that is wanted, more contrast narrows it. */
    float contrast =
        greater(FILTER_WIDTH * map->texel / map->penumbra * receiver.foreshortening, 1);
    struct vec3 lift = scale3(normal, LIFT * map->texel + receiver.lift);
    const struct shadow_side *side = map->sides;
    struct vec2 slope = {0};
    for (int i = 0; i < count; i++) {
        struct vec3 point = add3(points[i], lift);
        if (i == 0 || side != side_for(map, point)) {
            side = side_for(map, point);
            float cosine = dot3(normal, camera_toward_eye(&side->camera, point));
            slope = scale2(
                (struct vec2){-dot3(normal, side->camera.right), dot3(normal, side->camera.up)},
                1 / greater(fabsf(cosine), LEAST_COSINE));
        }
        struct vec3 at = on_screen(camera_clip_point(&side->camera, point));
        at.z += receiver.slack * side->camera.scale;
        light[i] = clamp((0.5f - shaded_share(&side->depths, at, slope)) * contrast + 0.5f, 0, 1);
    }
}
