#include "renderer/pipeline/frame/view_loading.h"

#include "renderer/pipeline/cache/mesh_lines.h"
#include "renderer/pipeline/layout/poses.h"

static struct keyed_mesh mesh_of_view(struct assets assets, const struct loaded_scene *scene,
                                      const struct view *view) {
    if (scene->figure.state_count == 1)
        return scene->mesh;
    struct scene_pose pose = figure_pose(assets.task, &scene->figure, view->state);
    return assets_posed(assets, &scene->source, scene->mesh, &pose, true);
}

/* In octaves, so that most views, sizes and poses of a model share one search for fillets. */
static float reference_pixel_for(const struct resolved_job *resolved,
                                 const struct keyed_mesh *mesh) {
    double pixel = automatic_size(&resolved->job.output) / resolved->scene.framed.cameras->scale;
    if (resolved->reference_pixel > 0)
        pixel = resolved->reference_pixel / mesh->mesh->radius;
    for (; mesh->source && mesh->source->mesh; mesh = mesh->source)
        pixel *= mesh->mesh->radius / mesh->source->mesh->radius;
    return exp2f(roundf(log2f((float)pixel) + 0.25f) - 0.25f);
}

static struct line_needs needs_of(const struct resolved_job *resolved,
                                  const struct loaded_view *view) {
    const struct render_plan *plan = &view->plan;
    bool rounded = plan->traces && plan->ink.pens[LINE_CREASE].enabled &&
                   resolved->job.style.lines.kinds[LINE_CREASE].rounded;
    return (struct line_needs){plan->shades || plan->traces, plan->needs_intersections,
                               rounded ? reference_pixel_for(resolved, &view->mesh) : 0};
}

struct loaded_view view_load(struct assets assets, const struct resolved_job *resolved,
                             const struct view *view, struct warnings *warnings) {
    const struct job *job = &resolved->job;
    const struct keyed_scene *source = &resolved->scene.source;
    struct keyed_mesh mesh = mesh_of_view(assets, &resolved->scene, view);
    const struct resolved_material **materials = materials_resolve(
        assets.task, &source->scene, source->images, mesh.mesh, &job->style, warnings);
    emphasize_materials(assets.task, job, mesh.mesh, view->state->emphases,
                        paper_of(job_background(job)), materials);
    struct loaded_view loaded = {
        mesh, materials, .plan = plan_job(assets.task, job, mesh.mesh, materials, warnings)};
    loaded.lines = assets_line_sources(assets, source, mesh, needs_of(resolved, &loaded));
    if (loaded.plan.needs_intersections && loaded.lines.intersections->incomplete)
        warnings_add(warnings,
                     "The surfaces overlap so much that some intersection lines were left out.");
    return loaded;
}
