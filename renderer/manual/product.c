#include "renderer/manual/product.h"

#include "renderer/base/math/noise.h"
#include "renderer/base/parallel.h"

void product_list_groups(struct task *task, struct product *product) {
    const struct mesh *mesh = product->mesh;
    uint32_t *starts = product->group_starts =
        task_zeroed(task, product->table->count + 2, sizeof *starts);
    product->groups = task_alloc(task, mesh->group_count, sizeof *product->groups);
    for (uint32_t i = 0; i < mesh->group_count; i++)
        starts[mesh->groups[i].scene_part + 2]++;
    for (uint32_t part = 0; part < product->table->count; part++)
        starts[part + 2] += starts[part + 1];
    for (uint32_t i = 0; i < mesh->group_count; i++)
        product->groups[starts[mesh->groups[i].scene_part + 1]++] = i;
}

static struct vec3 corner_of(const struct mesh *mesh, uint32_t face, int corner) {
    return mesh->positions[mesh->indices[3 * face + corner]];
}

static float area_of(const struct mesh *mesh, uint32_t face) {
    return length3(triangle_cross(corner_of(mesh, face, 0), corner_of(mesh, face, 1),
                                  corner_of(mesh, face, 2))) /
           2;
}

static struct vec3 random_point_on(const struct mesh *mesh, uint32_t face, uint32_t seed) {
    float along = sqrtf(random_at(seed, 0, 0) / 2 + 0.5f),
          across = random_at(seed, 1, 0) / 2 + 0.5f;
    return mix3(corner_of(mesh, face, 0),
                mix3(corner_of(mesh, face, 1), corner_of(mesh, face, 2), across), along);
}

/* One at each equal step of the running sum of the faces' areas. */
static void sample_part(struct task *task, void *context, uint32_t part) {
    const struct product *product = context;
    const struct mesh *mesh = product->mesh;
    struct surface_sample *samples = &product->samples[(size_t)part * SAMPLES_A_PART];
    double total = 0, passed = 0;
    for (uint32_t pass = 0, count = 0; pass < 2; pass++)
        for (uint32_t i = product->group_starts[part]; i < product->group_starts[part + 1]; i++) {
            const struct group *group = &mesh->groups[product->groups[i]];
            for (uint32_t face = group->first; face < group->first + group->count; face++) {
                *(pass ? &passed : &total) += area_of(mesh, face);
                for (; pass && count < SAMPLES_A_PART &&
                       (count + 0.5) * total < passed * SAMPLES_A_PART;
                     count++)
                    samples[count] = (struct surface_sample){
                        random_point_on(mesh, face, count),
                        scale3(mesh->planes[face].normal, total / SAMPLES_A_PART)};
            }
            task_spend(task, 10 * (uint64_t)group->count);
        }
}

void product_index(struct task *task, struct product *product) {
    product_list_groups(task, product);
    product->samples =
        task_zeroed(task, product->table->count, SAMPLES_A_PART * sizeof *product->samples);
    parallel_for(task, product->table->count, sample_part, product);
}

void place_parts(struct task *task, const struct product *product, struct part_run parts,
                 struct vec3 offset, uint32_t id, group_list *list) {
    for (const uint32_t *part = parts.parts; part < parts.parts + parts.count; part++)
        for (uint32_t i = product->group_starts[*part]; i < product->group_starts[*part + 1]; i++)
            LIST_ADD(
                task, *list,
                (struct placed_group){product->groups[i], id == NO_INDEX ? *part : id, offset});
}

struct box2 parts_box(struct task *task, const struct product *product, const struct camera *camera,
                      struct part_run parts) {
    group_list groups = {0};
    place_parts(task, product, parts, (struct vec3){0}, 0, &groups);
    struct box2 box = groups_box(task, product->mesh, camera, groups.items, groups.count);
    pool_free(groups.items);
    return box;
}

struct box2 box_backed_off(const struct product *product, const struct camera *camera,
                           const struct plan_move *move, struct box2 seated) {
    struct vec3 offset = camera_to_view(camera, vector_in_mesh(product, move->offset));
    struct vec2 shift = {offset.x * camera->scale, -offset.y * camera->scale};
    return (struct box2){add2(seated.low, shift), add2(seated.high, shift)};
}
