#include "renderer/manual/step_scene.h"

enum { CELLS_ACROSS = 400, SEAT_CELLS = 3, MOST_SEAT_STEPS = 2000, MOST_GHOSTS_ADDED = 8 };

/* Shares of a new piece: that must show, and that an earlier piece must hide to be made a ghost. */
static const float ENOUGH_SHOWN = 0.56f, WORTH_A_GHOST = 0.04f;

/* In a piece's widths: a way that passes this closely behind an edge is entering a hole. */
static const float MOUTH_DEPTH = 1.5f;

struct id_buffer step_scene_draw(const struct step_scene *scene, const struct camera *camera,
                                 float pitch) {
    const struct product *product = scene->product;
    const struct part_run onto = plan_onto(product->plan, scene->step, 0);
    group_list groups = {0};
    for (uint32_t i = 0; i < onto.count; i++)
        if (!scene->is_ghost[onto.parts[i]])
            place_parts(scene->task, product, (struct part_run){&onto.parts[i], 1},
                        (struct vec3){0}, NO_INDEX, &groups);
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        place_move(scene->task, product, &scene->moves[i], false, NO_INDEX, &groups);
    struct id_buffer buffer = id_buffer_create(scene->task, product->mesh, camera, pitch);
    id_buffer_draw(&buffer, groups.items, groups.count);
    pool_free(groups.items);
    return buffer;
}

static float pitch_for(const struct camera *camera) {
    return greater(sqrtf((float)camera->width * camera->height) / CELLS_ACROSS, 1);
}

/* Draws one move into `alone`. Adds the share of it that each part hides to `hidden`, if given. */
static float share_shown(const struct step_scene *scene, const struct id_buffer *all,
                         struct id_buffer *alone, uint32_t move, float *hidden) {
    group_list groups = {0};
    place_move(scene->task, scene->product, &scene->moves[move], false, NO_INDEX, &groups);
    id_buffer_clear(alone);
    id_buffer_draw(alone, groups.items, groups.count);
    pool_free(groups.items);
    uint32_t cells = 0, shown = 0;
    for (int pass = 0; pass < (hidden ? 2 : 1); pass++)
        for (int y = alone->used.y0; y < alone->used.y1; y++, task_spend(scene->task, alone->width))
            for (size_t x = alone->used.x0, row = (size_t)y * alone->width;
                 x < (size_t)alone->used.x1; x++) {
                bool is_own = alone->ids[row + x] != NO_INDEX,
                     shows = is_own && alone->depths[row + x] >= all->depths[row + x];
                cells += is_own && !pass;
                shown += shows && !pass;
                if (pass && is_own && !shows)
                    hidden[all->ids[row + x]] += 1.0f / cells;
            }
    return cells ? (float)shown / cells : 1;
}

float *step_scene_visibility(const struct step_scene *scene, const struct camera *camera) {
    struct id_buffer all = step_scene_draw(scene, camera, pitch_for(camera));
    struct id_buffer alone = id_buffer_create(scene->task, all.mesh, camera, all.pitch);
    float *shares = task_alloc(scene->task, scene->step->move_count, sizeof *shares);
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        shares[i] = share_shown(scene, &all, &alone, i, NULL);
    id_buffer_finish(&all);
    id_buffer_finish(&alone);
    return shares;
}

uint32_t best_of_kind(const struct step_scene *scene, const float *visibility, uint32_t move) {
    const uint32_t kind = move_kind(scene->product, &scene->moves[move]);
    uint32_t best = NO_INDEX;
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        if (move_kind(scene->product, &scene->moves[i]) == kind &&
            (best == NO_INDEX || visibility[i] > visibility[best] + 0.02f))
            best = i;
    task_spend(scene->task, scene->step->move_count);
    return best;
}

