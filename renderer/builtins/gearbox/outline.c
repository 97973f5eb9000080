#include "renderer/builtins/gearbox/outline.h"

#include <stdlib.h>

static const struct point straight = {0, 0, 0};

void sketch_finish(struct sketch *sketch) {
    free(sketch->points);
}

/* A chord that turns by `step` strays radius × step² / 8 from its arc. */
static double step_for(const struct sketch *sketch, double radius) {
    double step = fmin(sqrt(8 * sketch->tolerance / radius), sketch->largest_step);
    return fmax(step, fmin(sqrt(8 * sketch->finest / radius), M_PI / 18));
}

static int chords_for(const struct sketch *sketch, double radius, double turn) {
    return fmax(ceil(fabs(turn) / step_for(sketch, fabs(radius)) - 1e-6), 1);
}

double sketch_clearance(const struct sketch *sketch, double shaft_radius) {
    return 1.001 * shaft_radius / cos(step_for(sketch, shaft_radius) / 2);
}

void sketch_add(struct sketch *sketch, struct point at, struct point before, struct point after) {
    if (sketch->count == sketch->capacity) {
        size_t capacity = 2 * sketch->capacity + 1024;
        struct outline_point *grown = reallocarray(sketch->points, capacity, sizeof *grown);
        if (!grown) {
            sketch->failed = true;
            return;
        }
        sketch->points = grown;
        sketch->capacity = capacity;
    }
    sketch->points[sketch->count++] = (struct outline_point){at, before, after};
}

/* Exactly zero across an axis, so that a turned half circle closes at its poles. */
static struct point heading(double angle) {
    double x = cos(angle), y = sin(angle);
    return (struct point){fabs(x) < 1e-12 ? 0 : x, fabs(y) < 1e-12 ? 0 : y, 0};
}

static struct point on_pulley(struct pulley circle, struct point normal) {
    return point_step((struct point){circle.x, circle.y, 0}, normal, circle.radius);
}

void sketch_arc(struct sketch *sketch, struct pulley circle, double from, double to) {
    int chords = chords_for(sketch, circle.radius, to - from);
    for (int i = 0; i <= chords; i++) {
        struct point normal = heading(from + (to - from) * i / chords);
        sketch_add(sketch, on_pulley(circle, normal), i == 0 ? straight : normal,
                   i == chords ? straight : normal);
    }
}

struct outline sketch_close(struct sketch *sketch, size_t first) {
    struct outline outline = {first, sketch->failed ? 0 : sketch->count - first};
    for (size_t i = 0; i < outline.count; i++) {
        struct outline_point *from = &sketch->points[first + i];
        struct outline_point *to = &sketch->points[first + (i + 1) % outline.count];
        struct point along = point_unit(point_sub(to->at, from->at));
        struct point normal = {along.y, -along.x, 0};
        if (point_length(from->after) == 0)
            from->after = normal;
        if (point_length(to->before) == 0)
            to->before = normal;
    }
    return outline;
}

static void add_corner(struct sketch *sketch, double x, double y) {
    sketch_add(sketch, (struct point){x, y, 0}, straight, straight);
}

struct outline outline_circle(struct sketch *sketch, double x, double y, double radius) {
    size_t first = sketch->count;
    int chords = 4 * chords_for(sketch, radius, M_PI / 2);
    for (int i = 0; i < chords; i++) {
        struct point normal = heading(2 * M_PI * i / chords);
        sketch_add(sketch, on_pulley((struct pulley){x, y, radius}, normal), normal, normal);
    }
    return sketch_close(sketch, first);
}

/* The direction of the belt's normal on its straight run between two pulleys. */
static double run_normal(struct pulley from, struct pulley to) {
    double x = to.x - from.x, y = to.y - from.y;
    return atan2(y, x) - acos((from.radius - to.radius) / hypot(x, y));
}

struct outline outline_belt(struct sketch *sketch, const struct pulley *pulleys, size_t count) {
    size_t first = sketch->count;
    for (size_t i = 0; i < count; i++) {
        struct pulley pulley = pulleys[i];
        if (pulley.radius == 0) {
            add_corner(sketch, pulley.x, pulley.y);
            continue;
        }
        double from = run_normal(pulleys[(i + count - 1) % count], pulley);
        double turn = remainder(run_normal(pulley, pulleys[(i + 1) % count]) - from, 2 * M_PI);
        if (turn * pulley.radius < 0)
            turn += copysign(2 * M_PI, pulley.radius);
        sketch_arc(sketch, pulley, from, from + turn);
    }
    return sketch_close(sketch, first);
}

struct outline outline_box(struct sketch *sketch, double x0, double y0, double x1, double y1,
                           double corner_radius) {
    double r = corner_radius;
    const struct pulley corners[] = {
        {x0 + r, y0 + r, r}, {x1 - r, y0 + r, r}, {x1 - r, y1 - r, r}, {x0 + r, y1 - r, r}};
    return outline_belt(sketch, corners, 4);
}

struct outline outline_keyed(struct sketch *sketch, double radius, double width, double level) {
    size_t first = sketch->count;
    double gap = asin(width / 2 / radius);
    sketch_arc(sketch, (struct pulley){0, 0, radius}, M_PI / 2 + gap, 5 * M_PI / 2 - gap);
    add_corner(sketch, width / 2, level);
    add_corner(sketch, -width / 2, level);
    return sketch_close(sketch, first);
}

/* An involute is the path of a string's end as it unwinds by the angle `roll` from a base circle.
 */
struct flank {
    double base, root; /* radii */
    double first_roll, last_roll;
    int chords;
};

/* `start` is where the involute leaves the base circle; side is 1 going up a tooth, -1 going down.
 */
static void add_flank(struct sketch *sketch, const struct flank *flank, double start, int side) {
    int lowest = flank->root < flank->base ? -1 : 0; /* a radial line goes on below the base */
    for (int n = lowest; n <= flank->chords; n++) {
        int i = side > 0 ? n : flank->chords + lowest - n;
        double roll =
            flank->first_roll + (flank->last_roll - flank->first_roll) * fmax(i, 0) / flank->chords;
        struct point radial = heading(start + side * roll);
        struct point normal = {side * radial.y, -side * radial.x, 0};
        struct point at = point_step(point_scale(radial, i < 0 ? flank->root : flank->base), normal,
                                     flank->base * roll);
        sketch_add(sketch, at, n == lowest ? straight : normal,
                   n == flank->chords ? straight : normal);
    }
}

static double roll_to_reach(double radius, double base) {
    return sqrt(fmax(radius * radius / (base * base) - 1, 0));
}

struct outline outline_gear(struct sketch *sketch, double module, int teeth, double phase) {
    /* At this pressure angle a pinion of 15 teeth needs no undercut. */
    const double pressure = 22 * M_PI / 180, tooth_share = 0.48;
    double pitch = module * teeth / 2;
    struct flank flank = {.base = pitch * cos(pressure), .root = pitch - 1.25 * module};
    flank.first_roll = roll_to_reach(flank.root, flank.base);
    flank.last_roll = roll_to_reach(pitch + module, flank.base);
    flank.chords =
        1 + chords_for(sketch, flank.base * flank.last_roll, flank.last_roll - flank.first_roll);

    size_t first = sketch->count;
    double half_tooth = tooth_share * M_PI / teeth + tan(pressure) - pressure;
    for (int i = 0; i < teeth; i++) {
        double middle = phase + 2 * M_PI * i / teeth;
        add_flank(sketch, &flank, middle - half_tooth, 1);
        add_flank(sketch, &flank, middle + half_tooth, -1);
    }
    return sketch_close(sketch, first);
}
