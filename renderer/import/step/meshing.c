#include "renderer/import/step/meshing.h"

#include "renderer/import/cad/meshes.h"
#include "renderer/import/input/caps.h"
#include "renderer/import/step/fallback.h"

enum { MAX_NODES = 8 * MAX_FILE_PARTS };
/* The percentages at which stages begin. */
enum { READING = 10, MESHING = 25, FALLING_BACK = 85, PLACING = 95 };

static const double VOLUME_SHARE = 0.0045;

struct meshing {
    struct task *task;
    struct step_tree *tree;
    struct model_builder *builder;
    struct step_meshes result;
    LIST(struct step_body) shown;
    LIST(uint32_t) numbers; /* of those, among the tree's */
};

static void report(const struct model_builder *builder, double percent) {
    if (builder->report_progress)
        builder->report_progress((int)percent);
}

static void report_meshing(void *builder, double done) {
    report(builder, MESHING + done * (FALLING_BACK - MESHING));
}

/* A style that hides one use wherever it occurs. Those for a chain of uses wait until placing. */
static void hide_styled_uses(struct step_tree *tree) {
    for (size_t i = 0; i < tree->sources.count; i++) {
        struct step_styles *styles = &tree->sources.items[i]->styles;
        for (size_t k = 0; k < styles->of_instances.count; k++) {
            const struct instance_style *style = &styles->of_instances.items[k];
            if (style->is_hidden && style->item == NO_ENTITY && style->uses.count == 1)
                step_hide(styles, *style->uses.items);
        }
    }
    for (size_t i = 0; i < tree->products.count; i++) {
        struct step_product *product = tree->products.items[i];
        for (size_t k = 0; k < product->uses.count; k++) {
            struct step_use *use = &product->uses.items[k];
            use->is_hidden =
                use->product->is_hidden || step_is_hidden(&product->source->styles, use->entity);
        }
    }
}

static void show_all(struct step_tree *tree) {
    for (size_t i = 0; i < tree->products.count; i++) {
        struct step_product *product = tree->products.items[i];
        for (size_t k = 0; k < product->uses.count; k++)
            product->uses.items[k].is_hidden = false;
        for (size_t k = 0; k < product->items.count; k++)
            product->items.items[k].is_hidden = false;
    }
}

static void list_shown_bodies(struct meshing *meshing) {
    const struct step_tree *tree = meshing->tree;
    struct product_totals *totals = meshing->result.totals;
    bool *listed = task_zeroed(meshing->task, tree->bodies.count, sizeof *listed);
    meshing->shown.count = meshing->numbers.count = 0;
    totals[tree->products.count - 1].is_reached = true;
    for (size_t i = tree->products.count; i-- > 0;) {
        const struct step_product *product = tree->products.items[i];
        for (size_t k = 0; totals[i].is_reached && k < product->uses.count; k++)
            totals[product->uses.items[k].product->number].is_reached |=
                !product->uses.items[k].is_hidden;
        for (size_t k = 0; totals[i].is_reached && k < product->items.count; k++)
            listed[product->items.items[k].body] |= !product->items.items[k].is_hidden;
    }
    for (uint32_t i = 0; i < tree->bodies.count; i++) {
        if (listed[i]) {
            LIST_ADD(meshing->task, meshing->shown, tree->bodies.items[i]);
            LIST_ADD(meshing->task, meshing->numbers, i);
        }
    }
    pool_free(listed);
}

static void store_shown_bodies(struct meshing *meshing) {
    for (size_t i = 0; i < meshing->shown.count; i++)
        meshing->tree->bodies.items[meshing->numbers.items[i]] = meshing->shown.items[i];
}

/* False if none has anything to draw. */
static bool read_shown_bodies(struct meshing *meshing) {
    list_shown_bodies(meshing);
    step_bodies_read(meshing->task, meshing->shown.items, meshing->shown.count);
    store_shown_bodies(meshing);
    for (size_t i = 0; i < meshing->shown.count; i++)
        if (meshing->shown.items[i].face_count || meshing->shown.items[i].curve_count)
            return true;
    return false;
}

/* Pro/ENGINEER and Creo list a product's datum axes beside its solids. */
static void hide_datums(const struct step_tree *tree, struct step_product *product) {
    bool has_more = product->uses.count > 0;
    for (size_t i = 0; i < product->items.count; i++)
        has_more |= product->items.items[i].is_solid ||
                    tree->bodies.items[product->items.items[i].body].face_count;
    for (size_t i = 0; i < product->items.count; i++) {
        struct step_item *item = &product->items.items[i];
        item->is_hidden |=
            has_more && item->may_be_datum && !tree->bodies.items[item->body].face_count;
    }
}

