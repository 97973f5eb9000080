/* Turns a material and a style into a program's variant and its uniforms. */
#include "renderer/base/image/pixels.h"
#include "renderer/base/math/noise.h"
#include "renderer/gl/batches.h"
#include "renderer/gl/context.h"
#include "renderer/gl/shortcuts.h"
#include "renderer/gl/tones.h"
#include "renderer/view/opacity.h"

static const float BUMP_HEIGHT = 0.012f; /* of the model's radius */

struct setup {
    const struct gl_request *request;
    const struct style *style;
    const struct resolved_material *material;
    int shortcut;
    struct variant variant;
    struct tones diffuse, highlight, rim;
    GLuint program;
};

static GLint place_of(const struct setup *setup, const char *name) {
    return glGetUniformLocation(setup->program, name);
}

static void set_number(const struct setup *setup, const char *name, double value) {
    glUniform1f(place_of(setup, name), (float)value);
}

static void set_vector(const struct setup *setup, const char *name, struct vec3 value) {
    glUniform3f(place_of(setup, name), value.x, value.y, value.z);
}

static void set_four(const struct setup *setup, const char *name, struct vec3 first, double last) {
    glUniform4f(place_of(setup, name), first.x, first.y, first.z, (float)last);
}

static void set_color(const struct setup *setup, const char *name, struct color color) {
    set_four(setup, name, rgb_of(color), color.a);
}

static void set_premultiplied(const struct setup *setup, const char *name, struct color color) {
    set_four(setup, name, scale3(rgb_of(color), color.a), color.a);
}

static void set_tones(const struct setup *setup, const char *first, const char *jumps,
                      const struct tones *tones) {
    set_vector(setup, first, tones->first);
    glUniform4fv(place_of(setup, jumps), tones->count, (const float *)tones->jumps);
}

static int shading_of(const struct gl_request *request, const struct resolved_material *material) {
    switch (request->pass) {
    case GL_PASS_SHADED:
        /* Paint is brushed on afterwards, from a smoothly lit picture. */
        return material->shading == SHADING_PAINT ? SHADING_PHONG : (int)material->shading;
    case GL_PASS_DEPTH:
        return VARIANT_DEPTH;
    case GL_PASS_NORMALS:
        return VARIANT_NORMALS;
    default:
        return SHADING_NONE;
    }
}

/* What a shading does not use is left at zero, so that jobs which differ only in that share a
 * program. */
static void choose_lighting(struct setup *setup) {
    const struct lights *lights = setup->request->lights;
    struct variant *variant = &setup->variant;
    variant->lights = lights->count ? lights->count : 1;
    for (int i = 0; i < lights->count; i++)
        variant->point_lights |= lights->each[i].is_point;
    if (variant->shading == SHADING_TOON) {
        setup->diffuse = tones_of_diffuse(setup->style);
        setup->highlight = tones_of_highlight(setup->style, setup->material);
        if (setup->shortcut != SHORTCUT_NONE) {
            tones_keep_one(&setup->diffuse, setup->shortcut - 1);
            tones_keep_one(&setup->highlight, 0);
        }
        variant->tones = setup->diffuse.count;
        variant->gloss_tones = setup->highlight.count;
        variant->gloss_ramp = length3(setup->highlight.first) > 0;
    } else {
        variant->specular = length3(rgb_of(setup->material->specular)) > 0;
    }
    variant->blinn =
        (variant->specular || variant->gloss_tones) && setup->style->highlight == HIGHLIGHT_BLINN;
    if (variant->shading == SHADING_HATCH) {
        variant->hatch_layers = setup->request->bare_paper         ? 0
                                : setup->shortcut == SHORTCUT_NONE ? setup->style->hatch.layers
                                                                   : setup->shortcut - 1;
        variant->hatch_by_uv =
            variant->hatch_layers && hatching_is_by_uv(&setup->style->hatch, setup->material);
        variant->hatch_noise = variant->hatch_layers && setup->style->hatch.noise > 0;
    }
}

