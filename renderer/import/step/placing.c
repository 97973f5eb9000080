#include "renderer/import/step/placing.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/import/cad/meshes.h"

struct dictionaries {
    struct dictionary materials;
    struct dictionary repeats;      /* of each name, among the members of one sub-assembly */
    struct dictionary first_styles; /* by source and use: in `filed_styles` */
};

struct filed_style {
    const struct instance_style *style;
    uint32_t next;
};

/* Where the walk stands: what a product takes from the sub-assemblies above it. */
struct place {
    const struct place *outer;
    const struct step_source *source; /* of `use` */
    uint32_t use;
    struct affine world;
    const char *name, *part_number;
    uint32_t color;     /* for a body that has none */
    uint32_t own_color; /* the instance's, which overrules a body's but not a face's */
    bool overrides;     /* it does so in sub-assemblies too */
    bool is_hidden;
    uint32_t alias_repeat; /* for its parts */
};

/* A style of one body or face that holds where the walk stands. */
struct item_style {
    const struct step_source *source;
    uint32_t item, color;
    uint64_t is_hidden;
};

struct placer {
    struct task *task;
    const struct step_tree *tree;
    const struct step_meshes *meshes;
    struct model_builder *builder;
    struct dictionaries *dictionaries;
    LIST(struct filed_style) filed_styles;
    LIST(struct item_style) item_styles;
};

static void require(const struct placer *placer, bool succeeded) {
    if (!succeeded)
        task_fail(placer->task);
}

static void finish_dictionaries(void *memory) {
    struct dictionaries *dictionaries = memory;
    dictionary_finish(&dictionaries->materials);
    dictionary_finish(&dictionaries->repeats);
    dictionary_finish(&dictionaries->first_styles);
}

static uint32_t first_style(const struct placer *placer, const struct step_source *source,
                            uint32_t use) {
    const uintptr_t key[] = {(uintptr_t)source, use};
    uint32_t first = NO_INDEX;
    dictionary_find(&placer->dictionaries->first_styles, (const char *)key, sizeof key, &first);
    return first;
}

/* Under each use of its chain, whose order exporters differ on. */
static void file_style(struct placer *placer, const struct step_source *source,
                       const struct instance_style *style) {
    for (size_t i = 0; i < style->uses.count; i++) {
        const uintptr_t key[] = {(uintptr_t)source, style->uses.items[i]};
        LIST_ADD(placer->task, placer->filed_styles,
                 (struct filed_style){style, first_style(placer, source, style->uses.items[i])});
        require(placer,
                dictionary_set(&placer->dictionaries->first_styles, (const char *)key, sizeof key,
                               placer->filed_styles.count - 1, placer->builder->error));
    }
}

static bool holds_at(const struct placer *placer, const struct instance_style *style,
                     const struct place *here) {
    for (size_t i = 0; i < style->uses.count; i++) {
        const struct place *at = here;
        for (; at && (at->source != here->source || at->use != style->uses.items[i]);
             at = at->outer)
            task_spend(placer->task, 2);
        if (!at)
            return false;
    }
    return true;
}

/* The longest chain is the most specific. */
static void apply_styles(struct placer *placer, struct place *here) {
    size_t longest = 0;
    if (!placer->filed_styles.items)
        return;
    for (uint32_t i = first_style(placer, here->source, here->use); i != NO_INDEX;
         i = placer->filed_styles.items[i].next) {
        const struct instance_style *style = placer->filed_styles.items[i].style;
        bool is_hidden = style->is_hidden && !placer->meshes->shows_hidden;
        if (!holds_at(placer, style, here))
            continue;
        if (style->item != NO_ENTITY) {
            LIST_ADD(placer->task, placer->item_styles,
                     (struct item_style){here->source, style->item, style->color, is_hidden});
            continue;
        }
        here->is_hidden |= is_hidden;
        if (style->color && style->uses.count > longest) {
            longest = style->uses.count;
            here->color = here->own_color = style->color;
            here->overrides = style->overrides;
        }
    }
}

static struct item_style style_here(const struct placer *placer, const struct step_source *source,
                                    uint32_t item) {
    struct item_style found = {0};
    for (size_t i = 0; i < placer->item_styles.count; i++, task_spend(placer->task, 2)) {
        const struct item_style *style = &placer->item_styles.items[i];
        if (style->source == source && style->item == item) {
            found.color = style->color ? style->color : found.color;
            found.is_hidden |= style->is_hidden;
        }
    }
    return found;
}

static uint32_t either(uint32_t color, uint32_t otherwise) {
    return color ? color : otherwise;
}

/* Some of a product's items, which make one part. */
struct piece {
    const struct step_product *product;
    size_t first, end;
    bool leaves_out_solids;
};

static const struct step_body *body_of(const struct placer *placer, const struct step_item *item) {
    return &placer->tree->bodies.items[item->body];
}

