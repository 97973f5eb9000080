#include "renderer/recipe.h"

static bool is_data_pass(enum pass pass) {
    return pass == PASS_DEPTH || pass == PASS_NORMALS || pass == PASS_PARTS;
}

static struct color background_of(const struct job *job) {
    if (job->output.pass == PASS_DEPTH)
        return (struct color){1, 1, 1, 1}; /* the furthest depth */
    if (is_data_pass(job->output.pass))
        return color_or(job->output.background, (struct color){0, 0, 0, 1});
    return color_or(job->output.background,
                    color_or(job->style.background, job->style.hatch.paper));
}

static enum line_method method_of(const struct job *job) {
    return job->output.pass == PASS_COLOR || job->output.pass == PASS_EDGES
               ? job->style.lines.method
               : LINES_NONE;
}

/* Returns whether a surface has an edge that only supersampling can smooth. */
static bool survey_looks(const struct subject *subject, struct recipe *recipe) {
    bool cut = false, shaded = recipe->pass == GL_PASS_SHADED;
    recipe->shades = (!shaded && recipe->pass != GL_PASS_BLANK) || recipe->lines == LINES_HULL ||
                     recipe->lines == LINES_NORMAL;
    recipe->paints_all = shaded;
    for (uint32_t group = 0; shaded && group < subject->mesh->group_count; group++) {
        const struct look *look = subject->looks[group];
        recipe->shades |= look->shading != SHADING_NONE;
        recipe->paints |= look->shading == SHADING_PAINT;
        recipe->paints_all &= look->shading == SHADING_PAINT;
        cut |= look->alpha_mode != ALPHA_OPAQUE;
    }
    return cut;
}

/* More in a small picture, where lines are finer than the kernel and samples cost little. */
static int edge_samples_for(const struct output_spec *output) {
    int area = output->width * output->height;
    return output->antialias == ANTIALIAS_BEST || area <= 400 * 400 ? 4 : area <= 900 * 900 ? 3 : 2;
}

struct recipe recipe_for(const struct work *work) {
    static const enum gl_pass passes[] = {
        [PASS_COLOR] = GL_PASS_SHADED,    [PASS_SHADING] = GL_PASS_SHADED,
        [PASS_EDGES] = GL_PASS_BLANK,     [PASS_DEPTH] = GL_PASS_DEPTH,
        [PASS_NORMALS] = GL_PASS_NORMALS, [PASS_PARTS] = GL_PASS_PARTS,
    };
    const struct job *job = work->job;
    struct recipe recipe = {.pass = passes[job->output.pass],
                            .lines = method_of(job),
                            .background = background_of(job)};
    /* A mix of two depths, normals or part colours would be a value that is nowhere in the scene.
     */
    recipe.antialias = job->output.antialias != ANTIALIAS_OFF && !is_data_pass(job->output.pass);
    bool best = recipe.antialias && job->output.antialias == ANTIALIAS_BEST;
    bool cut = survey_looks(&work->subject, &recipe);
    recipe.samples = !recipe.antialias                     ? 1
                     : best                                ? 4
                     : recipe.lines == LINES_HULL          ? 3
                     : cut || recipe.lines == LINES_NORMAL ? 2
                                                           : 1;
    recipe.edge_samples = recipe.antialias ? edge_samples_for(&job->output) : 1;

    bool smooths_edges = recipe.antialias && recipe.samples == 1 && recipe.shades;
    /* Only the geometry method has paths to give; another's lines stay in the image beneath them.
     */
    bool strokes = recipe.lines == LINES_GEOMETRY ||
                   (recipe.lines != LINES_NONE && job->output.format == FORMAT_SVG);
    recipe.ink = ink_for(job, strokes, smooths_edges);
    recipe.line_width = recipe.ink.pens[LINE_SILHOUETTE].width;
    if (recipe.lines == LINES_HULL && !job->style.lines.kinds[LINE_SILHOUETTE].enabled)
        recipe.lines = LINES_NONE;
    recipe.traces = smooths_edges || strokes;
    recipe.needs_intersections = smooths_edges || recipe.ink.pens[LINE_INTERSECTION].enabled;
    return recipe;
}
