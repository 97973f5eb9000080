/*
 * Planes through the axis cut each triangle in a segment, which is read at evenly spaced stations.
 * That gives where rays from the axis meet the surface, whatever the triangles' sizes and winding.
 */
#include "renderer/assembly/items/hardware/profile.h"

#include <string.h>

enum { STATIONS = 64, PLANES = 12, RAYS = 2 * PLANES };
/* Radians. It keeps the planes off the vertices of a regular polygon. */
static const double FIRST_ANGLE = 0.0317;
/* A head is this much wider than its body, at least: the flange of a 695 bearing is 15 to 13. */
static const double LEAST_HEAD = 1.12;
/* A slice of a coarse thread is an off-centre circle, whose least radius is this share of its most.
 */
static const double LEAST_ROUNDNESS = 0.5;
/* A circle is at most this much wider than rays find its polygon to be. */
static const double MOST_FACETING = 1.06;
/* A slice is a circle if no ray is further from one than this share of its radius. */
static const double CIRCLE_ERROR = 0.02;

struct slice {
    double outer[RAYS], inner[RAYS];
    uint32_t odd_rays; /* a bit for each that has crossed the part in hand an odd number of times */
    bool is_solid;
    double most, least, mean, bore; /* radii */
};

struct slicer {
    struct point origin; /* on the axis, at one end */
    struct basis frame;
    double length;
    struct point rays[RAYS]; /* in the frame; the first half also give the planes */
    struct slice slices[STATIONS];
};

/* x is the signed distance from the axis within a plane, and z counts stations. */
static void read_segment(struct slicer *slicer, int plane, struct point a, struct point b) {
    int first = (int)ceil(fmax(fmin(a.z, b.z), 0)), end = (int)ceil(fmin(fmax(a.z, b.z), STATIONS));
    for (int station = first; station < end; station++) {
        double x = a.x + (b.x - a.x) * (station - a.z) / (b.z - a.z), radius = fabs(x);
        int ray = plane + (x < 0 ? PLANES : 0);
        struct slice *slice = &slicer->slices[station];
        slice->inner[ray] =
            slice->outer[ray] == 0 || radius < slice->inner[ray] ? radius : slice->inner[ray];
        slice->outer[ray] = radius > slice->outer[ray] ? radius : slice->outer[ray];
        slice->odd_rays ^= 1u << ray;
    }
}

static void cut_triangle(struct slicer *slicer, const struct point corners[3]) {
    for (int plane = 0; plane < PLANES; plane++) {
        double c = slicer->rays[plane].x, s = slicer->rays[plane].y, sides[3];
        for (int k = 0; k < 3; k++)
            sides[k] = c * corners[k].y - s * corners[k].x;
        struct point ends[3];
        int count = 0;
        for (int k = 0, last = 2; k < 3; last = k++) {
            if ((sides[k] > 0) == (sides[last] > 0))
                continue;
            struct point at = point_step(corners[k], point_sub(corners[last], corners[k]),
                                         sides[k] / (sides[k] - sides[last]));
            ends[count++] = (struct point){c * at.x + s * at.y, 0, at.z};
        }
        if (count == 2)
            read_segment(slicer, plane, ends[0], ends[1]);
    }
}

static void cut_part(struct task *task, struct slicer *slicer, const struct placed_part *part) {
    for (uint32_t t = 0; t < part->triangle_count; t++, task_spend(task, 50)) {
        struct point corners[3];
        placed_triangle(part, t, corners);
        for (int k = 0; k < 3; k++) {
            corners[k] = basis_coordinates(&slicer->frame, point_sub(corners[k], slicer->origin));
            /* Just off the middles, where a face at a simple fraction of the length would lie. */
            corners[k].z = corners[k].z * STATIONS / slicer->length - 0.4983;
        }
        if (ceil(corners[0].z) != ceil(corners[1].z) || ceil(corners[0].z) != ceil(corners[2].z))
            cut_triangle(slicer, corners);
    }
    for (struct slice *slice = slicer->slices; slice < slicer->slices + STATIONS; slice++) {
        slice->is_solid |= __builtin_popcount(slice->odd_rays) > RAYS / 2;
        slice->odd_rays = 0;
    }
}

static void summarise(struct slice *slice) {
    slice->least = slice->bore = INFINITY;
    for (int ray = 0; ray < RAYS; ray++) {
        slice->most = fmax(slice->most, slice->outer[ray]);
        slice->least = fmin(slice->least, slice->outer[ray]);
        slice->mean += slice->outer[ray] / RAYS;
        slice->bore = slice->outer[ray] > 0 ? fmin(slice->bore, slice->inner[ray]) : slice->bore;
    }
}

