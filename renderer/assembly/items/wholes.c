/*
 * No file says what is bought. A sub-assembly whose members do not touch is a folder, as is one of
 * alternatives, and one of nothing but hardware is a kit. For any other, the signs for and against
 * are added up. No name is enough by itself, and no sign against outweighs a circuit board or a
 * ball race.
 */
#include "renderer/assembly/items/wholes.h"

#include <stdlib.h>

#include "renderer/assembly/items/hardware/hardware.h"
#include "renderer/assembly/items/hardware/words.h"
#include "renderer/assembly/items/neighbours.h"
#include "renderer/base/sets.h"

enum { WEAK = 1, STRONG = 2, ENOUGH = 3, FEWEST_BALLS = 5, FEWEST_COMPONENTS = 5 };
/* Members touch if their bounds come within this share of the sub-assembly's radius. */
static const double TOUCHING = 0.03;
/* Millimetres: nobody handles a part of less than this cubed, which is not hardware; such parts
 * mark a thing of up to this radius as bought. */
static const double FINE_PART = 2.3, LARGEST_FINE_THING = 25;
/* Alternatives span this share of their sub-assembly each way. */
static const double SAME_PLACE = 0.85;
/* A bought thing fills this share of its box. */
static const double DENSE = 0.4;

/* Of the pieces that a node would come to, were it not whole. */
struct contents {
    uint32_t pieces, hardware;
    uint32_t plain;  /* washers and pins by their shape alone */
    uint32_t stock;  /* fasteners that a builder fits: named by size, or nuts and washers */
    uint32_t fitted; /* inserts, magnets and mounts, which are the builder's work */
    uint32_t fine, bought;
    uint32_t folders;
    double volume;
};

struct judge {
    struct tree *tree;
    struct contents *contents; /* by node: what it gives to its parent */
    const char *product;
    bool codes_tell;   /* false if the designer gives codes to everything */
    node_list members; /* of the sub-assembly in hand, without their wrappers */
};

static void add_contents(struct contents *sum, struct contents more) {
    *sum = (struct contents){
        sum->pieces + more.pieces, sum->hardware + more.hardware, sum->plain + more.plain,
        sum->stock + more.stock,   sum->fitted + more.fitted,     sum->fine + more.fine,
        sum->bought + more.bought, sum->folders + more.folders,   sum->volume + more.volume};
}

static const char *own_name(const struct tree *tree, uint32_t node) {
    bool has_siblings = tree->nodes[tree->nodes[node].parent].child_count > 1;
    return has_siblings && !tree_has_own_name(tree, node) ? NULL : tree_name(tree, node);
}

static struct contents contents_of_leaf(const struct tree *tree, uint32_t node) {
    const char *name = own_name(tree, node);
    struct form form = tree_form(tree, node);
    enum item_kind kind = hardware_kind(&form, name, tree->mm);
    name = name ? name : "";
    /* By shape alone, the race of a bearing is a washer and the pin of a switch is a pin. */
    bool is_said = kind != ITEM_PART && name_kind(name).kind == kind;
    bool is_hardware = is_said || kind == ITEM_SCREW || kind == ITEM_NUT || kind == ITEM_BEARING;
    double fine = fmin(FINE_PART / tree->mm, 0.1 * tree->table->radius),
           volume = form.surface.volume;
    return (struct contents){.pieces = 1,
                             .hardware = is_hardware,
                             .plain = !is_hardware && (kind == ITEM_WASHER || kind == ITEM_PIN),
                             .stock = (kind == ITEM_SCREW && name_thread(name).length > 0) ||
                                      kind == ITEM_NUT || (is_said && kind == ITEM_WASHER),
                             .fitted = (is_said && (kind == ITEM_INSERT || kind == ITEM_MAGNET)) ||
                                       name_is_of_mount(name),
                             .fine = !is_hardware && kind != ITEM_WASHER && volume > 0 &&
                                     volume < fine * fine * fine,
                             .bought = name_is_of_bought_thing(name),
                             .volume = volume};
}

