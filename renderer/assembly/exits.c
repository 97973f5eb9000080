#include "renderer/assembly/exits.h"

#include <string.h>

#include "renderer/assembly/tuning.h"

void remainder_assign(struct remainder *rest, const struct part_group *group, uint32_t number) {
    for (size_t i = 0; i < group->parts.count; i++)
        rest->group_of[group->parts.items[i]] = number;
}

/* What obstructs a group along one axis, indexed by the sense of its motion. */
struct obstacles {
    double blocked[2], grazed[2], contact[2];
};

static struct obstacles find_obstacles(struct remainder *rest, const struct part_group *group,
                                       uint32_t axis) {
    struct obstacles found = {0};
    for (size_t i = 0; i < group->parts.count; i++) {
        struct relations relations = blocking_relations(rest->graph, group->parts.items[i], axis);
        for (const struct relation *r = relations.items; r < relations.items + relations.count; r++)
            for (int sense = 0; sense < 2 && rest->group_of[r->other] != NO_INDEX; sense++) {
                found.blocked[sense] = greater(found.blocked[sense], r->blocked[sense]);
                found.grazed[sense] = greater(found.grazed[sense], r->grazed[sense]);
                found.contact[sense] += r->contact[sense];
            }
        blocking_spend(rest->graph, 4 + relations.count);
    }
    return found;
}

/* Parts that head outwards and towards the viewer stay in sight. */
static double direction_cost(const struct remainder *rest, const struct part_group *group,
                             struct point direction) {
    struct point outwards = point_unit(point_sub(bounds_middle(&group->bounds), rest->centre));
    return figure_tuning.inward_cost * (1 - point_dot(direction, outwards)) / 2 +
           figure_tuning.away_cost * (1 - point_dot(direction, rest->to_viewer)) / 2;
}

/* Among blocked exits the cost still counts, so that a threaded screw leaves along its axis. */
bool exit_is_better(struct exit a, struct exit b) {
    if ((a.blocked > 0) != (b.blocked > 0))
        return b.blocked > 0;
    return (a.blocked > 0 ? a.blocked * (1 + a.cost) : a.cost) <
           (b.blocked > 0 ? b.blocked * (1 + b.cost) : b.cost);
}

/* A bit for each of a part's axes that a screw or a pin of another group runs along. */
static unsigned find_fastened_axes(const struct remainder *rest, const struct blocking_part *part,
                                   uint32_t group) {
    unsigned axes = part->in_bore;
    for (size_t i = 0; !part->in_bore && i < part->touching.count; i++) {
        const struct blocking_part *other = &rest->graph->parts[part->touching.items[i]];
        for (int k = 0; other->in_bore && rest->group_of[part->touching.items[i]] != group &&
                        k < part->axis_count;
             k++)
            axes |= (unsigned)(other->axes[0] == part->axes[k]) << k;
    }
    return axes;
}

/* The number, 2 × axis + sense, of the exit that lifts a part off what it rests on; else -1. */
static int find_lift(const struct remainder *rest, const struct blocking_part *part,
                     const struct obstacles *found) {
    for (int i = 0; i < 2 * part->axis_count; i++) {
        struct point direction =
            heading_direction(rest->graph, (struct heading){part->axes[i / 2], i % 2});
        if (point_dot(direction, rest->up) > figure_tuning.same_axis_cosine &&
            found[i / 2].contact[!(i % 2)] > 0)
            return i;
    }
    return -1;
}

struct exit exit_find(struct remainder *rest, const struct part_group *group) {
    const struct blocking_part *lead = &rest->graph->parts[group->largest];
    struct obstacles found[MAX_PART_AXES] = {0};
    uint32_t number = rest->group_of[group->largest];
    double largest_contact = 0;
    remainder_assign(rest, group, NO_INDEX); /* so that it does not block itself */
    for (int i = 0; i < lead->axis_count; i++) {
        found[i] = find_obstacles(rest, group, lead->axes[i]);
        if (i == 0 || !lead->in_bore)
            largest_contact = fmax(largest_contact, fmax(found[i].contact[0], found[i].contact[1]));
    }
    remainder_assign(rest, group, number);

