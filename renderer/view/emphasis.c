#include "renderer/view/emphasis.h"

/* Shares of the way to the paper's colour, of a pen's width, and of full opacity. */
static const float PALE_FACE = 0.68f, TINT_FACE = 0.66f, PALE_LINE = 0.55f, EARLIER_LINE = 0.28f,
                   GHOST_LINE = 0.6f;
static const float HIGHLIGHT_WIDTH = 1.35f, EARLIER_WIDTH = 0.8f, GHOST_WIDTH = 0.55f,
                   GHOST_OPACITY = 0.14f;

struct color paper_of(struct color background) {
    return background.a < 0.5f ? (struct color){1, 1, 1, 1}
                               : (struct color){background.r, background.g, background.b, 1};
}

/* Strokes are all that these shadings have to show, so a colour must be laid on flat. */
static void fill_with(struct resolved_material *material, struct color color) {
    if (!color_is_set(color))
        return;
    material_paint_over(material, color);
    if (material->shading == SHADING_NONE || material->shading == SHADING_HATCH)
        material->shading = SHADING_UNLIT;
}

static void style_cap(struct resolved_material *material, const struct cut_spec *cut,
                      const struct style *style) {
    bool drawn_in_strokes = material->shading == SHADING_NONE || material->shading == SHADING_HATCH;
    material->bump = (struct layer){0};
    material->specular = (struct color){0, 0, 0, 1};
    material->shading = drawn_in_strokes ? SHADING_NONE : material->shading;
    fill_with(material,
              color_or(cut->color, drawn_in_strokes && cut->fill == FILL_SOLID ? style->lines.color
                                                                               : COLOR_UNSET));
}

static void emphasize(struct resolved_material *material, enum emphasis emphasis,
                      const struct style *style, struct color paper) {
    if (emphasis == EMPHASIS_HIGHLIGHT || emphasis == EMPHASIS_TINT)
        fill_with(material, style->accent);
    if (emphasis == EMPHASIS_TINT)
        material->fade = (struct color){paper.r, paper.g, paper.b, TINT_FACE};
    if (emphasis <= EMPHASIS_TINT)
        return;
    material->shading = material->shading == SHADING_HATCH ? SHADING_NONE : material->shading;
    if (emphasis != EMPHASIS_GHOST) {
        material->fade = (struct color){paper.r, paper.g, paper.b, PALE_FACE};
        return;
    }
    material->alpha_mode = ALPHA_BLEND;
    material->color.a *= GHOST_OPACITY;
    material->plain.a *= GHOST_OPACITY;
}

static enum emphasis emphasis_of(const enum emphasis *emphases, uint32_t part) {
    return emphases && part != NO_INDEX ? emphases[part] : EMPHASIS_NONE;
}

void emphasize_materials(struct task *task, const struct job *job, const struct mesh *mesh,
                         const enum emphasis *emphases, struct color paper,
                         const struct resolved_material **materials) {
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        const struct group *group = &mesh->groups[i];
        enum emphasis emphasis = emphasis_of(emphases, group->scene_part);
        if (group->count == 0 || (!group->is_cap && emphasis == EMPHASIS_NONE))
            continue;
        struct resolved_material *material = task_alloc(task, 1, sizeof *material);
        *material = *materials[i];
        if (group->is_cap)
            style_cap(material, &job->figure.cuts[group->plane], &job->style);
        emphasize(material, emphasis, &job->style, paper);
        materials[i] = material;
    }
}

void emphasize_strokes(const enum emphasis *emphases, struct color paper, struct strokes *strokes) {
    for (size_t i = 0; i < strokes->list.count; i++) {
        struct stroke *stroke = &strokes->list.items[i];
        enum emphasis emphasis = emphasis_of(emphases, stroke->part);
        bool outline = stroke->layer == LINE_SILHOUETTE || stroke->layer == LINE_BOUNDARY;
        float widening = emphasis == EMPHASIS_GHOST                  ? GHOST_WIDTH
                         : emphasis == EMPHASIS_HIGHLIGHT && outline ? HIGHLIGHT_WIDTH
                         : emphasis == EMPHASIS_EARLIER && outline   ? EARLIER_WIDTH
                                                                     : 1;
        float fade = emphasis == EMPHASIS_GHOST     ? GHOST_LINE
                     : emphasis == EMPHASIS_PALE    ? PALE_LINE
                     : emphasis == EMPHASIS_EARLIER ? EARLIER_LINE
                                                    : 0;
        struct color color = stroke->color;
        stroke->color = (struct color){mix(color.r, paper.r, fade), mix(color.g, paper.g, fade),
                                       mix(color.b, paper.b, fade), color.a};
        stroke->width *= widening;
        for (uint32_t point = stroke->first; point < stroke->first + stroke->count; point++)
            strokes->points.items[point].width *= widening;
    }
}