static bool is_drawn(const struct placer *placer, const struct piece *piece, size_t number) {
    const struct step_item *item = &piece->product->items.items[number];
    const struct step_body *body = body_of(placer, item);
    return !item->is_hidden && !(item->is_solid && piece->leaves_out_solids) &&
           (body->mesh.triangle_count || body->mesh.line_count) &&
           !style_here(placer, piece->product->source, body->entity).is_hidden;
}

/* A solid keeps all its faces: a hidden layer that lists some hides only their annotations. */
static bool is_face_hidden(const struct placer *placer, const struct step_source *source,
                           const struct step_item *item, const struct meshed_face *face) {
    return !item->is_solid && !placer->meshes->shows_hidden &&
           (step_is_hidden(&source->styles, face->source) ||
            step_is_hidden(&source->styles, face->shell));
}

static uint32_t color_of_face(const struct placer *placer, const struct step_source *source,
                              const struct step_item *item, const struct meshed_face *face,
                              const struct place *here) {
    const struct step_styles *styles = &source->styles;
    uint32_t body = body_of(placer, item)->entity;
    const uint32_t most_specific_first[] = {style_here(placer, source, face->source).color,
                                            step_color_of(styles, face->source),
                                            style_here(placer, source, face->shell).color,
                                            style_here(placer, source, body).color,
                                            here->own_color,
                                            step_color_of(styles, face->shell),
                                            step_color_of(styles, body),
                                            step_color_of(styles, item->representation)};
    for (size_t i = 0; i < sizeof most_specific_first / sizeof *most_specific_first; i++)
        if (most_specific_first[i])
            return most_specific_first[i];
    return here->color;
}

static void add_lines(struct placer *placer, const struct body_mesh *mesh,
                      const struct affine *world) {
    struct model_builder *builder = placer->builder;
    for (size_t i = 0; i < (size_t)2 * mesh->line_count; i++) {
        struct cad_vertex end = {
            .position = {mesh->lines[i].x, mesh->lines[i].y, mesh->lines[i].z}};
        uint32_t index = builder->vertices.count;
        require(placer, cad_add_vertices(builder, &end, 1, world, &(uint32_t){0}) &&
                            (i % 2 == 0 || builder_add_edge(builder, index - 1, index)));
    }
}

static void add_item(struct placer *placer, const struct step_source *source,
                     const struct step_item *item, const struct place *here, uint32_t *surfaces) {
    struct model_builder *builder = placer->builder;
    const struct body_mesh *mesh = &body_of(placer, item)->mesh;
    uint32_t first = builder->vertices.count;
    for (uint32_t i = 0; i < mesh->exact_count; i++) {
        struct exact_shape shape = mesh->exact[i];
        shape.part = builder->part;
        shape.surface += shape.surface ? *surfaces : 0;
        require(placer, !exact_shape_map(&shape, &here->world) ||
                            APPEND(builder->exact, shape, builder->error));
    }
    require(placer,
            cad_add_vertices(builder, mesh->vertices, mesh->vertex_count, &here->world, surfaces));
    for (const struct meshed_face *face = mesh->faces; face != mesh->faces + mesh->face_count;
         face++)
        if (face->triangle_count && !is_face_hidden(placer, source, item, face))
            require(placer, cad_use_color(builder, &placer->dictionaries->materials,
                                          color_of_face(placer, source, item, face, here)) &&
                                cad_add_triangles(builder, mesh->triangles + face->first_triangle,
                                                  face->triangle_count, first));
    add_lines(placer, mesh, &here->world);
}

/* Whether the part just begun could be made a copy of an earlier one. */
static bool copy_piece(struct placer *placer, const struct piece *piece, const struct place *here) {
    size_t styles = placer->item_styles.count;
    const uint64_t key[] = {
        piece->product->number,
        piece->first,
        piece->end,
        piece->leaves_out_solids,
        here->color,
        here->own_color,
        styles,
        styles ? hash_bytes(placer->item_styles.items, styles * sizeof(struct item_style)) : 0};
    bool copied;
    task_spend(placer->task, 100 + 20 * styles);
    require(placer, builder_copy_part(placer->builder, key, sizeof key, &here->world, &copied));
    return copied;
}

static void add_part(struct placer *placer, const struct piece *piece, const struct place *here,
                     uint32_t repeat) {
    struct model_builder *builder = placer->builder;
    size_t first = piece->first, parts = builder->parts.count;
    while (first < piece->end && !is_drawn(placer, piece, first))
        first++;
    if (first == piece->end)
        return;
    require(placer, builder_begin_part(builder, here->name, strlen(here->name)));
    if (builder->parts.count > parts) {
        snprintf(builder->parts.items[builder->part].part_number, NAME_SIZE, "%s",
                 here->part_number);
        builder->parts.items[builder->part].repeat = repeat;
        builder->parts.items[builder->part].alias_repeat = here->alias_repeat;
    }
    if (copy_piece(placer, piece, here))
        return;
    uint32_t surfaces = 0;
    for (size_t i = first; i < piece->end; i++)
        if (is_drawn(placer, piece, i))
            add_item(placer, piece->product->source, &piece->product->items.items[i], here,
                     &surfaces);
}