static void total_product(struct meshing *meshing, const struct step_product *product) {
    struct product_totals *all = meshing->result.totals;
    struct product_totals totals = {all[product->number].is_reached, .bounds = EMPTY_BOUNDS};
    for (size_t i = 0; i < product->items.count; i++) {
        const struct step_item *item = &product->items.items[i];
        const struct step_body *body = &meshing->tree->bodies.items[item->body];
        totals.has_faces |= item->is_solid || body->face_count;
        if (item->is_hidden || (!body->face_count && !body->curve_count))
            continue;
        totals.nodes++;
        totals.faces += body->face_count;
        totals.triangles += body->mesh.triangle_count;
        bounds_merge(&totals.bounds, &body->bounds);
    }
    for (size_t i = 0; i < product->uses.count; i++) {
        const struct step_use *use = &product->uses.items[i];
        const struct product_totals *inner = &all[use->product->number];
        totals.has_faces |= inner->has_faces;
        if (use->is_hidden || inner->nodes == 0)
            continue;
        totals.nodes += inner->nodes + 1;
        totals.faces += inner->faces;
        totals.triangles += inner->triangles;
        struct bounds placed = bounds_mapped(&inner->bounds, &use->placement);
        bounds_merge(&totals.bounds, &placed);
    }
    all[product->number] = totals;
}

/* Every face takes a triangle at least, so absurd counts are refused before anything is meshed. */
static const struct product_totals *total_tree(struct meshing *meshing) {
    for (size_t i = 0; i < meshing->tree->products.count; i++)
        total_product(meshing, meshing->tree->products.items[i]);
    const struct product_totals *top = &meshing->result.totals[meshing->tree->products.count - 1];
    task_check_triangles(meshing->task, (uint64_t)fmin(fmax(top->faces, top->triangles), 0x1p62));
    if (top->nodes > MAX_NODES) {
        error_set(meshing->task->error, ERROR_TOO_LARGE,
                  "The STEP file places more than %d parts and sub-assemblies; export a smaller "
                  "part of it.",
                  MAX_NODES);
        task_fail(meshing->task);
    }
    return top;
}

/* The size that sets the tolerance. A long model may be seen end on, so its second side counts. */
static double size_of(const struct bounds *bounds) {
    double x = bounds->max[0] - bounds->min[0], y = bounds->max[1] - bounds->min[1],
           z = bounds->max[2] - bounds->min[2];
    double size = fmax(fmax(fmin(x, y), fmin(fmax(x, y), z)), fmax(fmax(x, y), z) / 4);
    return isnormal(size) && size > 0 ? size : 1;
}

static struct brep_fineness fineness_for(const struct import_options *options,
                                         const struct bounds *model) {
    struct cad_request request = cad_request_for(options);
    double coarseness = options->tolerance > 0 ? options->tolerance / DEFAULT_TOLERANCE : 1;
    return (struct brep_fineness){request.deflection * size_of(model), request.angle,
                                  options->segments > 0 ? 0 : VOLUME_SHARE * coarseness};
}

static void fall_back(struct meshing *meshing, struct brep_fineness fineness) {
    struct model_builder *builder = meshing->builder;
    for (size_t i = 0; i < meshing->shown.count; i++) {
        struct step_body *body = &meshing->shown.items[i];
        builder->body_count += body->face_count > 0;
        if (body->face_count && !body->mesh.is_sound) {
            report(builder,
                   FALLING_BACK + (double)(PLACING - FALLING_BACK) * i / meshing->shown.count);
            builder->unsound_body_count++;
            step_fall_back(meshing->task, body,
                           meshing->tree->representations.items[meshing->numbers.items[i]],
                           fineness, &builder->cad);
        }
        meshing->result.faces_faulty += body->mesh.faces_faulty;
        meshing->result.faces_lost += body->mesh.faces_lost;
    }
}

struct step_meshes step_mesh_tree(struct task *task, struct step_tree *tree,
                                  struct model_builder *builder) {
    struct meshing meshing = {task, tree, builder,
                              .result = {.totals = task_zeroed(task, tree->products.count,
                                                               sizeof(struct product_totals))}};
    report(builder, READING);
    hide_styled_uses(tree);
    if (!read_shown_bodies(&meshing) && meshing.shown.count < tree->bodies.count) {
        show_all(tree);
        meshing.result.shows_hidden = read_shown_bodies(&meshing);
    }
    for (size_t i = 0; i < tree->products.count; i++)
        hide_datums(tree, tree->products.items[i]);
    struct brep_fineness fineness = fineness_for(&builder->options, &total_tree(&meshing)->bounds);
    step_bodies_mesh(task, meshing.shown.items, meshing.shown.count, fineness, report_meshing,
                     builder);
    fall_back(&meshing, fineness);
    store_shown_bodies(&meshing);
    total_tree(&meshing);
    report(builder, PLACING);
    return meshing.result;
}
