#include "renderer/pipeline/manual/manual_file.h"

#include "renderer/annotate/parts_list.h"
#include "renderer/encode/encode.h"
#include "renderer/manual/animation.h"
#include "renderer/pipeline/layout/manual_json.h"
#include "renderer/pipeline/manual/manual.h"
#include "renderer/pipeline/manual/pages_json.h"

/* In mm. An animation's views are chosen for a page with one step, whose picture has its shape. */
static const double PICTURE_SIDE = 125, BESIDE_PICTURE = 24, ABOVE_PICTURE = 60, LAYOUT_DPI = 60;

/* The inventory's rows: spares and alternatives that no step adds are left out. */
static struct bytes list_items(struct assets assets, const struct job *job,
                               const struct imports *imports, struct warnings *warnings) {
    manual_enter_stage(&job->manual, MANUAL_PLANNING);
    const struct manual_plan planned = manual_plan_load(assets, job, imports, warnings);
    manual_check_pieces(assets.task, &planned);
    const struct part_run used = plan_copy(planned.plan, PLAN_PRODUCT, 0);
    bool *is_used = task_zeroed(assets.task, planned.table->count, sizeof *is_used);
    for (uint32_t i = 0; i < used.count; i++)
        is_used[used.parts[i]] = true;
    const struct list_rows rows = list_rows_of(assets.task, planned.items, is_used);
    const struct document document = {
        .items = rows.items, .item_count = rows.count, .warnings = warnings};
    return encode_document(assets.task, &document, job);
}

static struct bytes describe(struct assets assets, const struct loaded_manual *manual,
                             const struct job *job) {
    struct stream *out = stream_create(assets.task);
    stream_print(out, "{");
    manual_json_members(out, &manual->planned, job);
    stream_print(out, ",\"pages\":");
    manual_json_pages(out, assets.cache, manual);
    stream_print(out, "}");
    return stream_finish(out);
}

/* Its book is the animation, with a page for each frame. */
static const struct loaded_manual *load_animation(struct assets assets, const struct job *job,
                                                  const struct imports *imports,
                                                  struct warnings *warnings) {
    const struct output_spec *output = &job->output;
    const double aspect = clamp(output->width / (0.85f * output->height), 0.4f, 2.5f);
    struct job *on_paper = task_copy(assets.task, job, 1, sizeof *job);
    on_paper->manual.cover = on_paper->manual.inventory = false;
    on_paper->manual.per_page = PER_PAGE_1;
    on_paper->output.page[0] = PICTURE_SIDE * sqrt(aspect) + BESIDE_PICTURE;
    on_paper->output.page[1] = PICTURE_SIDE / sqrt(aspect) + ABOVE_PICTURE;
    on_paper->output.dpi = LAYOUT_DPI;
    const struct loaded_manual *paged = manual_load(assets, on_paper, imports, warnings);
    struct loaded_manual *manual = task_copy(assets.task, paged, 1, sizeof *paged);
    manual->job.style = job_with_widths(*job, MM_PER_INCH / output->dpi, warnings).style;
    manual->style.page = (struct vec2){output->width, output->height};
    manual->style.mm = greater(sqrtf((float)output->width * output->height) / PICTURE_SIDE, 0.1f);
    manual->book = animation_lay_out(
        assets.task,
        &(struct animation_request){&paged->product, &paged->book, manual->style,
                                    frames_played_a_second(&job->frames, output), warnings});
    return manual;
}

struct bytes manual_make_file(struct assets assets, const struct job *job,
                              const struct imports *imports, struct book_drawer drawer,
                              struct warnings *warnings) {
    if (job->output.format == FORMAT_CSV)
        return list_items(assets, job, imports, warnings);
    const bool is_animated = output_is_animated(&job->output);
    const struct loaded_manual *manual =
        (is_animated ? load_animation : manual_load)(assets, job, imports, warnings);
    if (job->output.format == FORMAT_JSON)
        return describe(assets, manual, job);
    struct document document = manual_document(assets.task, manual, warnings);
    if (is_animated)
        document.mm_per_pixel = isnan(job->output.dpi) ? 0 : MM_PER_INCH / job->output.dpi;
    document.views = paced_views(assets.task, manual, drawer);
    return encode_document(assets.task, &document, job);
}
