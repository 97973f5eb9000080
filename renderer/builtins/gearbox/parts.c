#include "renderer/builtins/gearbox/parts.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Half a key lies in the shaft and half in the hub. */
static const double key_width = 5, key_depth = 2, key_play = 0.02;

bool parts_prepare(struct model *model) {
    static const struct {
        const char *name;
        struct color color;
    } finishes[FINISH_COUNT] = {
        [PAINT] = {"paint", {0.33f, 0.56f, 0.63f, 1}},
        [IRON] = {"iron", {0.44f, 0.49f, 0.55f, 1}},
        [STEEL] = {"steel", {0.80f, 0.82f, 0.85f, 1}},
        [BRASS] = {"brass", {0.93f, 0.74f, 0.33f, 1}},
        [BRONZE] = {"bronze", {0.84f, 0.55f, 0.33f, 1}},
        [BLACK_OXIDE] = {"black oxide", {0.42f, 0.43f, 0.47f, 1}},
        [RED_PAINT] = {"red paint", {0.80f, 0.30f, 0.24f, 1}},
    };
    model->materials = calloc(FINISH_COUNT, sizeof *model->materials);
    model->parts = calloc(MAX_PARTS, sizeof *model->parts);
    model->assemblies = calloc(MAX_ASSEMBLIES, sizeof *model->assemblies);
    if (!model->materials || !model->parts || !model->assemblies)
        return false;
    for (; model->material_count < FINISH_COUNT; model->material_count++) {
        struct material *material = &model->materials[model->material_count];
        *material = material_plain(finishes[model->material_count].name);
        material->color = finishes[model->material_count].color;
    }
    return true;
}

void parts_gather(struct solid_builder *builder, const char *assembly) {
    struct model *model = builder->model;
    uint32_t index = 0;
    while (assembly && index < model->assembly_count &&
           strcmp(model->assemblies[index].name, assembly) != 0)
        index++;
    if (assembly && index == model->assembly_count)
        snprintf(model->assemblies[model->assembly_count++].name, NAME_SIZE, "%s", assembly);
    builder->assembly = assembly ? index + 1 : 0;
}

void part_begin(struct solid_builder *builder, enum finish finish, const char *format, ...) {
    va_list arguments;
    builder->model->parts[builder->model->part_count].parent = builder->assembly;
    va_start(arguments, format);
    vsnprintf(builder->model->parts[builder->model->part_count++].name, NAME_SIZE, format,
              arguments);
    va_end(arguments);
    builder->material = finish;
    builder->sketch.count = 0; /* earlier parts' outlines are done with */
}

static struct pulley sector_corner(const struct sector *sector, double reach, double angle,
                                   int side) {
    angle += side * (M_PI / sector->count - asin((sector->rib / 2 + sector->corner) / reach));
    return (struct pulley){sector->x + reach * cos(angle), sector->y + reach * sin(angle),
                           sector->corner};
}

struct outline outline_sector(struct sketch *sketch, const struct sector *sector, double angle) {
    /* Offset the corner circles slightly: tangents between circles that touch are degenerate. */
    double near = sector->inner + sector->corner + 0.01,
           far = sector->outer - sector->corner + 0.01;
    const struct pulley pulleys[] = {
        sector_corner(sector, near, angle, -1), sector_corner(sector, far, angle, -1),
        {sector->x, sector->y, sector->outer},  sector_corner(sector, far, angle, 1),
        sector_corner(sector, near, angle, 1),  {sector->x, sector->y, -sector->inner},
    };
    return outline_belt(sketch, pulleys, COUNT_OF(pulleys));
}

static struct outline bore(struct sketch *sketch, struct seat seat) {
    double radius = sketch_clearance(sketch, seat.radius);
    return seat.keyed ? outline_keyed(sketch, radius, key_width, seat.radius + key_depth)
                      : outline_circle(sketch, 0, 0, radius);
}