    struct exit best = {.blocked = INFINITY};
    unsigned fastened = find_fastened_axes(rest, lead, number);
    int lift = fastened ? -1 : find_lift(rest, lead, found);
    for (int i = 0; i < 2 * lead->axis_count; i++) {
        const struct obstacles *met = &found[i / 2];
        int sense = i % 2;
        struct exit exit = {{lead->axes[i / 2], sense}, .blocked = met->blocked[sense]};
        exit.cost = direction_cost(rest, group, heading_direction(rest->graph, exit.heading)) +
                    figure_tuning.size_cost * bounds_radius(&group->bounds) +
                    figure_tuning.graze_cost * fmin(sqrt(met->grazed[sense]) * 5, 1);
        if (lift >= 0 && i != lift)
            exit.cost += figure_tuning.gravity_cost;
        if (fastened && !(fastened >> i / 2 & 1))
            exit.cost += figure_tuning.across_fasteners_cost;
        if (lead->in_bore && i >= 2)
            exit.cost += figure_tuning.off_axis_cost;
        else if (largest_contact > 0 && i != lift)
            exit.cost += figure_tuning.slide_cost * (1 - met->contact[!sense] / largest_contact);
        best = exit_is_better(exit, best) ? exit : best;
    }
    return best;
}

/* Hopcroft and Tarjan's search for articulation points. Returns the least depth that it reaches. */
static uint32_t search_cut_vertices(struct remainder *rest, uint32_t number, uint32_t depth,
                                    uint32_t *depths, bool *is_cut_vertex) {
    const struct part_group *group = &rest->groups.items[number];
    uint32_t least = depths[number] = depth;
    for (size_t i = 0; i < group->parts.count; i++) {
        const struct blocking_part *part = &rest->graph->parts[group->parts.items[i]];
        for (size_t k = 0; k < part->touching.count; k++) {
            uint32_t other = rest->group_of[part->touching.items[k]];
            if (other == NO_INDEX)
                continue;
            uint32_t reached = depths[other];
            if (reached == NO_INDEX) {
                reached = search_cut_vertices(rest, other, depth + 1, depths, is_cut_vertex);
                is_cut_vertex[number] |= reached >= depth;
            }
            least = reached < least ? reached : least;
        }
        blocking_spend(rest->graph, 1 + part->touching.count);
    }
    return least;
}

bool *exits_find_cut_vertices(struct remainder *rest) {
    bool *is_cut_vertex = task_zeroed(rest->graph->task, rest->groups.count, sizeof *is_cut_vertex);
    uint32_t *depths = task_unset_indices(rest->graph->task, rest->groups.count);
    search_cut_vertices(rest, rest->group_of[rest->base], 0, depths, is_cut_vertex);
    pool_free(depths);
    return is_cut_vertex;
}

/* Marks all that a group would push along. SIZE_MAX if that is the base, or more than `most`. */
static size_t mark_pushed(struct remainder *rest, uint32_t first, struct heading heading,
                          size_t most, uint32_t *queue, bool *marks) {
    size_t count = 0;
    memset(marks, 0, rest->groups.count);
    marks[queue[count++] = first] = true;
    for (size_t next = 0; next < count; next++) {
        const struct part_group *group = &rest->groups.items[queue[next]];
        for (size_t i = 0; i < group->parts.count; i++) {
            if (marks[rest->group_of[rest->base]] || count > most)
                return SIZE_MAX;
            struct relations all =
                blocking_relations(rest->graph, group->parts.items[i], heading.axis);
            for (const struct relation *r = all.items; r < all.items + all.count; r++) {
                uint32_t other = rest->group_of[r->other];
                if (other != NO_INDEX && !marks[other] && r->blocked[heading.sense] > 0)
                    marks[queue[count++] = other] = true;
            }
            blocking_spend(rest->graph, 8 + all.count);
        }
    }
    return count;
}

bool *exit_find_shared(struct remainder *rest, struct exit *exit) {
    struct task *task = rest->graph->task;
    size_t count = rest->groups.count, fewest = count;
    uint32_t *queue = task_alloc(task, count, sizeof *queue);
    bool *marks = task_alloc(task, count, 1), *best = NULL;
    for (uint32_t first = 0; first < count && !blocking_exhausted(rest->graph); first++) {
        const struct part_group *group = &rest->groups.items[first];
        const struct blocking_part *lead = &rest->graph->parts[group->largest];
        for (int i = 0; i < 2 * (lead->in_bore ? 1 : lead->axis_count); i++) {
            struct heading heading = {lead->axes[i / 2], i % 2};
            size_t pushed = mark_pushed(rest, first, heading, fewest, queue, marks);
            double cost = direction_cost(rest, group, heading_direction(rest->graph, heading));
            if (pushed > fewest || (best && pushed == fewest && cost >= exit->cost))
                continue;
            fewest = pushed;
            *exit = (struct exit){heading, 0, cost};
            best = memcpy(best ? best : task_alloc(task, count, 1), marks, count);
        }
    }
    pool_free(queue);
    pool_free(marks);
    return best;
}