static void cut_slices(struct task *task, struct slicer *slicer, struct part_set set) {
    memset(slicer->slices, 0, sizeof slicer->slices);
    for (uint32_t i = 0; i < set.count; i++)
        cut_part(task, slicer, part_set_at(set, i));
    for (int i = 0; i < STATIONS; i++)
        summarise(&slicer->slices[i]);
}

/* The wide end comes first; or else the end with a recess. */
static void turn_head_first(struct slicer *slicer) {
    struct slice *slices = slicer->slices;
    double ends[2] = {0};
    for (int i = 0; i < STATIONS / 3; i++) {
        ends[0] = fmax(ends[0], slices[i].most);
        ends[1] = fmax(ends[1], slices[STATIONS - 1 - i].most);
    }
    bool has_head = fmax(ends[0], ends[1]) > LEAST_HEAD * fmin(ends[0], ends[1]);
    if (has_head ? ends[0] > ends[1] : !slices[2].is_solid || slices[STATIONS - 3].is_solid)
        return;
    for (int i = 0; i < STATIONS / 2; i++) {
        struct slice held = slices[i];
        slices[i] = slices[STATIONS - 1 - i];
        slices[STATIONS - 1 - i] = held;
    }
    slicer->origin = point_step(slicer->origin, slicer->frame.w, slicer->length);
    slicer->frame =
        (struct basis){slicer->frame.v, slicer->frame.u, point_scale(slicer->frame.w, -1)};
}

static double widest(const struct slice *slices, int first, int end) {
    double most = 0;
    for (int i = first; i < end; i++)
        most = fmax(most, slices[i].most);
    return most;
}

/* A harmonic of the radius: the first is how far the slice lies off the axis. */
static struct point harmonic_of(const struct slicer *slicer, const struct slice *slice, int order) {
    struct point sum = {0};
    for (int ray = 0; ray < RAYS; ray++)
        sum = point_step(sum, slicer->rays[order * ray % RAYS], 2 * slice->outer[ray] / RAYS);
    return sum;
}

static double harmonic(const struct slicer *slicer, const struct slice *slice, int order) {
    return point_length(harmonic_of(slicer, slice, order)) / slice->mean;
}

/* How far the slices that are circles lie off the axis. A keyway or a flat moves the centroid. */
static struct point find_offset(const struct slicer *slicer) {
    struct point sum = {0};
    int count = 0;
    for (const struct slice *slice = slicer->slices; slice < slicer->slices + STATIONS; slice++) {
        struct point offset = harmonic_of(slicer, slice, 1);
        double error = 0;
        for (int ray = 0; ray < RAYS; ray++)
            error = fmax(error, fabs(slice->outer[ray] - slice->mean -
                                     point_dot(offset, slicer->rays[ray])));
        if (error < CIRCLE_ERROR * slice->mean && point_length(offset) < 0.1 * slice->mean) {
            sum = point_add(sum, offset);
            count++;
        }
    }
    return count ? point_scale(sum, 1.0 / count) : sum;
}

/* A hexagon's sixth harmonic is 0.058 and its mean radius 1.049 apothems; a square's fourth is
 * 0.14, and its mean radius 1.122. */
static void find_outline(const struct slicer *slicer, int count, struct profile *profile) {
    for (int quarter = 1; quarter < 4 && profile->outline == OUTLINE_ROUND; quarter++) {
        const struct slice *slice = &slicer->slices[count * quarter / 4];
        double roundness = slice->least / slice->most;
        if (roundness > 0.66 && roundness < 0.82 && harmonic(slicer, slice, 4) > 0.09) {
            profile->outline = OUTLINE_SQUARE;
            profile->across_flats = 2 * slice->mean / 1.122;
        } else if (roundness > 0.84 && harmonic(slicer, slice, 6) > 0.04) {
            profile->outline = OUTLINE_HEXAGON;
            profile->across_flats = 2 * slice->mean / 1.049;
        }
    }
}

/* Of the vertices that lie further along the axis than `start` and further from it than `radius`:
 * the greatest such distances, as x and z. Vertices lie on a true circle, where facets do not. */
static struct point extent_beyond(const struct slicer *slicer, struct part_set set, double start,
                                  double radius) {
    double square = 0, reach = 0;
    for (uint32_t i = 0; i < set.count; i++)
        for (uint32_t k = 0; k < part_set_at(set, i)->surface_vertex_count; k++) {
            struct point at = basis_coordinates(
                &slicer->frame, point_sub(placed_vertex(part_set_at(set, i), k), slicer->origin));
            double own = at.x * at.x + at.y * at.y;
            if (at.z < start || own <= radius * radius)
                continue;
            square = own > square ? own : square;
            reach = at.z > reach ? at.z : reach;
        }
    return (struct point){sqrt(square), 0, reach};
}