static void join_members(void *sets, uint32_t first, uint32_t second) {
    sets_join(sets, first, second);
}

/* A board may have a few components that float. */
static bool hold_together(const struct judge *judge, uint32_t node) {
    const struct tree *tree = judge->tree;
    uint32_t count = judge->members.count, largest = 0;
    uint32_t *sets = sets_create(tree->task, count),
             *sizes = task_zeroed(tree->task, count, sizeof *sizes);
    visit_neighbours(tree, &judge->members, TOUCHING * bounds_radius(&tree->nodes[node].bounds),
                     join_members, sets);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t size = ++sizes[sets_find(sets, i)];
        largest = size > largest ? size : largest;
    }
    pool_free(sets);
    pool_free(sizes);
    return largest >= count - count / 8;
}

/* Each member is about as large as the whole, and has its centre: they are alternatives. */
static bool fill_one_place(const struct judge *judge, uint32_t node) {
    const struct tree *tree = judge->tree;
    const struct bounds *whole = &tree->nodes[node].bounds;
    for (size_t i = 0; i < judge->members.count; i++) {
        const struct bounds *own = &tree->nodes[judge->members.items[i]].bounds;
        for (int axis = 0; axis < 3; axis++)
            if (own->max[axis] - own->min[axis] <
                SAME_PLACE * (whole->max[axis] - whole->min[axis]))
                return false;
    }
    struct point centre = tree_form(tree, judge->members.items[0]).surface.centre;
    for (size_t i = 1; i < judge->members.count; i++)
        if (point_distance(centre, tree_form(tree, judge->members.items[i]).surface.centre) >
            (1 - SAME_PLACE) * bounds_radius(whole))
            return false;
    return true;
}

static double radius_of(const struct judge *judge, size_t member) {
    return bounds_radius(&judge->tree->nodes[judge->members.items[member]].bounds);
}

/* A thin plate that carries the rest, which are many and small unless a name says `PCB`. */
static bool is_board(const struct judge *judge, const char *name, struct contents sum) {
    const struct tree *tree = judge->tree;
    size_t largest = 0, small = 0, large = 0;
    for (size_t i = 0; i < judge->members.count; i++)
        largest = radius_of(judge, i) > radius_of(judge, largest) ? i : largest;
    for (size_t i = 0; i < judge->members.count; i++) {
        uint32_t member = judge->members.items[i];
        small += radius_of(judge, i) * tree->mm < 5 &&
                 radius_of(judge, i) < 0.25 * radius_of(judge, largest) &&
                 !judge->contents[member].hardware &&
                 !(tree_is_leaf(tree, member) && tree_form(tree, member).profile.is_plain);
        large += radius_of(judge, i) > 0.9 * radius_of(judge, largest);
    }
    uint32_t plate = judge->members.items[largest];
    const char *plate_name = own_name(tree, plate);
    bool is_said = (name && name_is_of_board(name)) || (plate_name && name_is_of_board(plate_name));
    if (!is_said && (small < FEWEST_COMPONENTS || large > 1))
        return false;
    struct form form = tree_form(tree, plate);
    double thickness = form.surface.sides[2] * tree->mm;
    return thickness > 0.3 && thickness < 2.6 &&
           form.surface.sides[1] > 4 * form.surface.sides[2] &&
           (small >= FEWEST_COMPONENTS || (!sum.stock && !sum.fitted));
}

/* Rings that lie one in another, as in a fitting; and with balls or rollers round them, a bearing.
 */
