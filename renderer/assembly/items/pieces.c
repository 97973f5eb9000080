#include "renderer/assembly/items/pieces.h"

#include <string.h>
#include <strings.h>

#include "renderer/assembly/items/hardware/hardware.h"
#include "renderer/assembly/items/hardware/words.h"
#include "renderer/figure/parts/names.h"

/* By sub-assembly: whether its children are all copies of one. */
static bool *find_uniform(const struct tree *tree) {
    bool *uniform = task_alloc(tree->task, tree->table->assembly_count, sizeof *uniform);
    for (uint32_t i = 0; i < tree->table->assembly_count; i++) {
        uniform[i] = true;
        FOR_EACH_CHILD(child, tree, i)
        uniform[i] &=
            tree->nodes[child].signature == tree->nodes[tree->nodes[i].first_child].signature;
    }
    return uniform;
}

/* By default, Fusion gives a part its first name with `_1` or so, or else the time of day. */
static bool has_part_number(struct task *task, const struct node *node) {
    const char *text = name_cleaned(task, node->part_number), *serial = strrchr(text, '_');
    size_t length = serial && strlen(serial) <= 3 && !serial[1 + strspn(serial + 1, "0123456789")]
                        ? (size_t)(serial - text)
                        : strlen(text);
    bool is_time =
        length == strlen("2024-01-31-12-00-00-000") && strspn(text, "0123456789-") == length;
    return strcspn(text, "0123456789") < length && !is_time &&
           strncasecmp(text, node->raw_name, length) != 0 && !name_says_nothing(text);
}

/*
 * The first name on the way up through what holds only this piece, or copies of it. A linked design
 * has its file's name and a version, and the part in it may have kept the name of an earlier
 * design.
 */
static void name_piece(const struct tree *tree, const bool *uniform, struct piece_draft *piece) {
    const struct node *own = &tree->nodes[piece->node];
    bool is_settled = false;
    for (uint32_t at = piece->node; at != tree->root && (at == piece->node || uniform[at]);
         at = tree->nodes[at].parent) {
        const struct node *node = &tree->nodes[at];
        bool is_wrapper =
            node->set.count == own->set.count && (at == piece->node || !tree_is_product(tree, at));
        task_spend(tree->task, 500);
        piece->is_mirrored |= is_wrapper && name_has_mirror(node->raw_name);
        if (!piece->part_number[0] && is_wrapper && node->part_number[0] &&
            has_part_number(tree->task, node))
            piece->part_number = node->part_number;
        if (!node->is_named || (piece->name && !is_wrapper))
            continue;
        if (!piece->name || (!is_settled && name_has_version(node->raw_name)))
            piece->name = node->name;
        else if (!piece->wrapper_name && strcmp(piece->name, node->name) != 0)
            piece->wrapper_name = node->name;
        is_settled |= name_has_version(node->raw_name) || name_kind(piece->name).is_subject ||
                      name_thread(piece->name).length > 0;
    }
}

void pieces_list(struct drafts *drafts) {
    const struct tree *tree = drafts->tree;
    const struct part_table *table = tree->table;
    uint32_t *outermost = task_unset_indices(tree->task, tree->root + 1);
    for (uint32_t i = 0; i < tree->root; i++) {
        outermost[i] = outermost[tree->nodes[i].parent];
        outermost[i] = outermost[i] == NO_INDEX && tree->nodes[i].is_whole ? i : outermost[i];
    }
    bool *uniform = find_uniform(tree),
         *listed = task_zeroed(tree->task, tree->root, sizeof *listed);
    for (uint32_t leaf = table->assembly_count; leaf < tree->root; leaf++) {
        if (!tree->nodes[leaf].set.count || listed[outermost[leaf]])
            continue;
        struct piece_draft piece = {outermost[leaf], .part_number = ""};
        listed[piece.node] = true;
        name_piece(tree, uniform, &piece);
        LIST_ADD(tree->task, drafts->pieces, piece);
    }
    pool_free(outermost);
    pool_free(uniform);
    pool_free(listed);
}

/* That of its part of most area. `known` is by original. */
static struct color color_of(const struct tree *tree, struct part_set set, struct color *known,
                             bool *is_known) {
    const struct part_table *table = tree->table;
    uint32_t largest = set.parts[0];
    double most = 0;
    for (uint32_t i = 0; set.count > 1 && i < set.count; i++) {
        double area = form_of(tree->forms, (struct part_set){table, &set.parts[i], 1}).surface.area;
        largest = area > 1.001 * most ? set.parts[i] : largest;
        most = fmax(most, area);
    }
    size_t original = (size_t)(table->placed[largest].original - table->placed);
    if (!is_known[original])
        known[original] = surface_color(tree->task, &table->placed[largest]);
    is_known[original] = true;
    return known[original];
}

static bool is_fastener(enum item_kind kind) {
    return kind != ITEM_PART && kind != ITEM_MAGNET;
}

static void describe(const struct tree *tree, struct piece_draft *piece) {
    piece->form = tree_form(tree, piece->node);
    piece->kind = piece->given.kind ? piece->given.kind->kind
                                    : hardware_kind(&piece->form, piece->name, tree->mm);
    if (is_fastener(piece->kind) && !piece->form.profile.is_turned)
        piece->form.profile =
            form_best_profile(tree->task, tree->nodes[piece->node].set, &piece->form);
    piece->size = size_text(tree->task, &piece->form, piece->kind,
                            piece->given.name ? piece->given.name->name : piece->name, tree->mm);
    /* Each of the nameless screws in `Screws` is better called by its size. */
    if (piece->name && piece->kind != ITEM_PART && !tree->nodes[piece->node].is_named &&
        name_is_only_a_kind(piece->name) && piece->name[strlen(piece->name) - 1] == 's')
        piece->name = NULL;
}

void pieces_describe(struct drafts *drafts) {
    const struct tree *tree = drafts->tree;
    struct color *colors = task_alloc(tree->task, tree->table->count, sizeof *colors);
    bool *is_known = task_zeroed(tree->task, tree->table->count, sizeof *is_known);
    for (size_t i = 0; i < drafts->pieces.count; i++) {
        struct piece_draft *piece = &drafts->pieces.items[i];
        describe(tree, piece);
        piece->color = color_or(tree->scene->items[tree_model(tree, piece->node)].spec->color,
                                color_of(tree, tree->nodes[piece->node].set, colors, is_known));
    }
    pool_free(colors);
    pool_free(is_known);
}