static void begin_assembly(struct placer *placer, const struct place *here, uint32_t repeat,
                           bool is_one_product) {
    struct model_builder *builder = placer->builder;
    uint32_t outer = builder->assembly;
    const char *name = *here->name ? here->name : "part";
    require(placer, builder_begin_assembly(builder, name, strlen(name)));
    if (builder->assembly == outer)
        return;
    struct assembly *assembly = &builder->assemblies.items[builder->assembly - 1];
    snprintf(assembly->part_number, NAME_SIZE, "%s", here->part_number);
    assembly->repeat = repeat;
    assembly->is_one_product = is_one_product;
}

/* Hidden members count, so that hiding one renames no other. */
static uint32_t count_repeat(struct placer *placer, const char *name, bool is_part) {
    char key[sizeof(uint32_t) + 1 + NAME_SIZE];
    char *end = mempcpy(key, &placer->builder->assembly, sizeof(uint32_t));
    for (*end++ = (char)is_part; *name; name++)
        *end++ = (char)tolower((unsigned char)*name);
    uint32_t repeat = 0;
    dictionary_find(&placer->dictionaries->repeats, key, end - key, &repeat);
    require(placer, dictionary_set(&placer->dictionaries->repeats, key, end - key, ++repeat,
                                   placer->builder->error));
    return repeat;
}

/* Each solid is a part, and sheets and curves make one more. */
static void add_solids(struct placer *placer, const struct piece *all, const struct place *here) {
    char name[NAME_SIZE];
    struct place inner = *here;
    inner.part_number = "";
    for (size_t i = all->first; i < all->end; i++) {
        const struct step_item *item = &all->product->items.items[i];
        if (!item->is_solid)
            continue;
        step_name(placer->task, all->product->source, body_of(placer, item)->entity, 0, name);
        inner.name = *name ? name : here->name;
        add_part(placer, &(struct piece){all->product, i, i + 1, false}, &inner,
                 *name ? 0 : here->alias_repeat);
    }
    inner.name = here->name;
    add_part(placer, &(struct piece){all->product, all->first, all->end, true}, &inner,
             here->alias_repeat);
}

/* Hidden solids count. */
static bool has_faces(const struct placer *placer, const struct piece *piece) {
    for (size_t i = piece->first; i < piece->end; i++, task_spend(placer->task, 10))
        if (piece->product->items.items[i].is_solid ||
            body_of(placer, &piece->product->items.items[i])->face_count)
            return true;
    return false;
}

/* As one part, or with several solids as a sub-assembly under the same path. */
static void add_piece(struct placer *placer, const struct piece *all, const struct place *here) {
    size_t solids = 0;
    for (size_t i = all->first; i < all->end; i++, task_spend(placer->task, 10))
        solids += all->product->items.items[i].is_solid && is_drawn(placer, all, i);
    uint32_t repeat = has_faces(placer, all) ? count_repeat(placer, here->name, true) : 0,
             outer = placer->builder->assembly;
    if (here->is_hidden)
        return;
    if (solids < 2) {
        add_part(placer, all, here, repeat);
        return;
    }
    struct place inner = *here;
    inner.alias_repeat = 0;
    begin_assembly(placer, here, repeat, true);
    add_solids(placer, all, &inner);
    placer->builder->assembly = outer;
}

/* The items from `first` that are in the same representation. */
static struct piece representation_at(const struct step_product *product, size_t first) {
    size_t end = first;
    while (end < product->items.count &&
           product->items.items[end].representation == product->items.items[first].representation)
        end++;
    return (struct piece){product, first, end, false};
}

#define EACH_REPRESENTATION(piece, product)                                               \
    for (struct piece piece = representation_at(product, 0); (piece).first < (piece).end; \
         (piece) = representation_at(product, (piece).end))

static bool has_several_shapes(const struct placer *placer, const struct step_product *product) {
    int count = 0;
    EACH_REPRESENTATION (piece, product)
        count += has_faces(placer, &piece);
    return count > 1;
}

