#include "renderer/pipeline/frame/ground_shadow.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/math/noise.h"
#include "renderer/vector/ground_paths.h"
#include "renderer/view/emphasis.h"

/* What the paper's colour is multiplied by, and the opacity of a full shadow. */
static const struct color TINT = {0.08f, 0.09f, 0.17f, 0.3f}, WASH = {0.26f, 0.33f, 0.64f, 0.4f};
/* In the spacings of the style's hatching. A plotter's pen is as wide as on the model. */
static const float STROKE_SPACING = 0.6f, STROKE_WIDTH = 0.2f, PEN_WIDTH = 0.125f;
static const float WASH_BLOTCH = 36, WASH_GRAIN = 2.5f; /* pixels in an 800-pixel picture */
enum { SOFT_FILLS = 6 };

/* A manual's views are fitted to their parts alone, so there the shadow lies straight below. */
struct ground_shadow ground_shadow_find(struct task *task, const struct job *job,
                                        const struct render_plan *plan,
                                        const struct gl_request *request,
                                        const struct floor *floor) {
    const struct camera *camera = request->visible->camera;
    struct ground_shadow shadow = {&job->style, plan, .visible = request->visible};
    if (plan->ground == GROUND_NONE || !floor_is_seen(floor, camera))
        return shadow;
    const struct lights *lights = job->manual.enabled ? &(struct lights){0} : request->lights;
    shadow.ground = ground_draw(
        task, &(struct ground_request){
                  request->visible, *floor, floor_light_of(floor, lights, camera),
                  shadow_softness(&job->style), job->style.shadows.occlusion, job->manual.enabled});
    return shadow;
}

static struct color color_of(const struct ground_shadow *shadow, struct color tint) {
    struct color paper = paper_of(shadow->plan->background);
    return (struct color){paper.r * tint.r, paper.g * tint.g, paper.b * tint.b,
                          tint.a * (float)shadow->style->shadows.strength};
}

static void values_of_row(const struct ground *ground, int y, float *values) {
    ground_along(ground, (struct vec2){ground->area.x0 + 0.5f, y + 0.5f}, 1,
                 ground->area.x1 - ground->area.x0, values);
}

static inline void lay_under(uint8_t *pixel, struct pixel under) {
    struct pixel own;
    memcpy(&own, pixel, 4);
    if (own.bytes[3] == 255)
        return;
    if (own.bytes[3] > 0)
        pixel_cover(under.bytes, own, 255);
    memcpy(pixel, &under, 4);
}

void ground_shadow_lay_under(struct task *task, const struct ground_shadow *shadow,
                             struct image *image) {
    struct color color = color_of(shadow, TINT);
    struct pixel floors[256], tint = pixel_of_color((struct color){color.r, color.g, color.b, 1});
    for (int i = 0; i < 256; i++) {
        floors[i] = pixel_of_color(shadow->plan->background);
        pixel_cover(floors[i].bytes, tint, i);
    }
    struct rect area = shadow->ground.area;
    float *values = task_zeroed(task, image->width, sizeof *values);
    for (int y = 0; y < image->height; y++, task_spend(task, image->width)) {
        if (y >= area.y0 && y < area.y1)
            values_of_row(&shadow->ground, y, values + area.x0);
        else if (y == area.y1)
            memset(values, 0, image->width * sizeof *values);
        uint8_t *row = image_pixel(image, 0, y);
        for (int x = 0, width = image->width; x < width; x++)
            lay_under(row + 4 * x, floors[(uint8_t)(values[x] * (255 * color.a) + 0.5f)]);
    }
    pool_free(values);
}

/* Water carries pigment to a wash's edge, which wanders, and leaves it in the paper's hollows. */
static float wash_density(const struct ground_shadow *shadow, float value, int x, int y) {
    float size = shadow->plan->ink.size, blotch = WASH_BLOTCH * size,
          tooth = greater(WASH_GRAIN * size, 1);
    uint32_t seed = shadow->style->seed;
    float uneven = noise_at(x / (2 * blotch), y / (0.4f * blotch), seed),
          grain = noise_at(x / tooth, y / tooth, seed + 1) * (float)shadow->style->paint.grain;
    float depth = value * (1 + 0.45f * uneven);
    float rim = 1 - smooth_step(0.22f, 0.42f, depth), second_coat = smooth_step(0.55f, 0.8f, depth);
    return smooth_step(0.16f, 0.24f, depth * (1 + 0.2f * grain)) *
           (0.42f + 0.16f * rim + 0.3f * second_coat + 0.2f * value + 0.1f * grain);
}

void ground_shadow_wash(struct task *task, const struct ground_shadow *shadow,
                        const struct image *shaded, struct image *canvas) {
    struct color color = color_of(shadow, WASH);
    struct pixel tint = pixel_of_color((struct color){color.r, color.g, color.b, 1});
    struct rect area = shadow->ground.area;
    float *values = task_zeroed(task, canvas->width, sizeof *values);
    for (int y = area.y0; y < area.y1; y++, task_spend(task, 10 * canvas->width)) {
        values_of_row(&shadow->ground, y, values + area.x0);
        for (int x = area.x0; x < area.x1; x++) {
            int clear = 255 - image_pixel(shaded, x, y)[3];
            if (clear && values[x] > 0.05f)
                pixel_cover(image_pixel(canvas, x, y), tint,
                            (uint8_t)(clear * color.a * wash_density(shadow, values[x], x, y)));
        }
    }
    pool_free(values);
}

/* Strokes are whole pixels apart, or they would beat against the rows of an image. */
static struct ground_hatching hatching_of(const struct ground_shadow *shadow) {
    const struct style *style = shadow->style;
    bool is_hatched = style->shading == SHADING_HATCH;
    float spacing = hatching_spacing(&style->hatch, shadow->plan->ink.size);
    return (struct ground_hatching){
        greater(roundf(STROKE_SPACING * spacing / greater(style->shadows.strength, 0.05f)), 2),
        spacing * (is_hatched && !shadow->plan->vector ? STROKE_WIDTH : PEN_WIDTH),
        is_hatched ? style->hatch.ink : style->lines.color,
        is_hatched ? (float)style->hatch.noise : 0, style->seed};
}

void ground_shadow_add_paths(struct task *task, const struct ground_shadow *shadow,
                             struct drawing *drawing) {
    struct rect area = shadow->ground.area;
    if (area.x1 <= area.x0 || area.y1 <= area.y0)
        return;
    struct ground_hatching hatching = hatching_of(shadow);
    if (shadow->plan->ground == GROUND_STROKES)
        ground_add_strokes(task, &shadow->ground, shadow->visible, &hatching, drawing);
    if (shadow->plan->ground == GROUND_FILLS)
        ground_add_fills(task, &shadow->ground, shadow->visible, color_of(shadow, TINT),
                         shadow_softness(shadow->style) > 0 ? SOFT_FILLS : 1, drawing);
}
