/*
 * Decides which shells are one-sided. A file's word is taken, unless the shell is wound against
 * itself or inside out: most such models are simply wrong, and would be drawn in part or not at
 * all. One that faces inwards round another is meant to, as a room or a toon model's outline is.
 */
#include "renderer/prepare/repair/builder.h"

struct shell_sides {
    uint32_t single, backed; /* faces */
    bool forced;
    double area;
    struct vec3 low, high;
};

bool face_is_single_sided(const struct mesh_builder *builder, uint32_t face) {
    const struct scene_item *item = &builder->item;
    uint32_t material = builder->mesh.groups[builder->face_groups[face]].material;
    if (item->spec->sides != SIDES_AUTO)
        return item->spec->sides == SIDES_FRONT;
    /* A cut shows a model's inside, which nobody wound or closed to be seen. */
    return builder->plane_count == 0 && material < item->model->material_count &&
           item->model->materials[material].single_sided;
}

static bool gather_sides(const struct mesh_builder *builder, struct shell_sides *all) {
    bool any = false;
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        struct shell_sides *sides = &all[builder->face_shells[face]];
        sides->single += face_is_single_sided(builder, face);
        sides->backed += builder->backed[face];
        sides->forced = builder->item.spec->sides == SIDES_FRONT;
        any |= sides->single || sides->backed;
    }
    return any;
}

static void measure_shells(const struct mesh_builder *builder, struct shell_sides *all) {
    for (uint32_t shell = 0; shell < builder->mesh.shell_count; shell++) {
        all[shell].low = (struct vec3){2, 2, 2};
        all[shell].high = (struct vec3){-2, -2, -2};
    }
    for (uint32_t edge = 0; edge < 3 * builder->mesh.face_count; edge++) {
        struct shell_sides *sides = &all[builder->face_shells[edge / 3]];
        sides->low = lesser3(sides->low, corner_position(builder, edge));
        sides->high = greater3(sides->high, corner_position(builder, edge));
        sides->area += edge % 3 ? 0 : length3(face_cross(builder, edge / 3)) / 2;
    }
}

static bool faces_inwards(const struct shell_sides *sides, double volume) {
    return volume < -PREPARE.flat_volume * pow(sides->area, 1.5);
}

static bool bounds_hold(const struct shell_sides *outer, const struct shell_sides *inner) {
    float slack = PREPARE.enclosure_slack * length3(sub3(outer->high, outer->low));
    struct vec3 excess = greater3(sub3(outer->low, inner->low), sub3(inner->high, outer->high));
    return greater(excess.x, greater(excess.y, excess.z)) < slack;
}

static bool encloses_another(const struct mesh_builder *builder, const struct shell_sides *all,
                             const double *volumes, uint32_t shell) {
    uint32_t count = builder->mesh.shell_count;
    /* Nearest in the file first: a shell's outline is written next to it. */
    for (uint32_t i = 1; i < count && i <= PREPARE.most_shells_compared; i++) {
        uint32_t other = (i % 2 ? shell + count - (i + 1) / 2 : shell + i / 2) % count;
        if (!faces_inwards(&all[other], volumes[other]) && bounds_hold(&all[shell], &all[other]))
            return true;
        task_spend(builder->task, 20);
    }
    return false;
}

void choose_sides(struct mesh_builder *builder, const double *signed_volumes) {
    struct mesh *mesh = &builder->mesh;
    struct shell_sides *all = task_zeroed(builder->task, mesh->shell_count, sizeof *all);
    bool any = gather_sides(builder, all);
    if (any)
        measure_shells(builder, all);
    for (uint32_t i = 0; any && i < mesh->shell_count; i++) {
        struct shell *shell = &mesh->shells[i];
        bool inward = faces_inwards(&all[i], signed_volumes[i]);
        shell->backed = !shell->miswound && 3 * all[i].backed > shell->face_count;
        shell->one_sided =
            shell->backed ||
            (all[i].single && !shell->miswound &&
             (!inward || all[i].forced || encloses_another(builder, all, signed_volumes, i)));
        shell->inward = shell->one_sided && inward;
    }
    pool_free(all);
}