static int sign_of_rings(const struct judge *judge, uint32_t node, struct contents sum) {
    const struct tree *tree = judge->tree;
    if (sum.hardware || sum.pieces != judge->members.count)
        return 0;
    struct profile all = tree_form(tree, node).profile;
    double diameter = fmax(all.hardware.diameter, all.hardware.head_diameter), lengths = 0;
    if (!all.is_turned || all.hardware.length > 2 * diameter)
        return 0;
    uint32_t balls = 0, ball = 0, rings = 0;
    for (size_t i = 0; i < judge->members.count; i++) {
        uint32_t member = judge->members.items[i];
        struct form form = tree_form(tree, member);
        double off = point_length(
            point_cross(point_sub(form.surface.centre, all.hardware.head), all.hardware.direction));
        if (off < 0.05 * diameter) {
            lengths += form.profile.hardware.length;
            rings++;
        } else if (form.surface.is_symmetric && off + form.surface.sides[2] / 2 < diameter / 2 &&
                   (!balls || tree->nodes[member].signature == ball)) {
            ball = tree->nodes[member].signature;
            balls++;
        } else {
            return 0;
        }
    }
    if (balls)
        return balls >= FEWEST_BALLS && rings >= 2 && all.hardware.bore > 0 ? ENOUGH + STRONG : 0;
    return lengths > 1.2 * all.hardware.length
               ? diameter * tree->mm <= LARGEST_FINE_THING ? STRONG : WEAK
               : 0;
}

/* It fills its box, or is one solid of revolution, or all but one member are details. */
static bool is_dense(const struct judge *judge, uint32_t node, struct contents sum) {
    for (size_t i = 0; i < judge->members.count; i++)
        if (judge->contents[judge->members.items[i]].volume > 0.97 * sum.volume)
            return true;
    struct form form = tree_form(judge->tree, node);
    if (form.profile.is_turned && form.profile.is_solid && !sum.hardware)
        return true;
    return sum.volume >
           DENSE * form.surface.sides[0] * form.surface.sides[1] * form.surface.sides[2];
}

/* A designer names the parts that they make, and a supplier gives codes or no names at all. */
static int sign_of_member_names(const struct judge *judge, const char *name) {
    size_t coded = 0, nameless_leaves = 0, nameless = 0, count = judge->members.count;
    for (size_t i = 0; i < count; i++) {
        uint32_t member = judge->members.items[i];
        const char *own = own_name(judge->tree, member);
        coded += own && judge->codes_tell && name_has_code(own) && !judge->contents[member].stock &&
                 names_common_start(own, judge->product) < 5;
        nameless += !own;
        /* A bare number, such as a gear's count of teeth, was typed by someone. */
        nameless_leaves += !own && tree_is_leaf(judge->tree, member) &&
                           !name_is_number(judge->tree->nodes[member].name);
    }
    return name && nameless_leaves == count     ? STRONG
           : 3 * (coded + nameless) > 2 * count ? WEAK
                                                : 0;
}

static int sign_of_name(const struct judge *judge, const char *name, struct contents sum) {
    if (!name)
        return 0;
    bool has_code = judge->codes_tell && name_has_code(name), holds_another = false;
    /* `Z motor` may be a motor with its pulley, but the parts of a motor may be named after it. */
    for (size_t i = 0; i < judge->members.count; i++)
        holds_another |= judge->contents[judge->members.items[i]].bought &&
                         !tree_is_leaf(judge->tree, judge->members.items[i]);
    if (name_is_of_bought_thing(name))
        return STRONG + (has_code - holds_another) * WEAK;
    return (has_code + name_may_be_of_bought_thing(name) - name_is_of_built_thing(name) -
            (sum.bought > 0) - (names_common_start(name, judge->product) >= 5)) *
           WEAK;
}

static bool is_bought(const struct judge *judge, uint32_t node, struct contents sum,
                      bool is_repeated) {
    const struct tree *tree = judge->tree;
    const char *name = tree_name(tree, node);
    if (is_board(judge, name, sum))
        return true;
    bool is_small = bounds_radius(&tree->nodes[node].bounds) * tree->mm <= LARGEST_FINE_THING;
    int score = sign_of_name(judge, name, sum) + sign_of_member_names(judge, name) +
                sign_of_rings(judge, node, sum) +
                (is_small && 3 * sum.fine >= sum.pieces ? sum.fine > 1 ? STRONG : WEAK : 0) +
                is_repeated * WEAK - (sum.stock > 0) * WEAK - (sum.folders > 0) * WEAK -
                (sum.fitted > 0) * STRONG;
    return score >= ENOUGH || (score + WEAK >= ENOUGH && is_dense(judge, node, sum));
}

