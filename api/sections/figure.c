#include "api/sections/figure.h"

#include <strings.h>

#include "api/parse/tree.h"

static const struct place figure_place = {NULL, "figure", 0};

static const struct option *figure_option(void) {
    return option_find(&job_option, "figure");
}

static const struct option *member_option(const char *key) {
    return option_find(figure_option(), key);
}

static const struct option *move_option(void) {
    return option_find(member_option("explode"), "move");
}

bool figure_read_group(struct selector_store *store, const struct option *group, json_t *tidy,
                       void *fields, const struct place *place) {
    return tree_reset(group, fields, store->error) &&
           tree_apply(group, tidy, fields, place, store->error) &&
           selector_read_members(store, group, tidy, fields, place);
}

static bool read_cut(struct selector_store *store, json_t *tidy, struct cut_spec *cut,
                     const struct place *place) {
    if (!figure_read_group(store, member_option("section"), tidy, cut, place))
        return false;
    bool has_normal = !isnan(cut->normal[0]), has_point = !isnan(cut->point[0]);
    return has_normal == has_point ||
           place_invalid(AT_KEY(place, has_normal ? "normal" : "point"), store->error,
                         "needs \"%s\" beside it to make a plane; or give \"axis\" and \"at\".",
                         has_normal ? "point" : "normal");
}

bool figure_read_cuts(struct selector_store *store, json_t *tidy, struct cut_spec cuts[MAX_CUTS],
                      int *count, const struct place *parent) {
    const struct place *place = AT_KEY(parent, "section");
    json_t *list = json_object_get(tidy, "section");
    *count = (int)tree_list_size(list);
    for (int i = 0; i < *count; i++)
        if (!read_cut(store, tree_list_item(list, i), &cuts[i], AT_ITEM(place, list, i)))
            return false;
    return true;
}

static bool read_explode(struct selector_store *store, json_t *tidy, struct figure_spec *figure) {
    const struct place *place = AT_KEY(AT_KEY(&figure_place, "explode"), "move");
    struct explode_spec *explode = &figure->explode;
    json_t *map = json_object_get(tidy, "move"), *item;
    explode->move_count = json_object_size(map);
    figure->explodes |= tidy && !json_object_get(tidy, "enabled");
    figure->explodes &= explode->amount > 0 || explode->move_count > 0;
    struct move_spec *next =
        arena_take(store->arena, explode->move_count, sizeof *next, store->error);
    if (!(explode->moves = next))
        return false;
    const char *name;
    json_object_foreach (map, name, item) {
        if (!figure_read_group(store, move_option(), item, next, AT_KEY(place, name)) ||
            !selector_read_one(store, name, &next->parts, AT_KEY(place, name)))
            return false;
        next++;
    }
    return true;
}

static bool read_steps(struct selector_store *store, json_t *list, struct figure_spec *figure) {
    const struct place *place = AT_KEY(&figure_place, "steps");
    figure->step_count = json_array_size(list);
    figure->has_steps = figure->step_count > 0 || json_is_true(list);
    struct selector *steps =
        arena_take(store->arena, figure->step_count, sizeof *steps, store->error);
    if (!(figure->steps = steps))
        return false;
    for (size_t i = 0; i < figure->step_count; i++) {
        if (!selector_read(store, json_array_get(list, i), &steps[i], AT_INDEX(place, i)))
            return false;
        if (steps[i].count == 0)
            return place_invalid(AT_INDEX(place, i), store->error,
                                 "names no part; each step, counted from 0, adds at least one.");
    }
    return true;
}

static bool read_label(struct selector_store *store, json_t *tidy, struct label_spec *label,
                       const struct place *place) {
    const char *text = json_string_value(json_object_get(tidy, "text"));
    if (!figure_read_group(store, member_option("labels"), tidy, label, place))
        return false;
    if (!text)
        return place_invalid(place, store->error, "has no \"text\"; give what it is to say.");
    if (label->part.count == 0 && isnan(label->point[0]))
        return place_invalid(place, store->error, "has neither \"part\" nor \"point\"; give one.");
    label->text = arena_copy_text(store->arena, text, store->error);
    return label->text;
}

bool figure_read_labels(struct selector_store *store, json_t *tidy, const struct label_spec **field,
                        size_t *count, const struct place *parent) {
    const struct place *place = AT_KEY(parent, "labels");
    json_t *list = json_object_get(tidy, "labels");
    *count = tree_list_size(list);
    struct label_spec *labels = arena_take(store->arena, *count, sizeof *labels, store->error);
    if (!(*field = labels))
        return false;
    for (size_t i = 0; i < *count; i++)
        if (!read_label(store, tree_list_item(list, i), &labels[i], AT_ITEM(place, list, i)))
            return false;
    return true;
}