/* One colour all over, so the material's lift can be added to it here and not in the shader. */
static bool is_plain(const struct resolved_material *material) {
    return !material->texture.present && !material->vertex_colors;
}

static void choose_variant(struct setup *setup) {
    const struct resolved_material *material = setup->material;
    struct variant *variant = &setup->variant;
    *variant = (struct variant){.shading = shading_of(setup->request, material),
                                .lights = 1,
                                .texture = VARIANT_ABSENT,
                                .bump = VARIANT_ABSENT};
    bool colored = variant->shading < SHADING_NONE, lit = variant->shading < SHADING_UNLIT;
    if (lit)
        choose_lighting(setup);
    variant->shadows = colored && gl_has_shadows(setup->request) && !material_is_glass(material);
    if (variant->shadows && !lit)
        variant->point_lights = setup->request->lights->each[0].is_point;
    /* Drawn styles and the image method's edges look better without a scan's noise. */
    variant->filtered_normals =
        variant->shading == SHADING_TOON || variant->shading == SHADING_HATCH ||
        material->shading == SHADING_PAINT || setup->request->lines == LINES_IMAGE;
    variant->lift =
        lit && variant->shading != SHADING_HATCH && material->lift > 0 && !is_plain(material);
    variant->fade = colored && material->fade.a > 0;
    variant->alpha_blend = gl_blends(setup->request, material);
    variant->alpha_mask = material->alpha_mode != ALPHA_OPAQUE && !variant->alpha_blend;
    variant->vertex_colors = material->vertex_colors && (colored || variant->alpha_mask);
    if (material->texture.present && (colored || variant->alpha_mask)) {
        variant->texture = material->texture.pattern;
        variant->texture_mapping = material->texture.mapping;
        variant->texture_colors = material->texture.colors.count;
    }
    if (material->bump.present && (lit || variant->shading == VARIANT_NORMALS)) {
        variant->bump = material->bump.pattern;
        variant->bump_mapping = material->bump.mapping;
        variant->bump_colors = material->bump.colors.count;
    }
    if (setup->request->lines == LINES_NORMAL) {
        setup->rim = tones_of_rim(&setup->style->lines);
        variant->rim_tones = setup->rim.count;
    }
}

/* Varyings are few, and the geometry stage would have to pass them all on. See settings.glsl. */
static bool may_relay(const struct variant *variant) {
    int vectors = 3 * variant->lights + variant->tones + variant->gloss_tones + variant->rim_tones +
                  variant->texture_colors + variant->bump_colors + 2 * variant->hatch_layers;
    return variant->shading != SHADING_FLAT && vectors <= 14;
}

static void set_view(const struct setup *setup) {
    const struct gl_request *request = setup->request;
    const struct camera *camera = request->visible->camera;
    struct vec3 axes[3] = {camera->right, camera->up, camera->back};
    glUniformMatrix3fv(place_of(setup, "u_to_view"), 1, GL_TRUE, (const float *)axes);
    glUniformMatrix4x3fv(place_of(setup, "u_to_own"), 1, GL_TRUE,
                         (const float *)setup->material->placement->to_own);
    set_four(setup, "u_eye", camera_to_view(camera, camera->viewpoint), camera->convergence);
    set_number(setup, "u_nearest_z", camera_depth_start(camera));
    set_number(setup, "u_one", 1);
    set_number(setup, "u_pixel", request->samples);
    set_number(setup, "u_blur", request->antialias ? request->samples : 0);
    uint32_t seed = setup->style->seed;
    set_vector(
        setup, "u_seed",
        scale3((struct vec3){random_at(1, 0, seed), random_at(2, 0, seed), random_at(3, 0, seed)},
               30));
}