/* A wheel is thinner between its rim and its hub, and lightened there. Returns the region count. */
static int add_web(struct sketch *sketch, const struct gear *gear, double hub,
                   struct region *regions) {
    double rim = gear->module * (gear->teeth / 2.0 - 3.25),
           recess = 0.3 * (gear->top - gear->bottom);
    int count = 1;
    regions[count++] = (struct region){
        outline_circle(sketch, 0, 0, rim), 0, gear->bottom + recess, gear->top - recess, 0, 1.5};
    struct sector between_spokes = {0, 0, hub + 4, rim - 3.5, 8, 4, gear->spokes};
    for (int i = 0; i < gear->spokes + gear->holes; i++) {
        double angle = 2 * M_PI * (i + 0.1) / (gear->spokes + gear->holes), reach = (hub + rim) / 2;
        struct outline opening = gear->spokes
                                     ? outline_sector(sketch, &between_spokes, angle)
                                     : outline_circle(sketch, reach * cos(angle),
                                                      reach * sin(angle), (rim - hub) / 2 - 3.5);
        regions[count++] = (struct region){.outline = opening, .parent = 1};
    }
    return count;
}

void part_gear(struct solid_builder *builder, const char *name, enum finish finish,
               const struct gear *gear) {
    struct sketch *sketch = &builder->sketch;
    part_begin(builder, finish, "%s", name);
    bool is_wheel = gear->spokes + gear->holes > 0;
    double hub = gear->hub.radius + (is_wheel ? 7 : 4.5);
    struct region regions[MAX_REGIONS] = {
        {.outline = outline_gear(sketch, gear->module, gear->teeth, gear->phase),
         .bottom = gear->bottom,
         .top = gear->top}};
    int count = is_wheel ? add_web(sketch, gear, hub, regions) : 1;
    regions[count] = (struct region){outline_circle(sketch, 0, 0, hub),
                                     is_wheel,
                                     gear->hub.bottom,
                                     gear->hub.top,
                                     0,
                                     is_wheel ? 1.5 : 0};
    regions[count + 1] = (struct region){.outline = bore(sketch, gear->hub), .parent = count};
    solid_extrude(builder, regions, count + 2);
}

void part_shaft(struct solid_builder *builder, const char *name, const struct seat *seats,
                int count) {
    part_begin(builder, STEEL, "%s", name);
    struct region regions[MAX_REGIONS];
    for (int i = 0; i < count; i++) {
        double radius = seats[i].radius;
        struct outline outline =
            seats[i].keyed ? outline_keyed(&builder->sketch, radius, key_width, radius - key_depth)
                           : outline_circle(&builder->sketch, 0, 0, radius);
        regions[i] = (struct region){outline,      i > 0 ? i - 1 : 0,        seats[i].bottom,
                                     seats[i].top, seats[i].keyed ? 0 : 0.8, 0};
    }
    solid_extrude(builder, regions, count);
}

void part_key(struct solid_builder *builder, const char *name, struct seat seat) {
    part_begin(builder, BLACK_OXIDE, "%s", name);
    double half_width = key_width / 2 - key_play, half_height = key_depth - key_play;
    builder->upright = true;
    struct region key = {.outline = outline_box(&builder->sketch, -half_width, -seat.top,
                                                half_width, -seat.bottom, 0.9 * half_width),
                         .bottom = seat.radius - half_height,
                         .top = seat.radius + half_height};
    solid_extrude(builder, &key, 1);
    builder->upright = false;
}

static void turn_belt(struct solid_builder *builder, const struct pulley *section, size_t count) {
    solid_turn(builder, outline_belt(&builder->sketch, section, count));
}

void part_pulley(struct solid_builder *builder, const char *name, double radius, struct seat hub) {
    part_begin(builder, RED_PAINT, "%s", name);
    double inner = sketch_clearance(&builder->sketch, hub.radius), boss = hub.radius + 6;
    double r = radius, rim = r - 10, z = (hub.bottom + hub.top) / 2;
    const struct pulley section[] = {
        {inner, hub.bottom, 0}, {boss, hub.bottom, 0},   {boss + 2, z - 4.5, -2},
        {rim - 2, z - 4.5, -2}, {rim, z - 7.5, 0},       {r, z - 7.5, 0},
        {r, z - 5, 0},          {r - 7, z - 2, 0},       {r - 7, z + 2, 0},
        {r, z + 5, 0},          {r, z + 7.5, 0},         {rim, z + 7.5, 0},
        {rim - 2, z + 4.5, -2}, {boss + 2, z + 4.5, -2}, {boss, hub.top, 0},
        {inner, hub.top, 0},
    };
    turn_belt(builder, section, COUNT_OF(section));
}

