#include "renderer/pipeline/layout/plan.h"

#include "renderer/vector/obstacles.h"

static bool is_data_pass(enum pass pass) {
    return pass == PASS_DEPTH || pass == PASS_NORMALS || pass == PASS_PARTS;
}

static struct color background_of(const struct job *job) {
    if (job->output.pass == PASS_DEPTH)
        return (struct color){1, 1, 1, 1}; /* the furthest depth */
    if (is_data_pass(job->output.pass))
        return color_or(job->output.background, (struct color){0, 0, 0, 1});
    return job_background(job);
}

/* The other methods find their lines on faces. */
static enum line_method method_of(const struct job *job, const struct mesh *mesh) {
    if (job->output.pass != PASS_COLOR && job->output.pass != PASS_EDGES)
        return LINES_NONE;
    return mesh->face_count ? job->style.lines.method : LINES_GEOMETRY;
}

/* Returns whether a surface has an edge that only supersampling can smooth. */
static bool survey_materials(const struct mesh *mesh,
                             const struct resolved_material *const *materials,
                             struct render_plan *plan) {
    bool cut = false, shaded = plan->pass == GL_PASS_SHADED;
    plan->shades = (!shaded && plan->pass != GL_PASS_BLANK) || plan->lines == LINES_HULL ||
                   plan->lines == LINES_NORMAL;
    plan->shades &= mesh->face_count > 0;
    plan->paints_all = shaded;
    for (uint32_t group = 0; shaded && group < mesh->group_count; group++) {
        const struct resolved_material *material = materials[group];
        plan->shades |= material->shading != SHADING_NONE;
        plan->paints |= material->shading == SHADING_PAINT;
        plan->paints_all &= material->shading == SHADING_PAINT;
        cut |= material->alpha_mode != ALPHA_OPAQUE;
    }
    return cut;
}

/* More in a small picture, where lines are finer than the kernel and samples cost little. */
static int edge_samples_for(const struct output_spec *output) {
    int area = output->width * output->height;
    return output->antialias == ANTIALIAS_BEST || area <= 400 * 400 ? 4 : area <= 900 * 900 ? 3 : 2;
}

static bool chooses_vector(struct task *task, const struct job *job, const struct mesh *mesh,
                           const struct resolved_material *const *materials) {
    enum choice choice = job->output.vector;
    if (!format_has(job->output.format, FORMAT_IS_VECTOR) || choice == CHOICE_NO ||
        (choice == CHOICE_AUTO && !format_has(job->output.format, FORMAT_HAS_PAGES)))
        return false;
    const char *obstacle = vector_obstacle(task, &job->style, mesh, materials);
    if (!obstacle || choice == CHOICE_AUTO)
        return !obstacle;
    error_set(task->error, ERROR_INVALID_VALUE,
              "output.vector is true, but %s, or leave vector out.", obstacle);
    error_point_at(task->error, "/output/vector");
    task_fail(task);
}

static void do_without_image(const struct job *job, struct render_plan *plan,
                             struct warnings *warnings) {
    if (!plan->vector && (job->style.shading == SHADING_HATCH || plan->lines == LINES_NONE))
        warnings_add(warnings, "Format %s holds no image, so its shading needs output.vector.",
                     format_info(job->output.format)->name);
    plan->shades = plan->paints = false;
    plan->lines = plan->lines == LINES_NONE ? LINES_NONE : LINES_GEOMETRY;
}

bool job_has_ground_shadow(const struct job *job) {
    return style_has_shadows(&job->style) && job->style.shadows.ground &&
           (job->output.pass == PASS_COLOR || job->output.pass == PASS_SHADING) &&
           (!format_has(job->output.format, FORMAT_IS_CAD) || job->output.vector == CHOICE_YES);
}

static enum ground_method ground_method_of(const struct job *job, const struct render_plan *plan) {
    if (!job_has_ground_shadow(job))
        return GROUND_NONE;
    if (job->style.shading == SHADING_HATCH || job->style.shading == SHADING_NONE)
        return GROUND_STROKES;
    return plan->paints ? GROUND_WASH : plan->shades ? GROUND_TINT : GROUND_FILLS;
}