/* Returns how many stations it has. */
static int find_head(const struct slicer *slicer, struct part_set set, struct profile *profile) {
    const struct slice *slices = slicer->slices;
    double head = widest(slices, 0, STATIONS), body = widest(slices, STATIONS * 2 / 3, STATIONS);
    double shoulder = body + 0.3 * (head - body), pitch = slicer->length / STATIONS;
    if (head < LEAST_HEAD * body || widest(slices, 0, STATIONS / 3) < LEAST_HEAD * body)
        return 0;
    int count = STATIONS;
    while (count > 1 && slices[count - 1].most <= shoulder)
        count--;
    struct point extent = extent_beyond(slicer, set, -INFINITY, shoulder);
    profile->is_countersunk = count > 1 && slices[count - 1].most < body + 0.6 * (head - body) &&
                              slices[count * 3 / 4].most < body + 0.8 * (head - body);
    profile->is_domed = !profile->is_countersunk && slices[count / 4].most < 0.9 * head;
    while (profile->is_countersunk && count < STATIONS - 1 && slices[count].most > 1.03 * body)
        count++;
    profile->hardware.head_diameter = 2 * extent.x;
    profile->hardware.head_length = extent.z > (count - 1) * pitch ? extent.z : count * pitch;
    return count;
}

static void describe_body(const struct slice *slices, int count, struct profile *profile) {
    /* Past any fillet under the head. */
    double radius = widest(slices, profile->hardware.head_length ? count / 8 : 0, count);
    int even = 0, plain = 0, solid = 0, rough = 0;
    for (int i = 0; i < count; i++) {
        const struct slice *slice = &slices[i];
        even += slice->most > 0.68 * radius;
        plain += slice->least > 0.92 * radius &&
                 (slice->is_solid || fabs(slice->bore - slices[count / 2].bore) < 0.05 * radius);
        solid += slice->is_solid;
        rough += slice->least < 0.92 * slice->most;
        profile->is_grooved |=
            slice->most < 0.94 * fmin(widest(slices, 0, i), widest(slices, i, count));
    }
    profile->hardware.diameter = 2 * radius;
    profile->is_even = even >= 0.75 * count;
    profile->is_solid = solid >= 0.4 * count;
    profile->is_grooved |= rough > count / 3 && profile->outline == OUTLINE_ROUND;
    profile->is_plain =
        plain >= 0.7 * count && !profile->is_grooved && !profile->hardware.head_length;
}

static struct profile describe(const struct slicer *slicer, struct part_set set) {
    const struct slice *slices = slicer->slices;
    struct profile profile = {
        .hardware = {slicer->origin, slicer->frame.w, .length = slicer->length}};
    int round = 0, solid = 0;
    double bore = INFINITY;
    for (int i = 0; i < STATIONS; i++) {
        round += slices[i].least > LEAST_ROUNDNESS * slices[i].most;
        solid += slices[i].is_solid;
        bore = fmin(bore, slices[i].bore);
    }
    profile.is_turned = round >= 0.7 * STATIONS;
    profile.hardware.bore = solid || isinf(bore) ? 0 : 2 * bore;
    profile.has_recess = solid && !slices[0].is_solid && slices[0].most > 0;
    int head = find_head(slicer, set, &profile);
    find_outline(slicer, head && solid ? head : STATIONS, &profile);
    describe_body(slices + head, STATIONS - head, &profile);
    double start = head ? slicer->length * (head + (STATIONS - head) / 8.0) / STATIONS : -INFINITY;
    double diameter = 2 * extent_beyond(slicer, set, start, profile.hardware.diameter / 2).x;
    if (diameter > 0 && diameter < MOST_FACETING * profile.hardware.diameter)
        profile.hardware.diameter = diameter;
    return profile;
}

struct profile profile_measure(struct task *task, struct part_set set, struct point centre,
                               const struct basis *frame) {
    struct bounds box = surface_bounds(set, centre, frame);
    if (!(box.max[2] - box.min[2] > 1e-6 * bounds_radius(&box)))
        return (struct profile){0};
    struct slicer *slicer = task_zeroed(task, 1, sizeof *slicer);
    slicer->origin = point_step(centre, frame->w, box.min[2]);
    slicer->frame = *frame;
    slicer->length = box.max[2] - box.min[2];
    for (int ray = 0; ray < RAYS; ray++) {
        double angle = FIRST_ANGLE + 2 * M_PI * ray / RAYS;
        slicer->rays[ray] = (struct point){cos(angle), sin(angle), 0};
    }
    cut_slices(task, slicer, set);
    struct point offset = find_offset(slicer);
    slicer->origin = point_step(point_step(slicer->origin, frame->u, offset.x), frame->v, offset.y);
    if (point_length(offset) > 0.1 * CIRCLE_ERROR * widest(slicer->slices, 0, STATIONS))
        cut_slices(task, slicer, set);
    turn_head_first(slicer);
    struct profile profile = describe(slicer, set);
    pool_free(slicer);
    return profile;
}
