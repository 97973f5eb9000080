#include "renderer/view/camera.h"

#include "renderer/base/math/simd.h"
#include "renderer/view/angles.h"

/* The mesh lies within 1 of the origin; the hull method pushes a little further back. */
static const float NEAREST_Z = 1.01f, FURTHEST_Z = -1.25f;
static const float NEAR_CLIP = 0.002f;
static const float ORTHOGRAPHIC_DISTANCE = 4;

/* A camera before its projection is worked out. */
struct framing {
    struct camera *camera;
    double focal;      /* pixels to a unit: at distance 1 in perspective, else everywhere */
    struct vec2 shift; /* pixels by which the picture is moved right and down */
};

/* How far the model reaches to the left, right, bottom and top, and towards the viewer. */
struct reach {
    float left, right, bottom, top, front;
};

struct fitter {
    struct task *task;
    const struct camera_spec *spec;
    const struct mesh *mesh;
    struct extra_points extra;
    struct framing *frames;
    int count;
    bool turntable;
    struct vec3 target;
    double half_width, half_height; /* of the picture within its margin */
};

struct vec3 mesh_point_of(const struct mesh *mesh, const double scene_point[3]) {
    float point[3];
    for (int i = 0; i < 3; i++)
        point[i] = (float)fmin(fmax((scene_point[i] - mesh->centre[i]) / mesh->radius, -1e9), 1e9);
    return (struct vec3){point[0], point[1], point[2]};
}

struct vec3 direction_of_triple(const double vector[3]) {
    double length = hypot(hypot(vector[0], vector[1]), vector[2]);
    return length > 0 ? (struct vec3){vector[0] / length, vector[1] / length, vector[2] / length}
                      : (struct vec3){0};
}

static void aim_by_angles(struct camera *camera, struct angles angles, double turn) {
    camera->right =
        turn3(right_of_front(camera->vertical), camera->vertical, RADIANS(angles.azimuth + turn));
    camera->up = turn3(camera->vertical, camera->right, -RADIANS(angles.elevation));
    camera->back = cross3(camera->right, camera->up);
}

static void aim_along(struct camera *camera, struct vec3 back) {
    struct vec3 right = cross3(camera->vertical, back);
    camera->back = back;
    camera->right = length3(right) > 1e-6f ? unit3(right) : right_of_front(camera->vertical);
    camera->up = cross3(back, camera->right);
}

static void aim_by_position(const struct fitter *fitter, struct camera *camera, double turn) {
    const struct camera_spec *spec = fitter->spec;
    const double *target = isnan(spec->target[0]) ? fitter->mesh->centre : spec->target;
    double offset[3] = {spec->eye[0] - target[0], spec->eye[1] - target[1],
                        spec->eye[2] - target[2]};
    struct vec3 back = direction_of_triple(offset);
    if (length3(back) == 0) {
        error_set(fitter->task->error, ERROR_INVALID_VALUE,
                  "The eye is at the point it looks at (the model's centre, unless camera.target "
                  "says otherwise); move it, or give a target.");
        error_point_at(fitter->task->error, "/camera/eye");
        task_fail(fitter->task);
    }
    aim_along(camera, back);
    struct vec3 target_in_view = camera_to_view(camera, fitter->target);
    camera->eye = (struct vec3){target_in_view.x, target_in_view.y,
                                dot3(camera->back, mesh_point_of(fitter->mesh, spec->eye))};
    if (turn == 0)
        return;
    camera->right = turn3(camera->right, camera->vertical, RADIANS(turn));
    camera->up = turn3(camera->up, camera->vertical, RADIANS(turn));
    camera->back = turn3(camera->back, camera->vertical, RADIANS(turn));
    camera->eye = add3(camera_to_view(camera, fitter->target), sub3(camera->eye, target_in_view));
}

static void aim(const struct fitter *fitter, const struct frames_spec *frames, int frame) {
    const struct camera_spec *spec = fitter->spec;
    struct camera *camera = fitter->frames[frame].camera;
    double turn = fitter->turntable ? 360.0 * frame / fitter->count : 0;
    if (frames && frames->view_count) {
        aim_by_angles(camera, angles_of_view(frames->views[frame]), 0);
    } else if (isnan(spec->eye[0])) {
        aim_by_angles(camera, angles_of_spec(spec, fitter->mesh, camera->vertical), turn);
    } else {
        aim_by_position(fitter, camera, turn);
        return;
    }
    camera->eye = camera_to_view(camera, fitter->target);
}

