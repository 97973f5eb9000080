#include "renderer/manual/pages/rows.h"

#include <string.h>

/* In mm: round a picture, for its outline. */
static const float PICTURE_MARGIN = 0.7f;
/* A small piece is enlarged no further, so that a long screw looks longer than a short one. */
static const float MOST_ENLARGEMENT = 2.6f;
static const float LONGEST_AT_TRUE_SIZE = 150;
/* A step's view will do for a portrait if it shows this share of the area that another could. */
static const float ENOUGH_AREA = 0.7f;

static uint32_t kind_count(const struct product *product) {
    return product->items->item_count + product->plan->assembly_count;
}

static bool is_hardware(const struct product *product, const struct item_piece *piece) {
    return piece && piece->has_axis && product->items->items[piece->item].kind != ITEM_PART;
}

/* With `up` up, from so far round to the front of `towards`, which is across it. */
static struct camera camera_towards(struct task *task, const struct product *product,
                                    struct point up, struct point towards, struct angles turn) {
    struct camera front = camera_along(task, product->mesh, up, (struct angles){0, 0});
    struct vec3 wanted = camera_to_view(&front, vector_in_mesh(product, towards));
    turn.azimuth += atan2f(wanted.x, wanted.z) * 180 / M_PI;
    return camera_along(task, product->mesh, up, turn);
}

/* Across the axis, and along one of the scene's if it can be, so that a hexagon lies level. */
static struct point across_axis(const struct hardware *hardware) {
    return basis_about(hardware->direction).u;
}

/* A long piece lies with its head to the left, and a flat one lies on the table. */
static struct camera hardware_view(struct task *task, const struct product *product,
                                   const struct hardware *hardware) {
    struct point to_head = point_scale(hardware->direction, -1);
    if (hardware->length > 1.2 * fmax(hardware->diameter, hardware->head_diameter))
        return camera_towards(task, product, across_axis(hardware), to_head,
                              (struct angles){58, 28});
    return camera_along(task, product->mesh, to_head, (struct angles){20, 40});
}

static float projected_area(const struct product *product, struct part_run parts,
                            struct vec3 back) {
    float area = 0;
    for (size_t i = 0; i < (size_t)parts.count * SAMPLES_A_PART; i++)
        area += fabsf(dot3(product
                               ->samples[(size_t)parts.parts[i / SAMPLES_A_PART] * SAMPLES_A_PART +
                                         i % SAMPLES_A_PART]
                               .area_vector,
                           back));
    return area;
}

/* Another corner of the same table, if the step's own view shows too little. */
static void choose_portrait_view(struct task *task, const struct product *product,
                                 struct portrait *portrait) {
    if (is_hardware(product, portrait->piece)) {
        portrait->along = hardware_view(task, product, &portrait->piece->hardware);
        return;
    }
    const struct point up = point_load(&portrait->along.vertical.x);
    float most = projected_area(product, portrait->parts, portrait->along.back) / ENOUGH_AREA;
    for (int i = 0; i < 8; i++) {
        struct angles angles = {(i & 1 ? 58 : 32) * (i & 2 ? -1 : 1), i & 4 ? 55 : 28};
        struct camera other = camera_along(task, product->mesh, up, angles);
        float area = projected_area(product, portrait->parts, other.back);
        portrait->along = area > most ? other : portrait->along;
        most = greater(most, area);
    }
}

struct row_maker row_maker_create(struct typesetter *setter, const struct step_view *step_views) {
    const struct product *product = setter->product;
    const struct assembly_plan *plan = product->plan;
    struct row_maker maker = {
        setter, task_zeroed(setter->task, kind_count(product), sizeof *maker.portraits)};
    for (uint32_t i = 0; i < plan->step_count; i++)
        for (uint32_t k = 0; k < plan->steps[i].move_count; k++) {
            const struct plan_move *move = step_moves(product, &plan->steps[i]) + k;
            struct portrait *portrait = &maker.portraits[move_kind(product, move)];
            if (portrait->parts.count)
                continue;
            *portrait = (struct portrait){
                plan_move_parts(plan, move),
                move->piece == NO_INDEX ? NULL : &product->items->pieces[move->piece],
                step_views[i].along, NO_INDEX};
            choose_portrait_view(setter->task, product, portrait);
        }
    return maker;
}

/* Pixels to a unit of mesh space, at 1:1. */
static float true_scale(const struct typesetter *setter) {
    return setter->style.mm * setter->product->items->millimetres * setter->product->mesh->radius;
}

static uint32_t add_portrait(struct typesetter *setter, const struct portrait *portrait,
                             struct vec2 size) {
    const float mm = setter->style.mm;
    struct box2 box = parts_box(setter->task, setter->product, &portrait->along, portrait->parts);
    float scale = scale_to_fit(
        box, scale2(sub2(size, (struct vec2){2 * PICTURE_MARGIN, 2 * PICTURE_MARGIN}), mm));
    if (setter->product->items->unit_is_known)
        scale = lesser(scale, greater(MOST_ENLARGEMENT * true_scale(setter), 0.55f * scale));
    struct camera camera =
        camera_framing(&portrait->along, box2_middle(box), scale, size.x * mm, size.y * mm);
    return add_view(
        setter,
        (struct book_view){.seated = portrait->parts, .is_accented = true, .is_small = true},
        &camera, ROLE_ITEM, 0);
}