static void set_lights(const struct setup *setup) {
    const struct lights *lights = setup->request->lights;
    const struct style *style = setup->style;
    float places[MAX_LIGHTS][4] = {{0, 0, 1, 0}};
    struct vec3 colors[MAX_LIGHTS] = {0}, diffuse[MAX_LIGHTS] = {0}, specular[MAX_LIGHTS] = {0};
    for (int i = 0; i < lights->count; i++) {
        for (int axis = 0; axis < 3; axis++)
            places[i][axis] = component3(lights->each[i].place, axis);
        places[i][3] = lights->each[i].is_point;
        colors[i] = lights->each[i].color;
        diffuse[i] = times3(colors[i], rgb_of(style->diffuse));
        specular[i] = times3(colors[i], rgb_of(setup->material->specular));
    }
    int count = setup->variant.lights;
    glUniform4fv(place_of(setup, "u_light_place"), count, (const float *)places);
    glUniform3fv(place_of(setup, "u_light_color"), count, (const float *)colors);
    glUniform3fv(place_of(setup, "u_diffuse"), count, (const float *)diffuse);
    glUniform3fv(place_of(setup, "u_specular"), count, (const float *)specular);
    set_vector(setup, "u_ambient", rgb_of(style->ambient));
    set_number(setup, "u_shininess", setup->material->shininess);
}

/* Multiplies in the lights' colours, as far as they are the same for every pixel. */
static struct tones lit_tones(struct tones tones, const struct lights *lights) {
    struct vec3 total = {0};
    for (int i = 0; i < lights->count; i++)
        total = add3(total, lights->each[i].color);
    tones.first = times3(tones.first, total);
    for (int i = 0; lights->count <= 1 && i < tones.count; i++)
        tones.jumps[i].change = times3(tones.jumps[i].change, total);
    return tones;
}

static void set_toon(const struct setup *setup) {
    const struct style *style = setup->style;
    struct tones diffuse = lit_tones(setup->diffuse, setup->request->lights);
    struct tones highlight = lit_tones(setup->highlight, setup->request->lights);
    if (style->toon.ramp.count == 0)
        diffuse.first = add3(diffuse.first, rgb_of(style->ambient));
    set_tones(setup, "u_ambient", "u_tones", &diffuse);
    set_tones(setup, "u_first_gloss", "u_gloss_tones", &highlight);
    set_number(setup, "u_softness", style->toon.softness);
    set_number(setup, "u_gloss_softness",
               2 * style->toon.softness / (setup->material->shininess + 2));
}

static void set_hatch(const struct setup *setup) {
    const struct hatch_style *hatch = &setup->style->hatch;
    struct hatching hatching = gl_hatching(setup->request, setup->material);
    glUniform3fv(place_of(setup, "u_hatch_axes"), setup->variant.hatch_layers,
                 (const float *)hatching.axes);
    glUniform2fv(place_of(setup, "u_hatch_tones"), setup->variant.hatch_layers,
                 (const float *)hatching.tones);
    set_number(setup, "u_hatch_spacing", hatching.spacing);
    set_number(setup, "u_hatch_noise", hatch->noise);
    set_number(setup, "u_pixels_per_unit", setup->request->visible->camera->scale);
    set_color(setup, "u_ink", hatch->ink);
    struct color background = setup->request->background;
    struct pixel paper = pixel_of_color(background);
    if (!color_equals(background, hatch->paper))
        pixel_cover(paper.bytes, pixel_of_color(hatch->paper), 255);
    glUniform4fv(place_of(setup, "u_paper"), 1, pixel_as_floats(paper).values);
}

