/*
 * A pulley behind the housing drives the input pinion, which turns the first wheel; a second pinion
 * on that wheel's shaft turns the output wheel. Drawn in millimetres, with the shafts along z and
 * the middle one at the origin.
 */
#include "renderer/builtins/gearbox/gearbox.h"

#include "renderer/base/memory_budget.h"
#include "renderer/builtins/gearbox/parts.h"

/* Brings the model to about the size of the other built-ins. */
static const double units_a_millimetre = 0.01;

enum { FIRST_PINION = 17, FIRST_WHEEL = 42, SECOND_PINION = 16, SECOND_WHEEL = 41 };
static const double first_module = 2.5, second_module = 3, input_angle = 118 * M_PI / 180;

static const double base_top = -80, base_bottom = -90, foot_top = -72;
static const double housing_back = -46, housing_front = -22, pedestal_z = 36;
static const double bearing_radius = 16, journal = 8, foot_bolt = 3;

/* Where the foot of the housing or of a pedestal stands, with a bolt at each end. */
struct foot {
    const char *name;
    double x, z, half_length, half_width;
    double bolt_z; /* the housing's bolts stand in front of it, or they could not be drawn out */
};

struct layout {
    struct point input, middle, output; /* the shafts */
    struct foot feet[3];
};

static struct layout lay_out(void) {
    double first = first_module * (FIRST_PINION + FIRST_WHEEL) / 2;
    double second = second_module * (SECOND_PINION + SECOND_WHEEL) / 2;
    return (struct layout){
        .input = {first * cos(input_angle), first * sin(input_angle), 0},
        .output = {second, 0, 0},
        .feet = {{"housing", second / 2, -27.5, second / 2 + 76, 22.5, -13},
                 {"middle pedestal", 0, pedestal_z, 41, 12, pedestal_z},
                 {"output pedestal", second, pedestal_z, 41, 12, pedestal_z}},
    };
}

static void stand_at(struct solid_builder *builder, struct point origin, bool upright) {
    builder->origin = origin;
    builder->upright = upright;
}

/* End 0 or 1. */
static struct point foot_bolt_place(const struct foot *foot, int end) {
    return (struct point){foot->x + (2 * end - 1) * (foot->half_length - 9), foot_top,
                          foot->bolt_z};
}

static struct region foot_bolt_hole(struct sketch *sketch, const struct foot *foot, int end) {
    struct point place = foot_bolt_place(foot, end);
    return (struct region){.outline = outline_circle(sketch, place.x, -place.z, 1.1 * foot_bolt)};
}

/* Adds the foot to the current part, then its bolts as parts of their own. */
static void add_foot(struct solid_builder *builder, const struct foot *foot) {
    stand_at(builder, (struct point){0, 0, 0}, true);
    const struct region regions[] = {
        {.outline =
             outline_box(&builder->sketch, foot->x - foot->half_length, -foot->z - foot->half_width,
                         foot->x + foot->half_length, -foot->z + foot->half_width, 6),
         .bottom = base_top,
         .top = foot_top},
        foot_bolt_hole(&builder->sketch, foot, 0),
        foot_bolt_hole(&builder->sketch, foot, 1),
    };
    solid_extrude(builder, regions, COUNT_OF(regions));
    parts_gather(builder, "bolts");
    for (int end = 0; end < 2; end++) {
        stand_at(builder, foot_bolt_place(foot, end), true);
        part_bolt(builder, foot->name, end + 1, foot_bolt, foot_top - base_bottom - 1);
    }
}

static void add_base(struct solid_builder *builder, const struct layout *layout) {
    struct sketch *sketch = &builder->sketch;
    const double x0 = -84, x1 = 169.5, z0 = -58, z1 = 58;
    part_begin(builder, IRON, "base");
    stand_at(builder, (struct point){0, 0, 0}, true);
    struct region regions[MAX_REGIONS] = {
        {outline_box(sketch, x0, -z1, x1, -z0, 14), 0, base_bottom, base_top, 1.5, 0},
        /* A tray under the wheels catches their oil. */
        {outline_box(sketch, x0 + 14, -19, x1 - 14, 2, 8), 0, base_bottom, base_top - 5, 0, 3},
    };
    int count = 2;
    for (int i = 0; i < 6; i++)
        regions[count++] = foot_bolt_hole(sketch, &layout->feet[i / 2], i % 2);
    for (int i = 0; i < 2; i++) {
        double x = i ? x1 - 21 : x0 + 21;
        regions[count] = (struct region){
            outline_circle(sketch, x, -pedestal_z, 11), 0, base_bottom, base_top + 3, 0, 1.5};
        regions[count + 1] = (struct region){.outline = outline_circle(sketch, x, -pedestal_z, 5.5),
                                             .parent = count};
        count += 2;
    }
    solid_extrude(builder, regions, count);
}