/* A screw from the side, and a nut or a washer from above. */
static uint32_t add_true_size(struct typesetter *setter, const struct portrait *portrait,
                              enum item_kind kind) {
    const struct product *product = setter->product;
    if (!product->items->unit_is_known || !is_hardware(product, portrait->piece) ||
        (kind != ITEM_SCREW && kind != ITEM_NUT && kind != ITEM_WASHER))
        return NO_INDEX;
    const struct hardware *hardware = &portrait->piece->hardware;
    struct camera along = camera_towards(setter->task, product, across_axis(hardware),
                                         point_scale(hardware->direction, -1),
                                         (struct angles){kind == ITEM_SCREW ? 90 : 0, 0});
    struct box2 box = parts_box(setter->task, product, &along, portrait->parts);
    const float scale = true_scale(setter), margin = 2 * PICTURE_MARGIN * setter->style.mm;
    const struct vec2 size = scale2(box2_size(box), scale),
                      room = scale2(box2_size(setter->body), setter->style.mm);
    if (size.x > lesser(LONGEST_AT_TRUE_SIZE * setter->style.mm, room.x - 2 * margin) ||
        size.y > room.y / 3)
        return NO_INDEX;
    struct camera camera = camera_framing(&along, box2_middle(box), scale, ceilf(size.x + margin),
                                          ceilf(size.y + margin));
    return add_view(setter, (struct book_view){.seated = portrait->parts, .is_small = true},
                    &camera, ROLE_ITEM, 0);
}

static const char *where_built(struct task *task, const struct assembly_plan *plan,
                               uint32_t assembly) {
    uint32_t last = 0;
    for (uint32_t i = 0; i < plan->step_count; i++)
        last = plan->steps[i].assembly == assembly ? i + 1 : last;
    return text_of(task, "from step %u", last);
}

static const char *compact_size(struct task *task, const char *size) {
    for (const char *by; (by = strstr(size, " x "));)
        size = text_of(task, "%.*s×%s", (int)(by - size), size, by + 3);
    return size;
}

/* A name may say the size already. */
static struct contents_row row_of_item(struct task *task, const struct item_table *items,
                                       const struct item *item) {
    bool adds = items->unit_is_known && !strcasestr(item->name, item->size);
    return (struct contents_row){item->number, .name = item->name,
                                 .detail = adds ? compact_size(task, item->size) : "",
                                 .view = NO_INDEX, .true_size_view = NO_INDEX};
}

static struct contents_row row_of_kind(struct row_maker *maker, uint32_t kind) {
    const struct product *product = maker->setter->product;
    const uint32_t assembly = kind - product->items->item_count;
    struct contents_row row =
        kind < product->items->item_count
            ? row_of_item(maker->setter->task, product->items, &product->items->items[kind])
            : (struct contents_row){.name = product->plan->assemblies[assembly].name,
                                    .detail =
                                        where_built(maker->setter->task, product->plan, assembly),
                                    .true_size_view = NO_INDEX};
    struct portrait *portrait = &maker->portraits[kind];
    if (portrait->box_view == NO_INDEX)
        portrait->box_view = add_portrait(maker->setter, portrait, BOX_PICTURE);
    row.view = portrait->box_view;
    return row;
}

static void count_into(struct task *task, struct contents_row *row, struct part_run parts) {
    uint32_t *all = task_resize(task, (uint32_t *)row->parts, (size_t)row->part_count + parts.count,
                                sizeof *all);
    memcpy(all + row->part_count, parts.parts, parts.count * sizeof *all);
    row->parts = all;
    row->part_count += parts.count;
    row->quantity++;
}

uint32_t step_rows(struct row_maker *maker, const struct plan_step *step,
                   const struct contents_row **rows) {
    struct task *task = maker->setter->task;
    const struct product *product = maker->setter->product;
    struct contents_row *own = task_alloc(task, step->move_count, sizeof *own);
    uint32_t count = 0, *places = task_unset_indices(task, kind_count(product));
    for (const struct plan_move *move = step_moves(product, step);
         move < step_moves(product, step) + step->move_count; move++) {
        uint32_t kind = move_kind(product, move);
        if (places[kind] == NO_INDEX)
            own[places[kind] = count++] = row_of_kind(maker, kind);
        count_into(task, &own[places[kind]], plan_move_parts(product->plan, move));
    }
    pool_free(places);
    *rows = own;
    return count;
}

uint32_t inventory_rows(struct row_maker *maker, const struct contents_row **rows) {
    struct typesetter *setter = maker->setter;
    const struct item_table *items = setter->product->items;
    const struct part_run used = plan_copy(setter->product->plan, PLAN_PRODUCT, 0);
    bool *is_used = task_zeroed(setter->task, items->part_count, sizeof *is_used);
    for (uint32_t i = 0; i < used.count; i++)
        is_used[used.parts[i]] = true;
    struct contents_row *own = task_alloc(setter->task, items->item_count, sizeof *own);
    uint32_t count = 0;
    for (uint32_t i = 0; i < items->item_count; i++) {
        const struct item *item = &items->items[i];
        struct contents_row row = row_of_item(setter->task, items, item);
        row.quantity = item->is_modelled ? 0 : item->quantity;
        for (uint32_t k = 0; item->is_modelled && k < item->quantity; k++) {
            const struct item_piece *piece = &items->pieces[item->pieces[k]];
            if (piece_is_marked(piece, is_used))
                count_into(setter->task, &row, (struct part_run){piece->parts, piece->part_count});
        }
        if (maker->portraits[i].parts.count) {
            row.view = add_portrait(setter, &maker->portraits[i], CARD_PICTURE);
            row.true_size_view = add_true_size(setter, &maker->portraits[i], item->kind);
        }
        if (row.quantity)
            own[count++] = row;
    }
    pool_free(is_used);
    *rows = own;
    return count;
}