/* Records what it gives its parent if it is not whole. */
static bool judge_assembly(struct judge *judge, uint32_t node, bool is_repeated) {
    const struct tree *tree = judge->tree;
    struct contents sum = {0};
    bool all_alike = true;
    judge->members.count = 0;
    FOR_EACH_CHILD(child, tree, node) {
        uint32_t member = child;
        while (tree->nodes[member].child_count == 1)
            member = tree->nodes[member].first_child;
        LIST_ADD(tree->task, judge->members, member);
        add_contents(&sum, judge->contents[member]);
        all_alike &=
            tree->nodes[member].signature == tree->nodes[judge->members.items[0]].signature;
    }
    bool is_folder = all_alike || (sum.hardware && sum.hardware + sum.plain == sum.pieces) ||
                     !hold_together(judge, node) || (fill_one_place(judge, node) && sum.volume > 0);
    judge->contents[node] = sum;
    judge->contents[node].folders += is_folder;
    return !is_folder && is_bought(judge, node, sum, is_repeated);
}

static void make_whole(struct judge *judge, uint32_t node) {
    const char *name = tree_name(judge->tree, node);
    struct form form = tree_form(judge->tree, node);
    judge->tree->nodes[node].is_whole = true;
    judge->contents[node] = (struct contents){
        1, hardware_kind(&form, name, judge->tree->mm) != ITEM_PART,
        .bought = name && name_is_of_bought_thing(name), .volume = judge->contents[node].volume};
}

/* Whether some of the product's own members have a plain name. */
static bool do_codes_tell(const struct tree *tree) {
    uint32_t top = tree->root, plain = 0;
    while (tree->nodes[top].child_count == 1)
        top = tree->nodes[top].first_child;
    FOR_EACH_CHILD(child, tree, top)
    plain += !name_has_code(tree->nodes[child].name) &&
             name_thread(tree->nodes[child].name).diameter == 0;
    return plain > tree->nodes[top].child_count / 10;
}

struct candidate {
    uint32_t part_count, signature, node;
};

static int compare_candidates(const void *left, const void *right) {
    const struct candidate *a = left, *b = right;
    if (a->part_count != b->part_count)
        return a->part_count < b->part_count ? -1 : 1;
    if (a->signature != b->signature)
        return a->signature < b->signature ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

void wholes_guess(struct tree *tree) {
    struct task *task = tree->task;
    struct candidate *all = task_alloc(task, tree->table->assembly_count, sizeof *all);
    uint32_t count = 0;
    for (uint32_t i = 0; i < tree->table->assembly_count; i++)
        if (tree->nodes[i].child_count > 1 && !tree_is_product(tree, i))
            all[count++] =
                (struct candidate){tree->nodes[i].set.count, tree->nodes[i].signature, i};
    /* Members come before what holds them, and copies come together. */
    qsort(all, count, sizeof *all, compare_candidates);
    struct judge judge = {tree, task_zeroed(task, tree->root, sizeof *judge.contents),
                          .product = tree_product_name(tree), .codes_tell = do_codes_tell(tree)};
    for (uint32_t i = tree->table->assembly_count; count && i < tree->root; i++)
        if (tree->nodes[i].set.count)
            judge.contents[i] = contents_of_leaf(tree, i);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && all[end].signature == all[first].signature &&
               all[end].part_count == all[first].part_count)
            end++;
        bool is_whole = false;
        for (uint32_t i = first; i < end; i++)
            is_whole |= judge_assembly(&judge, all[i].node, end - first > 1);
        for (uint32_t i = first; is_whole && i < end; i++)
            make_whole(&judge, all[i].node);
    }
    pool_free(all);
    pool_free(judge.contents);
}