/* A boss round a bearing, and its bore. Returns the new region count. */
static int add_boss(struct sketch *sketch, struct point shaft, struct region boss,
                    struct region *regions, int count) {
    boss.outline = outline_circle(sketch, shaft.x, shaft.y, bearing_radius + 3.5);
    regions[count] = boss;
    regions[count + 1] =
        (struct region){.outline = outline_circle(sketch, shaft.x, shaft.y,
                                                  sketch_clearance(sketch, bearing_radius)),
                        .parent = count};
    return count + 2;
}

/* In both faces of the housing's wall, which is its region 1. */
static struct region pocket(struct outline outline) {
    return (struct region){outline, 1, housing_back + 4, housing_back + 8, 0, 1.5};
}

/* Pockets that leave ribs round a shaft, except towards `angle`. */
static int add_pockets(struct sketch *sketch, struct point shaft, double angle,
                       struct region *regions, int count) {
    struct sector sector = {shaft.x, shaft.y, bearing_radius + 7, 50, 5, 4, 6};
    for (int i = 1; i < sector.count; i++)
        regions[count++] = pocket(outline_sector(sketch, &sector, angle + i * M_PI / 3));
    return count;
}

enum { COVER_BOLTS = 8 };
static const double wheel_room = 59, pinion_room = 29, rim = 13, cover_bolt = 2.4;

static struct point cover_bolt_place(const struct layout *layout, int index) {
    static const double degrees[COVER_BOLTS] = {90, 170, 190, 250, 290, 350, 55, 76};
    struct point shaft = index < 2 ? layout->input : index < 4 ? layout->middle : layout->output;
    double reach = (index < 2 ? pinion_room : wheel_room) + rim / 2,
           angle = degrees[index] * M_PI / 180;
    if (index == COVER_BOLTS - 1) /* on the straight stretch between the two */
        return point_scale(
            point_add(point_step(layout->input, (struct point){cos(angle), sin(angle), 0},
                                 pinion_room + rim / 2),
                      point_step(layout->output, (struct point){cos(angle), sin(angle), 0}, reach)),
            0.5);
    return point_step(shaft, (struct point){cos(angle), sin(angle), 0}, reach);
}

static void add_housing(struct solid_builder *builder, const struct layout *layout) {
    struct sketch *sketch = &builder->sketch;
    struct point input = layout->input, output = layout->output;
    const struct pulley inside[] = {
        {input.x, input.y, pinion_room}, {0, 0, wheel_room}, {output.x, 0, wheel_room}};
    const struct pulley outside[] = {{input.x, input.y, pinion_room + rim},
                                     {0, 0, wheel_room + rim},
                                     {-52, foot_top, 0},
                                     {output.x + 52, foot_top, 0},
                                     {output.x, 0, wheel_room + rim}};
    parts_gather(builder, "casing");
    part_begin(builder, PAINT, "housing");
    stand_at(builder, layout->middle, false);
    struct region regions[MAX_REGIONS] = {
        {outline_belt(sketch, outside, COUNT_OF(outside)), 0, housing_back, housing_front, 0, 0},
        {outline_belt(sketch, inside, COUNT_OF(inside)), 0, housing_back, housing_back + 12, 0, 2},
    };
    struct region boss = {.parent = 1, .bottom = housing_back - 6, .top = -30, .fillet = 1.5};
    int count = add_boss(sketch, layout->middle, boss, regions, 2);
    count = add_boss(sketch, output, boss, regions, count);
    boss.bottom = -66; /* long enough to carry the input shaft alone */
    count = add_boss(sketch, input, boss, regions, count);
    count = add_pockets(sketch, layout->middle, 0, regions, count);
    count = add_pockets(sketch, output, M_PI, regions, count);
    const struct pulley above_the_wheels[] = {{-2, 68.5, 6}, {42.75, 44, 5}, {58, 57.5, 4}};
    regions[count++] = pocket(outline_belt(sketch, above_the_wheels, COUNT_OF(above_the_wheels)));
    for (int i = 0; i < COVER_BOLTS; i++) {
        struct point place = cover_bolt_place(layout, i);
        regions[count++] =
            (struct region){.outline = outline_circle(sketch, place.x, place.y, 1.1 * cover_bolt)};
    }
    solid_extrude(builder, regions, count);
    add_foot(builder, &layout->feet[0]);

    for (int i = 0; i < COVER_BOLTS; i++) {
        stand_at(builder,
                 point_add(cover_bolt_place(layout, i), (struct point){0, 0, housing_front}),
                 false);
        part_bolt(builder, "cover", i + 1, cover_bolt, 16);
    }
}

