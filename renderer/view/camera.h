/*
 * A camera in mesh space. "View space" is mesh space turned so that x is right, y is up and z
 * points at the viewer; its origin stays at the model's centre, however far off the eye is.
 * "Screen space" is x and y in pixels from the top left, and a depth that grows towards the viewer.
 * It is a projective image of mesh space, so lines stay straight and planes flat.
 */
#ifndef INKPOT_VIEW_CAMERA_H
#define INKPOT_VIEW_CAMERA_H

#include "renderer/mesh/mesh.h"

struct camera {
    int width, height;
    bool perspective;
    struct vec3 right, up, back; /* view space's axes */
    struct vec3 eye;             /* in view space */
    struct vec3 vertical;        /* the scene's up */
    float scale;                 /* pixels to a unit, at about the model's centre */
    double focal;          /* pixels to a unit: at distance 1 in perspective, else everywhere */
    struct vec2 principal; /* where the line of sight meets the picture */
    float rows[4][4];      /* mesh space to screen x, y and depth, each times w; and w */
    float near_depth, far_depth;
    /* From a point p, the eye lies along viewpoint − p × convergence. */
    struct vec3 viewpoint;
    float convergence;
};

struct clip_point {
    float x, y, depth, w;
};

/* Shares of the picture that are kept for annotation. The fit, with its margin, has the rest. */
struct reserved_sides {
    double left, right, top, bottom;
};

/* The shares of the picture's width and height that are not reserved. */
static inline struct vec2 free_share(struct reserved_sides reserved) {
    return (struct vec2){1 - reserved.left - reserved.right, 1 - reserved.top - reserved.bottom};
}

/* What a camera must take in besides the mesh: `each` points for each camera in turn. */
struct extra_points {
    const struct vec3 *points;
    size_t each;
};

struct camera_request {
    struct camera_spec spec;
    const struct frames_spec *frames; /* NULL for one still camera */
    int width, height;
    const double *up; /* the scene's own */
    struct reserved_sides reserved;
    struct extra_points extra;
};

/* One for each frame, unless they all have the same. */
static inline int camera_count(const struct camera_request *request) {
    const struct frames_spec *frames = request->frames;
    return frames && (frames->view_count || frames->orbit == ORBIT_CAMERA) ? frames->count : 1;
}

/* Returns camera_count cameras. */
struct camera *cameras_fit(struct task *task, const struct camera_request *request,
                           const struct mesh *mesh);

/* What gives the same picture of the scene, whatever mesh it is fitted to. */
struct camera_spec camera_as_spec(const struct camera *camera, const struct mesh *mesh);

/* The least rectangle about an orthographic camera's line of sight that holds the mesh. */
struct vec2 camera_extent(struct task *task, const struct camera *camera, const struct mesh *mesh);

static inline float row_times(const float row[4], struct vec3 point) {
    return row[0] * point.x + row[1] * point.y + row[2] * point.z + row[3];
}

static inline struct clip_point camera_clip_point(const struct camera *camera, struct vec3 point) {
    return (struct clip_point){row_times(camera->rows[0], point), row_times(camera->rows[1], point),
                               row_times(camera->rows[2], point),
                               row_times(camera->rows[3], point)};
}

/* Negative behind the near plane. */
static inline float camera_clearance(const struct camera *camera, struct clip_point point) {
    return camera->near_depth * point.w - point.depth;
}

static inline struct vec3 on_screen(struct clip_point point) {
    float inverse = 1 / point.w;
    return (struct vec3){point.x * inverse, point.y * inverse, point.depth * inverse};
}

static inline struct vec3 camera_to_view(const struct camera *camera, struct vec3 vector) {
    return (struct vec3){dot3(camera->right, vector), dot3(camera->up, vector),
                         dot3(camera->back, vector)};
}

static inline struct vec3 camera_from_view(const struct camera *camera, struct vec3 vector) {
    return add_scaled3(add_scaled3(scale3(camera->right, vector.x), camera->up, vector.y),
                       camera->back, vector.z);
}

/* About a unit long, but not normalised. */
static inline struct vec3 camera_toward_eye(const struct camera *camera, struct vec3 point) {
    return add_scaled3(camera->viewpoint, point, -camera->convergence);
}

/* The view-space z of what has this screen depth. */
static inline float camera_z_of_depth(const struct camera *camera, float depth) {
    return (depth * camera->rows[3][3] - camera->rows[2][3]) /
           (camera->scale + depth * camera->convergence);
}

/* In view space: what a pixel shows at that z. */
static inline struct vec3 camera_view_point(const struct camera *camera, struct vec2 pixel,
                                            float z) {
    float size = (camera->rows[3][3] - camera->convergence * z) * (1 / camera->scale);
    return (struct vec3){camera->eye.x + (pixel.x - camera->principal.x) * size,
                         camera->eye.y - (pixel.y - camera->principal.y) * size, z};
}

/* From screen space to mesh space. */
static inline struct vec3 camera_unproject(const struct camera *camera, struct vec2 pixel,
                                           float depth) {
    return camera_from_view(camera,
                            camera_view_point(camera, pixel, camera_z_of_depth(camera, depth)));
}

/* The view-space z at which the depth pass is 0. It is 1 at z = −1, just behind the model. */
static inline float camera_depth_start(const struct camera *camera) {
    return clamp(camera->eye.z, -0.99f, 1);
}

struct vec3 mesh_point_of(const struct mesh *mesh, const double scene_point[3]);
/* Any length in, unit length out. */
struct vec3 direction_of_triple(const double vector[3]);

#endif