static void set_shading(const struct setup *setup) {
    const struct style *style = setup->style;
    if (setup->variant.shading == SHADING_TOON) {
        set_toon(setup);
    } else if (setup->variant.shading == SHADING_GOOCH) {
        set_four(setup, "u_cool", rgb_of(style->gooch.cool), style->gooch.alpha);
        set_four(setup, "u_warm", rgb_of(style->gooch.warm), style->gooch.beta);
    } else if (setup->variant.shading == SHADING_HATCH) {
        set_hatch(setup);
    }
    if (setup->variant.rim_tones) {
        set_tones(setup, "u_first_rim", "u_rim_tones", &setup->rim);
        set_premultiplied(setup, "u_rim_ink",
                          style->lines.ramp.count ? (struct color){0, 0, 0, 1}
                                                  : setup->request->line_color);
    }
}

static void bind_image(const struct setup *setup, struct gl_context *context,
                       const struct layer *layer, const char *name, int unit) {
    if (!layer->image.image)
        return;
    glActiveTexture(GL_TEXTURE0 + unit);
    resources_bind_texture(&context->resources, layer);
    glUniform1i(place_of(setup, name), unit);
}

static void set_material(const struct setup *setup, struct gl_context *context) {
    const struct resolved_material *material = setup->material;
    bool lit = setup->variant.shading < SHADING_UNLIT && setup->variant.shading != SHADING_HATCH;
    float lift = lit && is_plain(material) ? material->lift : 0;
    set_four(setup, "u_color", add3(rgb_of(material->color), (struct vec3){lift, lift, lift}),
             material->color.a);
    set_number(setup, "u_lift", material->lift);
    set_color(setup, "u_fade", material->fade);
    set_color(setup, "u_plain_color", material->plain);
    set_number(setup, "u_alpha_cutoff",
               material->alpha_mode == ALPHA_MASK ? material->alpha_cutoff
                                                  : ALPHA_TEST_SHARE * material->color.a);
    if (setup->variant.texture != VARIANT_ABSENT) {
        bind_image(setup, context, &material->texture, "u_texture", 0);
        set_number(setup, "u_texture_scale", material->texture.scale);
        set_number(setup, "u_texture_strength", material->texture.strength);
        glUniform4fv(place_of(setup, "u_texture_colors"), material->texture.colors.count,
                     (const float *)material->texture.colors.colors);
    }
    if (setup->variant.bump != VARIANT_ABSENT) {
        const float *row = material->placement->to_own[0];
        float radius = 1 / length3((struct vec3){row[0], row[1], row[2]});
        bind_image(setup, context, &material->bump, "u_bump", 1);
        glUniform4fv(place_of(setup, "u_bump_colors"), material->bump.colors.count,
                     (const float *)material->bump.colors.colors);
        set_number(setup, "u_bump_scale", material->bump.scale);
        set_number(setup, "u_bump_height",
                   BUMP_HEIGHT * radius * material->bump.strength / material->bump.scale);
    }
}

static void set_shadows(const struct setup *setup) {
    const struct exposure_map *exposure = setup->request->exposure;
    glUniform1i(place_of(setup, "u_exposure"), EXPOSURE_UNIT);
    set_number(setup, "u_least_direct", exposure->casts ? 1 - exposure->strength : 1);
}

static struct color blank_color(const struct gl_request *request, uint32_t group) {
    if (request->pass == GL_PASS_UNPAINTED)
        return (struct color){1, 1, 1,
                              request->visible->materials[group]->shading != SHADING_PAINT};
    return request->background;
}

GLuint gl_use_material(struct task *task, struct gl_context *context,
                       const struct gl_request *request, uint32_t group, int shortcut) {
    struct setup setup = {.shortcut = shortcut,
                          .request = request,
                          .style = request->style,
                          .material = request->visible->materials[group]};
    choose_variant(&setup);
    setup.variant.relay = !context->device->hardware && may_relay(&setup.variant);
    setup.program = programs_use(task, &context->programs, &setup.variant);
    set_view(&setup);
    set_lights(&setup);
    set_shading(&setup);
    set_material(&setup, context);
    if (setup.variant.shadows)
        set_shadows(&setup);
    set_premultiplied(&setup, "u_blank", blank_color(request, group));
    return setup.program;
}
