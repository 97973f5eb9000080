/* The job's `figure.items`, which overrule the guesses. A rule that cannot hold fails the task. */
#ifndef INKPOT_ASSEMBLY_ITEMS_RULES_H
#define INKPOT_ASSEMBLY_ITEMS_RULES_H

#include "renderer/assembly/items/drafts.h"

struct matched_rules {
    struct item_rules rules;
    bool **matches; /* by rule, then by node; NULL for a rule with no `parts` */
};

struct matched_rules rules_match(const struct tree *tree, struct item_rules rules);

/* By part: whether a rule makes it a piece by itself. */
bool *rules_keep_apart(const struct tree *tree, const struct matched_rules *matched);

/* Corrects `is_whole`, and names the sub-assemblies that rules open. */
void rules_set_wholes(struct tree *tree, const struct matched_rules *matched);

/* Sets each piece's `given`. */
void rules_give(struct drafts *drafts, const struct matched_rules *matched);

/* Passes that on to the pieces' items, and adds the items that are not modelled. */
void rules_give_items(struct drafts *drafts, struct item_rules rules);

#endif