static bool read_rule(struct selector_store *store, json_t *tidy, struct item_rule *rule,
                      const struct place *place) {
    const char *name = json_string_value(json_object_get(tidy, "name"));
    if (!figure_read_group(store, member_option("items"), tidy, rule, place))
        return false;
    if (rule->parts.count == 0 && !name)
        return place_invalid(place, store->error,
                             "has neither \"parts\" nor \"name\"; select its pieces, or name an "
                             "item that is not modelled.");
    if (rule->parts.count == 0 && rule->whole != CHOICE_AUTO)
        return place_invalid(AT_KEY(place, "whole"), store->error, "needs \"parts\" beside it.");
    return !name || (rule->name = arena_copy_text(store->arena, name, store->error));
}

/* Against the rules before it. Rules may share a name, which makes their pieces one item. */
static bool check_rule(const struct item_rule *rules, size_t index, const struct place *place,
                       struct error *error) {
    const struct item_rule *rule = &rules[index];
    for (size_t i = 0; i < index; i++) {
        if (rule->number && rules[i].number == rule->number)
            return place_invalid(
                AT_KEY(place, "number"), error,
                "is %d, which rule %zu, counted from 0, has claimed; give each number once.",
                rule->number, i);
        if (rule->name && rules[i].name && strcasecmp(rule->name, rules[i].name) == 0 &&
            !(rule->parts.count && rules[i].parts.count))
            return place_invalid(AT_KEY(place, "name"), error,
                                 "is also that of rule %zu, counted from 0; an item that is not "
                                 "modelled needs a name of its own.",
                                 i);
    }
    return true;
}

static bool read_rules(struct selector_store *store, json_t *list, struct figure_spec *figure) {
    const struct place *place = AT_KEY(&figure_place, "items");
    size_t count = tree_list_size(list);
    struct item_rule *rules = arena_take(store->arena, count, sizeof *rules, store->error);
    figure->items = (struct item_rules){rules, .count = count};
    for (size_t i = 0; rules && i < count; i++)
        if (!read_rule(store, tree_list_item(list, i), &rules[i], AT_ITEM(place, list, i)) ||
            !check_rule(rules, i, AT_ITEM(place, list, i), store->error))
            return false;
    return rules;
}

bool figure_read(struct selector_store *store, json_t *tidy, struct figure_spec *figure) {
    return figure_read_group(store, figure_option(), tidy, figure, &figure_place) &&
           figure_read_cuts(store, tidy, figure->cuts, &figure->cut_count, &figure_place) &&
           read_explode(store, json_object_get(tidy, "explode"), figure) &&
           read_steps(store, json_object_get(tidy, "steps"), figure) &&
           read_rules(store, json_object_get(tidy, "items"), figure) &&
           figure_read_labels(store, tidy, &figure->labels, &figure->label_count, &figure_place);
}

static json_t *write_rules(struct item_rules rules) {
    json_t *list = json_array();
    for (size_t i = 0; i < rules.count; i++) {
        json_t *rule = tree_write(member_option("items"), &rules.each[i]);
        list = value_append(list, rules.each[i].name
                                      ? tree_with(rule, "name", value_from_text(rules.each[i].name))
                                      : rule);
    }
    return list;
}

json_t *figure_write(const struct figure_spec *figure) {
    json_t *cuts = json_array(), *moves = json_object(), *labels = json_array();
    json_t *steps = figure->step_count ? json_array() : json_boolean(figure->has_steps);
    for (int i = 0; i < figure->cut_count; i++)
        cuts = value_append(cuts, tree_write(member_option("section"), &figure->cuts[i]));
    for (size_t i = 0; i < figure->explode.move_count; i++) {
        const struct move_spec *move = &figure->explode.moves[i];
        moves = tree_with(moves, move->parts.patterns[0], tree_write(move_option(), move));
    }
    for (size_t i = 0; i < figure->step_count; i++)
        steps = value_append(steps, value_from_selector(&figure->steps[i]));
    for (size_t i = 0; i < figure->label_count; i++) {
        json_t *label = tree_write(member_option("labels"), &figure->labels[i]);
        labels =
            value_append(labels, tree_with(label, "text", value_from_text(figure->labels[i].text)));
    }
    json_t *tree = tree_write(figure_option(), figure);
    json_t *explode = tree_with(json_incref(json_object_get(tree, "explode")), "move", moves);
    tree = tree_with(tree_with(tree, "explode", explode), "section", cuts);
    tree = tree_with(tree, "items", write_rules(figure->items));
    return tree_with(tree_with(tree, "steps", steps), "labels", labels);
}