static void add_pedestal(struct solid_builder *builder, const struct foot *foot) {
    struct sketch *sketch = &builder->sketch;
    static const double waist = 40;
    const struct pulley outside[] = {{0, 0, bearing_radius + 6.5},
                                     {-53, -42, -waist},
                                     {-24, foot_top, 0},
                                     {24, foot_top, 0},
                                     {53, -42, -waist}};
    const struct pulley window[] = {{0, -34, 5}, {0, -55, 8}};
    part_begin(builder, PAINT, "%s", foot->name);
    stand_at(builder, (struct point){foot->x, 0, foot->z}, false);
    struct region regions[MAX_REGIONS] = {
        {outline_belt(sketch, outside, COUNT_OF(outside)), 0, -4.5, 4.5, 0, 0},
        {.outline = outline_belt(sketch, window, COUNT_OF(window))},
    };
    struct region boss = {.bottom = -7, .top = 7, .fillet = 1.5};
    solid_extrude(builder, regions, add_boss(sketch, (struct point){0, 0, 0}, boss, regions, 2));
    add_foot(builder, foot);
}

static void add_pedestals(struct solid_builder *builder, const struct layout *layout) {
    parts_gather(builder, "middle support");
    add_pedestal(builder, &layout->feet[1]);
    parts_gather(builder, "output support");
    add_pedestal(builder, &layout->feet[2]);
}

static void add_input(struct solid_builder *builder, const struct layout *layout) {
    const struct seat seats[] = {{10.5, -30.5, -1, true}, {journal, -91, 4, false}};
    const struct gear pinion = {
        first_module, FIRST_PINION, input_angle + M_PI, -27, -7, {10.5, -28, -3, true}, 0, 0};
    stand_at(builder, layout->input, false);
    parts_gather(builder, "input stage");
    part_shaft(builder, "input shaft", seats, COUNT_OF(seats));
    part_gear(builder, "input pinion", STEEL, &pinion);
    part_key(builder, "input pinion key", (struct seat){10.5, -26, -1.5, true});
    parts_gather(builder, "casing");
    part_bearing(builder, "input bearing", bearing_radius, (struct seat){journal, -65, -31, false},
                 false);
    parts_gather(builder, NULL);
    part_pulley(builder, "pulley", 40, (struct seat){journal, -88, -68, false});
}

static const struct seat rear_bearing = {journal, -51, -31, false},
                         front_bearing = {journal, 34, 42, false};