static struct reach widest(struct reach a, struct reach b) {
    return (struct reach){greater(a.left, b.left), greater(a.right, b.right),
                          greater(a.bottom, b.bottom), greater(a.top, b.top),
                          greater(a.front, b.front)};
}

static const struct reach NO_REACH = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};

/*
 * What is measured of a point at (x, y, z) from the eye's line of sight: (±x + slope.x × z) and
 * (±y + slope.y × z), each divided by (1 − convergence × z).
 */
struct gauge {
    struct vec2 slope;
    float convergence;
};

enum { LANES = 16 };

/* Separate maxima for each lane, since the compiler may not reorder a single one to vectorise it.
 */
SIMD_CLONES static struct reach reach_of_points(const struct camera *camera, struct gauge gauge,
                                                const struct vec3 *points, size_t count) {
    if (count == 0)
        return NO_REACH;
    float left[LANES], right[LANES], bottom[LANES], top[LANES], front[LANES];
    struct vec3 tail[LANES];
    for (size_t i = 0; i < LANES; i++) {
        left[i] = right[i] = bottom[i] = top[i] = front[i] = -INFINITY;
        tail[i] = points[count - 1 - i % count];
    }
    for (size_t first = 0; first < count; first += LANES) {
        const struct vec3 *block = first + LANES <= count ? points + first : tail;
        for (int i = 0; i < LANES; i++) {
            struct vec3 at = camera_to_view(camera, block[i]);
            float x = at.x - camera->eye.x, y = at.y - camera->eye.y,
                  gain = 1 / (1 - gauge.convergence * at.z);
            left[i] = greater(left[i], (gauge.slope.x * at.z - x) * gain);
            right[i] = greater(right[i], (gauge.slope.x * at.z + x) * gain);
            bottom[i] = greater(bottom[i], (gauge.slope.y * at.z - y) * gain);
            top[i] = greater(top[i], (gauge.slope.y * at.z + y) * gain);
            front[i] = greater(front[i], at.z);
        }
    }
    struct reach reach = NO_REACH;
    for (int i = 0; i < LANES; i++)
        reach = widest(reach, (struct reach){left[i], right[i], bottom[i], top[i], front[i]});
    return reach;
}

static struct reach reach_of_mesh(struct task *task, const struct mesh *mesh,
                                  const struct camera *camera, struct gauge gauge) {
    task_spend(task, mesh->vertex_count);
    struct reach reach = reach_of_points(camera, gauge, mesh->positions, mesh->vertex_count);
    if (mesh->marked_count)
        reach = widest(reach, reach_of_points(camera, gauge, mesh->marked->ends,
                                              2 * (size_t)mesh->marked_count));
    return reach;
}

struct vec2 camera_extent(struct task *task, const struct camera *camera, const struct mesh *mesh) {
    struct reach reach = reach_of_mesh(task, mesh, camera, (struct gauge){0});
    return (struct vec2){2 * greater(reach.left, reach.right),
                         2 * greater(reach.bottom, reach.top)};
}

/* A turntable's frames share one reach, even on both sides, so that its axis stands still. */
static void measure(const struct fitter *fitter, struct gauge gauge, struct reach *reaches) {
    struct reach all = NO_REACH;
    struct extra_points extra = fitter->extra;
    for (int i = 0; i < fitter->count; i++) {
        const struct camera *camera = fitter->frames[i].camera;
        reaches[i] = reach_of_mesh(fitter->task, fitter->mesh, camera, gauge);
        if (extra.each)
            reaches[i] =
                widest(reaches[i],
                       reach_of_points(camera, gauge, extra.points + i * extra.each, extra.each));
        all = widest(all, reaches[i]);
    }
    bool keep_target = !isnan(fitter->spec->target[0]) || !isnan(fitter->spec->eye[0]);
    for (int i = 0; i < fitter->count; i++) {
        struct reach *reach = &reaches[i];
        if (fitter->turntable)
            *reach = all;
        if (fitter->turntable || keep_target)
            reach->left = reach->right = greater(reach->left, reach->right);
        if (keep_target)
            reach->bottom = reach->top = greater(reach->bottom, reach->top);
    }
}