struct vec3 step_scene_seat(const struct step_scene *scene, const struct id_buffer *all,
                            const struct plan_move *move) {
    const struct product *product = scene->product;
    const struct vec3 seat = point_in_mesh(product, move->seat),
                      start = point_in_mesh(product, point_add(move->tip, move->offset));
    const struct item_piece *piece =
        move->piece == NO_INDEX ? NULL : &product->items->pieces[move->piece];
    if (move->leg_count != 1 || !piece || !piece->has_axis)
        return seat;
    const float width = fmax(piece->hardware.diameter, piece->hardware.head_diameter) /
                        product->mesh->radius * all->camera.scale;
    const int steps =
        clamp(length3(sub3(start, seat)) * all->camera.scale / all->pitch, 1, MOST_SEAT_STEPS);
    float cover = INFINITY;
    for (int i = 0; i <= steps; i++) {
        const struct vec3 at = mix3(seat, start, (float)i / steps),
                          pixel = camera_project(&all->camera, at);
        if (id_buffer_hider(all, pixel) == NO_INDEX)
            return cover < MOUTH_DEPTH * width + 3 * all->pitch ? at : seat;
        cover = all->depths[id_buffer_cell(all, pixel.x, pixel.y)] - pixel.z;
    }
    return seat;
}

/* The earlier part that hides the end of a move's arrow, unless the move is fitted to its piece. */
static uint32_t hider_of_seat(const struct step_scene *scene, const struct id_buffer *all,
                              const struct plan_move *move) {
    const uint32_t *pieces = scene->product->items->piece_of_part;
    const struct vec3 way = unit3(vector_in_mesh(scene->product, move->legs[0].direction));
    const struct vec3 end = add_scaled3(step_scene_seat(scene, all, move), way,
                                        SEAT_CELLS * all->pitch / all->camera.scale);
    const uint32_t hider = id_buffer_hider(all, camera_project(&all->camera, end));
    return hider == NO_INDEX || move->host == NO_INDEX || pieces[hider] == pieces[move->host]
               ? NO_INDEX
               : hider;
}

/* Equal pieces need not all show their seats. */
static void blame_hidden_seats(const struct step_scene *scene, const struct id_buffer *all,
                               float *hidden) {
    uint32_t hidden_count = 0, count = 0;
    for (int pass = 0; pass < 2; pass++)
        for (const struct plan_move *move = scene->moves;
             move < scene->moves + scene->step->move_count; move++) {
            const uint32_t hider = move->leg_count ? hider_of_seat(scene, all, move) : NO_INDEX;
            count += !pass && move->leg_count;
            hidden_count += !pass && hider != NO_INDEX;
            if (pass && hider != NO_INDEX && 2 * hidden_count > count)
                hidden[hider] += 1;
        }
}

/* The earlier part that hides most of the moves that show too little, and of seats; or NO_INDEX. */
static uint32_t worst_hider(const struct step_scene *scene, const struct camera *camera) {
    const struct part_run onto = plan_onto(scene->product->plan, scene->step, 0);
    struct id_buffer all = step_scene_draw(scene, camera, pitch_for(camera));
    struct id_buffer alone = id_buffer_create(scene->task, all.mesh, camera, all.pitch);
    float *hidden = task_zeroed(scene->task, scene->product->table->count, sizeof *hidden),
          most = WORTH_A_GHOST;
    for (uint32_t i = 0; i < scene->step->move_count; i++)
        if (share_shown(scene, &all, &alone, i, NULL) < ENOUGH_SHOWN)
            share_shown(scene, &all, &alone, i, hidden);
    blame_hidden_seats(scene, &all, hidden);
    uint32_t worst = NO_INDEX;
    for (const uint32_t *part = onto.parts; part < onto.parts + onto.count; part++) {
        worst = hidden[*part] > most ? *part : worst;
        most = greater(most, hidden[*part]);
    }
    id_buffer_finish(&all);
    id_buffer_finish(&alone);
    pool_free(hidden);
    return worst;
}

void step_scene_add_ghosts(const struct step_scene *scene, const struct camera *camera) {
    const struct item_table *items = scene->product->items;
    for (uint32_t added = 0, part;
         added < MOST_GHOSTS_ADDED && (part = worst_hider(scene, camera)) != NO_INDEX; added++) {
        const struct item_piece *piece = &items->pieces[items->piece_of_part[part]];
        for (uint32_t i = 0; i < piece->part_count; i++)
            scene->is_ghost[piece->parts[i]] = true;
    }
}
