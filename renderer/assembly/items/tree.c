#include "renderer/assembly/items/tree.h"

#include <string.h>

#include "renderer/assembly/items/hardware/words.h"
#include "renderer/base/math/noise.h"
#include "renderer/figure/parts/names.h"

static struct node node_of(const struct tree *tree, struct scene_assembly source) {
    const char *name = name_cleaned(tree->task, source.name);
    task_spend(tree->task, 2000);
    return (struct node){source.name,
                         name,
                         source.path,
                         source.part_number,
                         !name_says_nothing(name),
                         source.parent == NO_INDEX ? tree->root : source.parent,
                         NO_INDEX,
                         NO_INDEX,
                         .set = {.table = tree->table},
                         .bounds = EMPTY_BOUNDS};
}

struct tree tree_create(struct task *task, const struct scene *scene,
                        const struct part_table *table) {
    uint32_t root = table->assembly_count + table->count;
    struct tree tree = {task,  scene,
                        table, task_alloc(task, root + 1, sizeof *tree.nodes),
                        root,  task_zeroed(task, 1, sizeof *tree.forms),
                        1};
    tree.forms->task = task;
    for (uint32_t i = 0; i < table->assembly_count; i++)
        tree.nodes[i] = node_of(&tree, table->assemblies[i]);
    uint32_t *parts = task_alloc(task, table->count, sizeof *parts);
    for (uint32_t i = 0; i < table->count; i++) {
        const struct scene_part *part = &table->parts[parts[i] = i];
        struct node *node = &tree.nodes[table->assembly_count + i];
        *node = node_of(&tree, (struct scene_assembly){part->name, part->path, part->parent,
                                                       part->part_number});
        node->set = (struct part_set){table, &parts[i], part->triangle_count > 0};
        node->signature = hash_numbers(part->shape, 1, 1);
        node->bounds = part->bounds;
        node->is_whole = true;
    }
    tree.nodes[root] = node_of(&tree, (struct scene_assembly){"", "", NO_INDEX, ""});
    return tree;
}

static void include(struct node *whole, const struct node *part) {
    whole->set.count += part->set.count;
    whole->signature += part->signature;
    bounds_merge(&whole->bounds, &part->bounds);
}

/* Gives each node a run of one array, within its parent's. */
static void list_parts(struct tree *tree, const uint32_t *leaders) {
    const struct part_table *table = tree->table;
    uint32_t *parts = task_alloc(tree->task, table->count, sizeof *parts);
    uint32_t *filled = task_zeroed(tree->task, tree->root + 1, sizeof *filled);
    tree->nodes[tree->root].set.parts = parts;
    for (struct node *node = tree->nodes; node < tree->nodes + tree->root; node++) {
        node->set.parts = tree->nodes[node->parent].set.parts + filled[node->parent];
        filled[node->parent] += node->set.count;
    }
    for (uint32_t part = 0; part < table->count; part++) {
        uint32_t leaf = table->assembly_count + leaders[part];
        if (table->parts[part].triangle_count)
            parts[tree->nodes[leaf].set.parts - parts + filled[leaf]++] = part;
    }
    pool_free(filled);
}

void tree_link(struct tree *tree, const uint32_t *leaders) {
    struct node *leaves = tree->nodes + tree->table->assembly_count;
    for (uint32_t part = 0; part < tree->table->count; part++)
        if (leaders[part] != part) {
            include(&leaves[leaders[part]], &leaves[part]);
            leaves[part].set.count = 0;
        }
    for (uint32_t i = tree->root; i-- > 0;) {
        struct node *node = &tree->nodes[i], *parent = &tree->nodes[node->parent];
        if (node->set.count == 0)
            continue;
        include(parent, node);
        node->next_sibling = parent->first_child;
        parent->first_child = i;
        parent->child_count++;
    }
    list_parts(tree, leaders);
}

uint32_t tree_model(const struct tree *tree, uint32_t node) {
    uint32_t model = 0, part = tree->nodes[node].set.parts[0];
    for (; part >= model_part_count(tree->scene->items[model].model); model++)
        part -= model_part_count(tree->scene->items[model].model);
    return model;
}

bool tree_has_own_name(const struct tree *tree, uint32_t node) {
    const struct node *own = &tree->nodes[node];
    return own->is_named && strcmp(own->name, tree->nodes[own->parent].name) != 0;
}

const char *tree_name(const struct tree *tree, uint32_t node) {
    for (; node != tree->root; node = tree->nodes[node].parent) {
        task_spend(tree->task, 4);
        if (tree->nodes[node].is_named)
            return tree->nodes[node].name;
        if (tree->nodes[tree->nodes[node].parent].child_count > 1)
            break;
    }
    return NULL;
}

const char *tree_product_name(const struct tree *tree) {
    for (uint32_t node = tree->root; tree->nodes[node].child_count == 1;)
        if (tree->nodes[node = tree->nodes[node].first_child].is_named)
            return tree->nodes[node].name;
    return "";
}
