#include "renderer/assembly/order/bodies.h"

#include <stdlib.h>
#include <string.h>

bool list_has(index_list list, uint32_t index) {
    EACH (each, list)
        if (*each == index)
            return true;
    return false;
}

void list_mark(index_list list, bool *marks, bool value) {
    EACH (each, list)
        marks[*each] = value;
}

static int by_index(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

void list_sort(index_list list) {
    if (list.count)
        qsort(list.items, list.count, sizeof *list.items, by_index);
}

index_list list_copy(struct task *task, index_list list) {
    return (index_list){task_copy(task, list.items, list.count, sizeof *list.items), list.count,
                        list.count};
}

void list_append(struct task *task, index_list *list, index_list more) {
    EACH (each, more)
        LIST_ADD(task, *list, *each);
}

/* A body that is not exactly one piece is a plain part, whatever it was taken from. */
static void describe(const struct product *product, struct body *body) {
    const struct item_table *items = product->items;
    body->piece = items->piece_of_part[body->parts.items[0]];
    const struct item_piece *piece = &items->pieces[body->piece];
    bool is_piece = body->parts.count == piece->part_count;
    EACH (part, body->parts) {
        const struct solid *solid = &product->solids[*part];
        double area = solid->shape->surface.area * solid->scale * solid->scale;
        bounds_merge(&body->bounds, &solid->bounds);
        body->centre =
            point_step(body->centre, solid_point(solid, solid->shape->surface.centre), area);
        body->area += area;
        is_piece &= items->piece_of_part[*part] == body->piece;
    }
    body->centre =
        body->area > 0 ? point_scale(body->centre, 1 / body->area) : bounds_middle(&body->bounds);
    body->size = sqrt(body->area);
    body->node = piece->parent;
    body->kind = is_piece ? items->items[piece->item].kind : ITEM_PART;
    body->hardware = is_piece && piece->has_axis ? &piece->hardware : NULL;
}

/* Upwards, then along x, y and z, on a grid that is coarser than rounding; then by size. */
static int by_place(const void *first, const void *second, void *context) {
    const struct product *product = context;
    const struct body *pair[2] = {first, second};
    struct point ways[] = {product->up, point_of_axis(0), point_of_axis(1), point_of_axis(2)};
    for (int i = 0; i < 5; i++) {
        double keys[2];
        for (int k = 0; k < 2; k++) {
            struct point at = point_sub(pair[k]->centre, bounds_middle(&product->table->bounds));
            keys[k] = floor((i < 4 ? point_dot(at, ways[i]) : pair[k]->size) /
                                product->table->radius * 317 +
                            0.37);
        }
        if (keys[0] != keys[1])
            return keys[0] < keys[1] ? -1 : 1;
    }
    return strcmp(product->table->parts[pair[0]->parts.items[0]].path,
                  product->table->parts[pair[1]->parts.items[0]].path);
}

static struct box3 tree_box(const struct product *product, const struct bounds *box) {
    struct affine map = affine_shift_and_scale(
        point_scale(bounds_middle(&product->table->bounds), -1), 1 / product->table->radius);
    struct bounds mapped = bounds_mapped(box, &map);
    return box3_of(&mapped);
}

static void index_bodies(struct product *product) {
    struct task *task = product->task;
    struct box3 *boxes = task_alloc(task, product->count, sizeof *boxes);
    struct pair_map first_alike = {0};
    for (uint32_t i = 0; i < product->count; i++) {
        struct body *body = &product->bodies[i];
        uint32_t *first = pair_map_at(task, &first_alike, product->items->pieces[body->piece].item,
                                      body->parts.count);
        body->alike = *first = *first == NO_INDEX ? i : *first;
        boxes[i] = tree_box(product, &body->bounds);
        EACH (part, body->parts)
            product->body_of_part[*part] = i;
    }
    product->tree = box_tree_create(task, boxes, product->count);
    pair_map_finish(&first_alike);
    pool_free(boxes);
}

struct product product_create(struct task *task, const struct part_table *table,
                              const struct item_table *items, const uint32_t *groups,
                              struct point up) {
    struct product product = {task,
                              table,
                              items,
                              solids_create(task, table),
                              .up = up,
                              .bodies = task_alloc(task, table->count, sizeof(struct body)),
                              .body_of_part = task_unset_indices(task, table->count)};
    struct pair_map numbers = {0};
    for (uint32_t part = 0; part < table->count; part++) {
        if (groups[part] == NO_INDEX || !product.solids[part].shape)
            continue;
        uint32_t *number = pair_map_at(task, &numbers, groups[part], 0);
        if (*number == NO_INDEX)
            product.bodies[ *number = product.count++] =
                (struct body){.bounds = EMPTY_BOUNDS, .host = NO_INDEX};
        LIST_ADD(task, product.bodies[*number].parts, part);
    }
    pair_map_finish(&numbers);
    for (uint32_t i = 0; i < product.count; i++)
        describe(&product, &product.bodies[i]);
    qsort_r(product.bodies, product.count, sizeof *product.bodies, by_place, &product);
    index_bodies(&product);
    return product;
}

struct box_walk product_walk(const struct product *product, const struct bounds *box,
                             struct point direction, double length) {
    return box_walk(&product->tree, tree_box(product, box), vec3_of(direction), 0,
                    fmin(length / product->table->radius, 8));
}

bool product_walk_next(const struct product *product, struct box_walk *walk, uint32_t *body) {
    task_spend(product->task, 10);
    return box_walk_next(walk, body);
}

const struct contact *contact_between(const struct product *product, uint32_t body,
                                      uint32_t other) {
    const struct body *own = &product->bodies[body];
    size_t low = 0, high = own->contacts.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (own->contacts.items[middle].other == other)
            return &own->contacts.items[middle];
        if (own->contacts.items[middle].other < other)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

const char *body_name(const struct product *product, uint32_t body) {
    return item_of_part(product->items, product->bodies[body].parts.items[0])->name;
}

struct bounds bodies_extent(const struct product *product, index_list bodies,
                            const struct basis *basis) {
    struct bounds extent = EMPTY_BOUNDS;
    EACH (body, bodies)
        EACH (part, product->bodies[*body].parts) {
            const struct solid *solid = &product->solids[*part];
            EACH (probe, solid->shape->surface.probes)
                bounds_add(&extent, basis_coordinates(basis, solid_point(solid, probe->at)));
            bounds_add(&extent, basis_coordinates(basis, bounds_middle(&solid->bounds)));
            task_spend(product->task, 4 * solid->shape->surface.probes.count);
        }
    return extent;
}