/* Scripts know the shapes of a product that has several as `product/product#2` and so on. */
static void add_shapes(struct placer *placer, const struct step_product *product,
                       const struct place *here) {
    uint32_t outer = placer->builder->assembly;
    struct place inner = *here;
    if (*product->name) {
        uint32_t repeat = count_repeat(placer, here->name, false);
        if (here->is_hidden)
            return;
        begin_assembly(placer, here, repeat, true);
    }
    EACH_REPRESENTATION (piece, product) {
        inner.alias_repeat = has_faces(placer, &piece) ? count_repeat(placer, here->name, true) : 0;
        if (!here->is_hidden)
            add_solids(placer, &piece, &inner);
    }
    placer->builder->assembly = outer;
}

static bool is_anything(const struct placer *placer, const struct step_product *product) {
    const struct product_totals *totals = &placer->meshes->totals[product->number];
    return totals->has_faces || totals->nodes > 0;
}

/* NULL if it uses none or several. */
static const struct step_product *only_use(const struct placer *placer,
                                           const struct step_product *product) {
    const struct step_product *only = NULL;
    for (size_t i = 0; i < product->uses.count; i++, task_spend(placer->task, 2)) {
        if (!is_anything(placer, product->uses.items[i].product))
            continue;
        if (only)
            return NULL;
        only = product->uses.items[i].product;
    }
    return only;
}

/* Exporters wrap a product's bodies in products with no name, which are no level of the tree. */
static bool only_wraps_bodies(const struct placer *placer, const struct step_product *product) {
    const struct step_product *inner = product->items.count ? NULL : only_use(placer, product);
    return inner && !*inner->name &&
           (inner->uses.count ? only_wraps_bodies(placer, inner)
                              : !has_several_shapes(placer, inner));
}

static void add_use(struct placer *placer, const struct step_source *source,
                    const struct step_use *use, const struct place *outer);

static void add_members(struct placer *placer, const struct step_product *product,
                        struct place *here) {
    uint32_t outer = placer->builder->assembly;
    bool wraps = only_wraps_bodies(placer, product);
    if (*product->name && !wraps) {
        uint32_t repeat = placer->meshes->totals[product->number].has_faces
                              ? count_repeat(placer, product->name, false)
                              : 0;
        if (here->is_hidden)
            return;
        begin_assembly(placer, here, repeat, false);
        here->part_number = "";
    } else if (here->is_hidden && !wraps && !only_use(placer, product)) {
        return;
    }
    struct place inner = *here;
    inner.own_color = here->overrides || wraps || !*product->name ? here->own_color : CAD_NO_COLOR;
    for (size_t i = 0; i < product->uses.count; i++)
        add_use(placer, product->source, &product->uses.items[i], &inner);
    EACH_REPRESENTATION (piece, product)
        add_piece(placer, &piece, here);
    placer->builder->assembly = outer;
}

static void add_use(struct placer *placer, const struct step_source *source,
                    const struct step_use *use, const struct place *outer) {
    const struct step_product *product = use->product;
    task_spend(placer->task, 100);
    if (!is_anything(placer, product))
        return;
    uint32_t color = step_color_of(&source->styles, use->entity);
    struct place here = {outer,
                         source,
                         use->entity,
                         affine_product(&outer->world, &use->placement),
                         *product->name ? product->name : outer->name,
                         *product->name ? product->part_number : outer->part_number,
                         either(color, either(product->color, outer->color)),
                         either(color, outer->own_color),
                         outer->overrides && !color,
                         .is_hidden = outer->is_hidden || use->is_hidden ||
                                      placer->meshes->totals[product->number].nodes == 0};
    size_t styles = placer->item_styles.count;
    apply_styles(placer, &here);
    /* Scripts know a product that a mapped item places by the name of its assembly. */
    if (*product->name && !product->uses.count &&
        step_is(&source->document.file, use->entity, "MAPPED_ITEM") &&
        strcasecmp(product->name, outer->name) != 0)
        here.alias_repeat = count_repeat(placer, outer->name, true);
    if (product->uses.count)
        add_members(placer, product, &here);
    else if (has_several_shapes(placer, product))
        add_shapes(placer, product, &here);
    else
        add_piece(placer, &(struct piece){product, 0, product->items.count, false}, &here);
    placer->item_styles.count = styles;
}

void step_place_tree(struct task *task, const struct step_tree *tree,
                     const struct step_meshes *meshes, struct model_builder *builder) {
    struct placer placer = {task, tree, meshes, builder,
                            .dictionaries =
                                task_guard(task, sizeof(struct dictionaries), finish_dictionaries)};
    for (size_t i = 0; i < tree->sources.count; i++) {
        const struct step_source *source = tree->sources.items[i];
        for (size_t k = 0; k < source->styles.of_instances.count; k++)
            file_style(&placer, source, &source->styles.of_instances.items[k]);
    }
    struct step_product *top = tree->products.items[tree->products.count - 1];
    add_use(&placer, top->source, &(struct step_use){top, IDENTITY_AFFINE, .entity = NO_ENTITY},
            &(struct place){.world = IDENTITY_AFFINE, .name = "", .part_number = ""});
}