static void centre_eye(struct camera *camera, struct reach reach) {
    camera->eye.x += (reach.right - reach.left) / 2;
    camera->eye.y += (reach.top - reach.bottom) / 2;
}

static void fit_orthographic(const struct fitter *fitter, struct reach *reaches) {
    measure(fitter, (struct gauge){0}, reaches);
    double focal = 1e7;
    for (int i = 0; i < fitter->count; i++)
        focal = fmin(focal, 2 * fmin(fitter->half_width / (reaches[i].left + reaches[i].right),
                                     fitter->half_height / (reaches[i].bottom + reaches[i].top)));
    if (!isnan(fitter->spec->height))
        focal = fitter->frames[0].camera->height * fitter->mesh->radius / fitter->spec->height;
    for (int i = 0; i < fitter->count; i++) {
        fitter->frames[i].focal = focal;
        centre_eye(fitter->frames[i].camera, reaches[i]);
        if (isnan(fitter->spec->eye[0]))
            fitter->frames[i].camera->eye.z = ORTHOGRAPHIC_DISTANCE;
    }
}

/* Slides the frustum's sides in until they touch, then shifts the lens to centre the looser pair.
 */
static void fit_perspective(const struct fitter *fitter, struct reach *reaches) {
    double focal = fitter->frames[0].camera->height / 2.0 / tan(RADIANS(fitter->spec->fov) / 2);
    for (int i = 0; i < fitter->count; i++)
        fitter->frames[i].focal = focal;
    if (!isnan(fitter->spec->eye[0]))
        return;
    struct vec2 slope = {fitter->half_width / focal, fitter->half_height / focal};
    measure(fitter, (struct gauge){slope, 0}, reaches);
    float distance = 2 * NEAR_CLIP;
    for (int i = 0; i < fitter->count; i++) {
        distance = greater(distance, reaches[i].front + 2 * NEAR_CLIP);
        distance = greater(distance, (reaches[i].left + reaches[i].right) / (2 * slope.x));
        distance = greater(distance, (reaches[i].bottom + reaches[i].top) / (2 * slope.y));
        centre_eye(fitter->frames[i].camera, reaches[i]);
    }
    measure(fitter, (struct gauge){.convergence = 1 / distance}, reaches);
    for (int i = 0; i < fitter->count; i++) {
        struct vec2 lean = {reaches[i].left - reaches[i].right, reaches[i].top - reaches[i].bottom};
        fitter->frames[i].camera->eye.z = distance;
        fitter->frames[i].shift = scale2(lean, focal / distance / 2);
    }
}

static void set_row(float row[4], struct vec3 linear, double constant) {
    row[0] = linear.x;
    row[1] = linear.y;
    row[2] = linear.z;
    row[3] = (float)constant;
}

static float depth_of_z(const struct camera *camera, float z) {
    return (camera->scale * z + camera->rows[2][3]) /
           (camera->rows[3][3] - camera->convergence * z);
}

/* The middle of what is not reserved, moved by the pan, in shares of the picture. */
static struct vec2 centre_of_fit(const struct camera_request *request) {
    struct reserved_sides reserved = request->reserved;
    return (struct vec2){0.5 + (reserved.left - reserved.right) / 2 + request->spec.pan[0],
                         0.5 + (reserved.top - reserved.bottom) / 2 - request->spec.pan[1]};
}