/* A ring between the radii `back` and `face`, with the balls' groove in that face. */
static void add_race(struct solid_builder *builder, struct seat seat, double back, double face,
                     struct pulley ball) {
    struct sketch *sketch = &builder->sketch;
    const struct point straight = {0, 0, 0};
    double groove = sketch_clearance(sketch, ball.radius) + 2 * sketch->tolerance;
    double half = acos(fabs(face - ball.x) / groove), facing = face > back ? 0 : M_PI;
    double start = face > back ? seat.bottom : seat.top, end = seat.bottom + seat.top - start;
    size_t first = sketch->count;
    sketch_add(sketch, (struct point){back, start, 0}, straight, straight);
    sketch_add(sketch, (struct point){face, start, 0}, straight, straight);
    sketch_arc(sketch, (struct pulley){ball.x, ball.y, -groove}, facing + half, facing - half);
    sketch_add(sketch, (struct point){face, end, 0}, straight, straight);
    sketch_add(sketch, (struct point){back, end, 0}, straight, straight);
    solid_turn(builder, sketch_close(sketch, first));
}

static void add_balls(struct solid_builder *builder, struct pulley ball) {
    struct point centre = builder->origin;
    size_t first = builder->sketch.count;
    sketch_arc(&builder->sketch, (struct pulley){0, ball.y, ball.radius}, -M_PI / 2, M_PI / 2);
    struct outline half_disc = sketch_close(&builder->sketch, first);
    int count = (int)(M_PI * ball.x / (1.15 * ball.radius));
    for (int i = 0; i < count; i++) {
        double angle = 2 * M_PI * i / count;
        builder->origin = point_step(centre, (struct point){sin(angle), cos(angle), 0}, ball.x);
        solid_turn(builder, half_disc);
    }
    builder->origin = centre;
}

void part_bearing(struct solid_builder *builder, const char *name, double radius, struct seat seat,
                  bool open) {
    part_begin(builder, STEEL, "%s", name);
    double inner = sketch_clearance(&builder->sketch, seat.radius), width = radius - seat.radius;
    double low = seat.radius + 0.26 * width, high = radius - 0.26 * width;
    if (open) {
        struct pulley ball = {(low + high) / 2, (seat.bottom + seat.top) / 2, 0.32 * width};
        add_race(builder, seat, inner, low, ball);
        add_race(builder, seat, radius, high, ball);
        add_balls(builder, ball);
        return;
    }
    double z0 = seat.bottom, z1 = seat.top;
    const struct pulley section[] = {
        {inner, z0, 0},    {low, z0, 0},     {low, z0 + 1, 0}, {high, z0 + 1, 0},
        {high, z0, 0},     {radius, z0, 0},  {radius, z1, 0},  {high, z1, 0},
        {high, z1 - 1, 0}, {low, z1 - 1, 0}, {low, z1, 0},     {inner, z1, 0},
    };
    turn_belt(builder, section, COUNT_OF(section));
}

void part_bolt(struct solid_builder *builder, const char *name, int number, double radius,
               double depth) {
    double thickness = 0.4 * radius;
    part_begin(builder, STEEL, "%s bolt %d", name, number);
    solid_turn(builder,
               outline_box(&builder->sketch, 1.1 * radius, 0, 2.25 * radius, thickness, 0));

    struct point origin = builder->origin;
    *(builder->upright ? &builder->origin.y : &builder->origin.z) += thickness;
    builder->material = BLACK_OXIDE;
    solid_bolt(builder, radius, depth + thickness);
    builder->origin = origin;
}