/* Each wheel has a gap where its pinion has a tooth. */
static void add_middle(struct solid_builder *builder, const struct layout *layout) {
    const struct seat seats[] = {
        {14, -6, -4, false}, {11, -30.5, 33.5, true}, {journal, -53, 45, false}};
    const struct gear wheel = {first_module,
                               FIRST_WHEEL,
                               input_angle + M_PI / FIRST_WHEEL,
                               -25,
                               -9,
                               {11, -28, -6.1, true},
                               0,
                               7};
    const struct gear pinion = {
        second_module, SECOND_PINION, 0, -3.9, 20, {11, -3.9, 23, true}, 0, 0};
    stand_at(builder, layout->middle, false);
    parts_gather(builder, "middle stage");
    part_shaft(builder, "middle shaft", seats, COUNT_OF(seats));
    part_gear(builder, "middle wheel", BRONZE, &wheel);
    part_key(builder, "middle wheel key", (struct seat){11, -27, -7, true});
    part_gear(builder, "middle pinion", STEEL, &pinion);
    part_key(builder, "middle pinion key", (struct seat){11, -3, 26, true});
    parts_gather(builder, "casing");
    part_bearing(builder, "middle rear bearing", bearing_radius, rear_bearing, false);
    parts_gather(builder, "middle support");
    part_bearing(builder, "middle front bearing", bearing_radius, front_bearing, true);
}

static void add_output(struct solid_builder *builder, const struct layout *layout) {
    const struct seat seats[] = {{15, -10, -5, false},
                                 {12, -30.5, 33.5, true},
                                 {journal, -53, 48, false},
                                 {7, -53, 78, true}};
    const struct gear wheel = {second_module,
                               SECOND_WHEEL,
                               M_PI + M_PI / SECOND_WHEEL,
                               -2,
                               18,
                               {12, -4.9, 23, true},
                               5,
                               0};
    stand_at(builder, layout->output, false);
    parts_gather(builder, "output stage");
    part_shaft(builder, "output shaft", seats, COUNT_OF(seats));
    part_gear(builder, "output wheel", BRASS, &wheel);
    part_key(builder, "output wheel key", (struct seat){12, -4, 26, true});
    parts_gather(builder, NULL);
    part_key(builder, "output key", (struct seat){7, 52, 75, true});
    parts_gather(builder, "casing");
    part_bearing(builder, "output rear bearing", bearing_radius, rear_bearing, false);
    parts_gather(builder, "output support");
    part_bearing(builder, "output front bearing", bearing_radius, front_bearing, true);
}

static void centre_and_scale(struct model *model) {
    for (int axis = 0; axis < 3; axis++) {
        float *values = model->positions + axis, low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < model->vertex_count; i++) {
            low = fminf(low, values[3 * i]);
            high = fmaxf(high, values[3 * i]);
        }
        for (size_t i = 0; i < model->vertex_count; i++)
            values[3 * i] = (values[3 * i] - (low + high) / 2) * units_a_millimetre;
    }
}

/* Within these tolerances the parts keep clear of each other and the model builds in a moment. */
static struct sketch sketch_for(struct fineness fineness) {
    const double finest = 0.002, coarsest = 0.2, coarsest_step = M_PI / 6;
    if (fineness.segments > 0)
        return (struct sketch){.tolerance = coarsest,
                               .finest = finest,
                               .largest_step = fmin(M_PI / 2 / fineness.segments, coarsest_step)};
    double tolerance = fmin(fmax(fineness.tolerance / units_a_millimetre, finest), coarsest);
    return (struct sketch){.tolerance = tolerance, .finest = finest, .largest_step = coarsest_step};
}

static bool assemble(struct solid_builder *builder, const struct limits *limits,
                     struct error *error) {
    static void (*const stages[])(struct solid_builder *, const struct layout *) = {
        add_base, add_housing, add_pedestals, add_input, add_middle, add_output};
    if (!builder->model || !parts_prepare(builder->model))
        return error_no_memory(error);
    struct layout layout = lay_out();
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        stages[i](builder, &layout);
        if (builder->sketch.failed)
            return error_no_memory(error);
        if (!limits_check_triangles(limits, builder->model->triangle_count, error) ||
            !limits_check_time(limits, error))
            return false;
    }
    centre_and_scale(builder->model);

    builder->model->exact_normals = true;
    return true;
}

struct model *gearbox_create(struct fineness fineness, const struct limits *limits,
                             struct error *error) {
    struct solid_builder builder = {.sketch = sketch_for(fineness),
                                    .model = model_create("builtin")};
    if (builder.model)
        builder.model->unit = 1 / units_a_millimetre;
    bool assembled = assemble(&builder, limits, error);
    sketch_finish(&builder.sketch);
    if (assembled)
        return builder.model;
    model_destroy(builder.model);
    return NULL;
}