static void project(const struct framing *framing, const struct camera_request *request) {
    double zoom = request->spec.zoom;
    struct camera *camera = framing->camera;
    struct vec3 eye = camera->eye;
    double unit = camera->perspective ? fmax(eye.z, 1) : 1; /* the distance at which w is 1 */
    double w = camera->perspective ? eye.z / unit : 1,
           scale = fmin(fmax(framing->focal * zoom / unit, 1e-6), 1e9);
    double x = camera->width * (double)centre_of_fit(request).x + framing->shift.x * zoom,
           y = camera->height * (double)centre_of_fit(request).y + framing->shift.y * zoom;
    camera->scale = (float)scale;
    camera->focal = scale * unit;
    camera->principal = (struct vec2){x, y};
    camera->convergence = camera->perspective ? 1 / unit : 0;
    struct vec3 w_row = scale3(camera->back, -camera->convergence);
    set_row(camera->rows[0], add_scaled3(scale3(w_row, x), camera->right, scale),
            x * w - scale * eye.x);
    set_row(camera->rows[1], add_scaled3(scale3(w_row, y), camera->up, -scale),
            y * w + scale * eye.y);
    set_row(camera->rows[2], scale3(camera->back, scale), scale * (1 - w) * unit);
    set_row(camera->rows[3], w_row, w);
    camera->near_depth = depth_of_z(camera, lesser(NEAREST_Z, eye.z - NEAR_CLIP));
    camera->far_depth = depth_of_z(camera, lesser(FURTHEST_Z, eye.z - 1));
    camera->viewpoint = camera->perspective
                            ? camera_from_view(camera, scale3(eye, camera->convergence))
                            : camera->back;
}

static bool is_perspective(const struct camera_spec *spec, bool has_views) {
    if (spec->projection != PROJECTION_AUTO)
        return spec->projection == PROJECTION_PERSPECTIVE;
    return spec->view == VIEW_NONE && !has_views && isnan(spec->height);
}

struct camera *cameras_fit(struct task *task, const struct camera_request *request,
                           const struct mesh *mesh) {
    const struct camera_spec *spec = &request->spec;
    bool has_views = request->frames && request->frames->view_count;
    struct fitter fitter = {
        .task = task,
        .spec = spec,
        .mesh = mesh,
        .extra = request->extra,
        .count = camera_count(request),
        .turntable = !has_views && camera_count(request) > 1,
        .target = isnan(spec->target[0]) ? (struct vec3){0} : mesh_point_of(mesh, spec->target),
        .half_width = request->width * free_share(request->reserved).x * (0.5 - spec->margin),
        .half_height = request->height * free_share(request->reserved).y * (0.5 - spec->margin),
    };
    fitter.frames = task_zeroed(task, fitter.count, sizeof *fitter.frames);
    struct reach *reaches = task_alloc(task, fitter.count, sizeof *reaches);
    struct camera *cameras = task_alloc(task, fitter.count, sizeof *cameras);
    for (int i = 0; i < fitter.count; i++) {
        cameras[i] = (struct camera){
            request->width, request->height, is_perspective(spec, has_views),
            .vertical = direction_of_triple(isnan(spec->up[0]) ? request->up : spec->up)};
        fitter.frames[i].camera = &cameras[i];
        aim(&fitter, request->frames, i);
    }
    (is_perspective(spec, has_views) ? fit_perspective : fit_orthographic)(&fitter, reaches);
    for (int i = 0; i < fitter.count; i++)
        project(&fitter.frames[i], request);
    pool_free(fitter.frames);
    pool_free(reaches);
    return cameras;
}

struct camera_spec camera_as_spec(const struct camera *camera, const struct mesh *mesh) {
    struct vec3 eye = camera_from_view(camera, camera->eye);
    struct vec3 target = add_scaled3(eye, camera->back, camera->eye.z > 0.1f ? -camera->eye.z : -1);
    struct vec3 up =
        fabsf(dot3(camera->back, camera->vertical)) < 0.999f ? camera->vertical : camera->up;
    struct camera_spec spec = {
        .azimuth = NAN,
        .elevation = NAN,
        .projection = camera->perspective ? PROJECTION_PERSPECTIVE : PROJECTION_ORTHOGRAPHIC,
        .fov = 2 * atan(camera->height / 2.0 / camera->focal) * 180 / M_PI,
        .height = camera->perspective ? NAN : camera->height * mesh->radius / camera->focal,
        .zoom = 1,
        .pan = {(double)camera->principal.x / camera->width - 0.5,
                0.5 - (double)camera->principal.y / camera->height}};
    for (int axis = 0; axis < 3; axis++) {
        spec.eye[axis] = mesh->centre[axis] + mesh->radius * component3(eye, axis);
        spec.target[axis] = mesh->centre[axis] + mesh->radius * component3(target, axis);
        spec.up[axis] = component3(up, axis);
    }
    return spec;
}
