/* The products of a STEP file and of the files that it names: what each holds, and where. */
#ifndef INKPOT_IMPORT_STEP_PRODUCTS_H
#define INKPOT_IMPORT_STEP_PRODUCTS_H

#include "renderer/geometry/model.h"
#include "renderer/import/step/bodies.h"
#include "renderer/import/step/styles.h"

struct step_source {
    struct step_document document;
    struct step_styles styles;
    const char *text;
    struct step_product *top; /* it uses the file's roots; NULL until they have been read */
    struct entity_marks *marks;
};

/* One body of a product. */
struct step_item {
    uint32_t body; /* among the tree's */
    uint32_t representation;
    bool is_solid, is_hidden;
    bool
        may_be_datum; /* if it is curves, they are drawn only for a product that has nothing else */
};

struct step_use {
    struct step_product *product;
    struct affine placement;
    uint32_t entity; /* an occurrence or a mapped item in its assembly's file, or NO_ENTITY */
    bool is_hidden;  /* set when the tree is meshed */
};

struct step_product {
    struct step_source *source;
    uint32_t number; /* its place among the tree's, which is after all that it uses */
    char name[NAME_SIZE], part_number[NAME_SIZE];
    uint32_t color;
    LIST(struct step_item) items;
    LIST(struct step_use) uses;
    uint32_t height; /* 1 if it has no uses; 0 while it is being read */
    bool is_used, is_hidden;
    bool is_elsewhere; /* it only stands for a file that did not come */
};

struct step_tree {
    /* The text of a file that another names; its `data` is NULL if it did not come. */
    struct cad_text (*find_file)(struct task *task, void *context, const char *name);
    void *context;

    LIST(struct step_source *) sources;
    LIST(struct step_product *) products;
    LIST(struct step_body) bodies;
    LIST(uint32_t) representations; /* of each body */
    size_t fault_count;
    uint64_t steps; /* taken so far, as shared lists could make a small file endless */
};

/* Gives the top of the tree. Fails the task for a loop or an absurd size. */
struct step_product *step_tree_read(struct task *task, struct step_tree *tree,
                                    struct cad_text text);

/* The text of an entity's attribute, or none for what exporters write in place of a name. */
void step_name(struct task *task, const struct step_source *source, uint32_t entity,
               uint32_t attribute, char name[NAME_SIZE]);

#endif
