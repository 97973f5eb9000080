/* The scene's tree as the stage works on it: without what has no triangles, and with clean names.
 */
#ifndef INKPOT_ASSEMBLY_ITEMS_TREE_H
#define INKPOT_ASSEMBLY_ITEMS_TREE_H

#include "renderer/assembly/items/hardware/forms.h"

/* Numbered as selectors do: the sub-assemblies, then the parts. A last one holds all the rest. */
struct node {
    const char *raw_name, *name, *path, *part_number; /* the second is cleaned */
    bool is_named;                                    /* its name says something */
    uint32_t parent, first_child, next_sibling, child_count;
    /* All the parts under it; none if it is out of the tree. A leaf has several if it is a screw
     * in several solids. */
    struct part_set set;
    uint32_t signature; /* equal for nodes whose parts have the same shapes */
    struct bounds bounds;
    bool is_whole; /* it is one piece, unless it lies in another that is */
};

struct tree {
    struct task *task;
    const struct scene *scene;
    const struct part_table *table;
    struct node *nodes;
    uint32_t root;
    struct form_cache *forms;
    double mm; /* in a unit of the scene */
};

/* Each part is a leaf of its own, and no node has its children yet. */
struct tree tree_create(struct task *task, const struct scene *scene,
                        const struct part_table *table);
/* `leaders` gives, by part, the first of those that make one leaf with it. They are siblings. */
void tree_link(struct tree *tree, const uint32_t *leaders);

#define FOR_EACH_CHILD(child, tree, node)                                       \
    for (uint32_t child = (tree)->nodes[node].first_child; (child) != NO_INDEX; \
         (child) = (tree)->nodes[child].next_sibling) // NOLINT

static inline bool tree_is_leaf(const struct tree *tree, uint32_t node) {
    return node >= tree->table->assembly_count && node != tree->root;
}

/* It is the root, or has all that the root has. */
static inline bool tree_is_product(const struct tree *tree, uint32_t node) {
    return tree->nodes[node].set.count == tree->nodes[tree->root].set.count;
}

static inline struct form tree_form(const struct tree *tree, uint32_t node) {
    return form_of(tree->forms, tree->nodes[node].set);
}

/* The index, in the scene, of the model that has it. */
uint32_t tree_model(const struct tree *tree, uint32_t node);

/* Whether it says something that its parent's does not: a product's solids may have its name. */
bool tree_has_own_name(const struct tree *tree, uint32_t node);
/* The node's name, else that of the nearest ancestor that holds nothing else; else NULL. */
const char *tree_name(const struct tree *tree, uint32_t node);
/* "" if nothing names it. */
const char *tree_product_name(const struct tree *tree);

#endif