/* A job that says how many segments a curve has gets them. */
static float greatest_sag_for(const struct job *job, const struct render_plan *plan) {
    bool wants_arcs = format_has(job->output.format, FORMAT_IS_VECTOR) && plan->ink.wobble == 0;
    for (size_t i = 0; i < job->model_count; i++)
        wants_arcs &= !job->models[i].segments;
    return !wants_arcs ? 0
           : plan->shades || (plan->vector && job->style.shading != SHADING_NONE)
               ? LINES.greatest_shaded_sag
               : INFINITY;
}

struct render_plan plan_job(struct task *task, const struct job *job, const struct mesh *mesh,
                            const struct resolved_material *const *materials,
                            struct warnings *warnings) {
    static const enum gl_pass passes[] = {
        [PASS_COLOR] = GL_PASS_SHADED,    [PASS_SHADING] = GL_PASS_SHADED,
        [PASS_EDGES] = GL_PASS_BLANK,     [PASS_DEPTH] = GL_PASS_DEPTH,
        [PASS_NORMALS] = GL_PASS_NORMALS, [PASS_PARTS] = GL_PASS_PARTS,
    };

    struct render_plan plan = {.pass = passes[job->output.pass],
                               .lines = method_of(job, mesh),
                               .background = background_of(job)};
    /* A mix of two depths, normals or part colours would be a value that is nowhere in the scene.
     */
    plan.antialias = job->output.antialias != ANTIALIAS_OFF && !is_data_pass(job->output.pass);
    bool best = plan.antialias && job->output.antialias == ANTIALIAS_BEST;
    bool cut = survey_materials(mesh, materials, &plan);
    plan.vector = chooses_vector(task, job, mesh, materials);
    if (plan.vector || format_has(job->output.format, FORMAT_IS_CAD))
        do_without_image(job, &plan, warnings);
    plan.ground = mesh->face_count ? ground_method_of(job, &plan) : GROUND_NONE;
    plan.samples = !plan.antialias                     ? 1
                   : best                              ? 4
                   : plan.lines == LINES_HULL          ? 3
                   : cut || plan.lines == LINES_NORMAL ? 2
                                                       : 1;
    plan.edge_samples = plan.antialias ? edge_samples_for(&job->output) : 1;

    if (format_has(job->output.format, FORMAT_IS_DATA) && !job->output.trim)
        return (struct render_plan){.lines = LINES_NONE, .ink = ink_for(job, false, false)};
    bool antialiases_edges = plan.antialias && plan.samples == 1 && plan.shades;
    bool vector = format_has(job->output.format, FORMAT_IS_VECTOR);
    /* Only the geometry method has paths to give; another's lines stay in the image beneath them.
     */
    bool strokes = plan.lines == LINES_GEOMETRY || (plan.lines != LINES_NONE && vector);
    plan.needs_image = plan.shades || !vector;
    if (!plan.needs_image && job->output.antialias != ANTIALIAS_AUTO &&
        !is_data_pass(job->output.pass))
        warnings_add(
            warnings,
            "output.antialias has no effect: it needs an image, and this file is all paths.");
    plan.ink = ink_for(job, strokes, antialiases_edges);
    plan.ink.greatest_sag = greatest_sag_for(job, &plan);
    plan.overlays = job->output.pass == PASS_COLOR || job->output.pass == PASS_EDGES;
    /* A cut is outlined even where nothing else is. */
    if (!strokes && plan.overlays && job->figure.cut_count)
        strokes = plan.ink.pens[LINE_SECTION].enabled =
            job->style.lines.kinds[LINE_SECTION].enabled;
    /* No other method would show a wire. */
    if (plan.lines != LINES_NONE && plan.lines != LINES_GEOMETRY && !vector &&
        mesh->has_marked_lines)
        strokes |= plan.ink.pens[LINE_MARKED].enabled = job->style.lines.kinds[LINE_MARKED].enabled;
    plan.line_width = plan.ink.pens[LINE_SILHOUETTE].width;
    if (plan.lines == LINES_HULL && !job->style.lines.kinds[LINE_SILHOUETTE].enabled)
        plan.lines = LINES_NONE;
    plan.traces = antialiases_edges || strokes;
    plan.needs_intersections = antialiases_edges || plan.ink.pens[LINE_INTERSECTION].enabled;
    return plan;
}
