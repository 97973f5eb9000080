#include "renderer/import/brep/face_mesh.h"

#include "renderer/import/brep/gaps.h"
#include "renderer/import/brep/seams.h"

/* An outline further than this share of its size from its surface is not on it. */
static const double LARGEST_MISFIT = 0.1;

struct face_work {
    const struct face_request *request;
    struct pool *keeper;
    struct face_mesh mesh;
};

/*
 * Where there is no one normal, at a pole or a spline's kink, it is taken a little way towards the
 * middle of a triangle.
 */
static struct point normal_at(const struct surface *surface, const double uv[2],
                              const double middle[2]) {
    static const double shares[] = {0, 1e-4, 0.02, 1};
    struct point normal = {0};
    for (int i = !surface_is_elementary(surface); i < 4 && point_dot(normal, normal) == 0; i++) {
        struct jet jet = surface_at(surface, (double[]){uv[0] + (middle[0] - uv[0]) * shares[i],
                                                        uv[1] + (middle[1] - uv[1]) * shares[i]});
        normal = jet_normal(&jet);
    }
    return normal;
}

struct face_writer {
    const struct surface *surface;
    const struct face_points *face;
    uint32_t *vertices; /* by point */
    struct face_mesh *mesh;
};

/* A pole's parameters may be just past it, where the normal is reversed. */
static bool is_at_pole(const struct face_writer *writer, uint32_t point) {
    const struct face_points *face = writer->face;
    const struct point at = face->points.items[point].at;
    return point < face->edges.count &&
           (points_coincide(at, face->points.items[face->edges.items[point].to].at) ||
            (point > 0 && points_coincide(at, face->points.items[point - 1].at)));
}

static uint32_t vertex_for(const struct face_writer *writer, uint32_t number,
                           const double middle[2]) {
    if (writer->vertices[number] != NO_INDEX)
        return writer->vertices[number];
    struct outline_point point = writer->face->points.items[number];
    for (int axis = 0; axis < 2 && is_at_pole(writer, number); axis++)
        point.uv[axis] += 0.02 * (middle[axis] - point.uv[axis]);
    struct cad_vertex *vertex = &writer->mesh->vertices[writer->mesh->vertex_count];
    *vertex = (struct cad_vertex){.position = {point.at.x, point.at.y, point.at.z}};
    point_store(normal_at(writer->surface, point.uv, middle), vertex->normal);
    return writer->vertices[number] = writer->mesh->vertex_count++;
}

/* A triangle with two corners at one pole is left out. */
static void add_triangle(const struct face_writer *writer, const uint32_t points[3]) {
    struct face_mesh *mesh = writer->mesh;
    struct point corners[3], normal = {0};
    double middle[2] = {0};
    for (int i = 0; i < 3; i++) {
        const struct outline_point *point = &writer->face->points.items[points[i]];
        corners[i] = point->at;
        middle[0] += point->uv[0] / 3;
        middle[1] += point->uv[1] / 3;
    }
    for (int i = 0; i < 3; i++)
        if (points_coincide(corners[i], corners[(i + 1) % 3]))
            return;
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = vertex_for(writer, points[i], middle);
        mesh->corners[3 * mesh->triangle_count + i] = vertex;
        normal = point_add(normal, point_load(mesh->vertices[vertex].normal));
    }
    mesh->triangle_count++;
    double area = point_length(area_vector(corners)) / 2;
    mesh->area += area;
    mesh->flawed_area += point_dot(area_vector(corners), normal) < 0 ? area : 0;
}

static void triangulate_face(struct task *task, void *context) {
    struct face_work *work = context;
    const struct face_request *request = work->request;
    struct outline outline = {.task = task, .limits = request->limits};
    outline_project(&outline, request->brep, request->face, request->edges,
                    request->loops_reversed);
    work->mesh.is_lost =
        !(outline.distance <= LARGEST_MISFIT * outline.size + request->limits.deflection) ||
        !outline_close(&outline);
    if (work->mesh.is_lost)
        return;
    struct face_points face = face_points_lay_out(&outline);
    struct triangulation triangles =
        triangulate(task, face.flat.items, face.flat.count, face.edges.items, face.edges.count);
    work->mesh.flawed_area = fill_gaps(task, &face, &triangles);
    work->mesh.vertices =
        pool_adopt(work->keeper, task_alloc(task, face.points.count, sizeof *work->mesh.vertices));
    work->mesh.corners =
        pool_adopt(work->keeper, task_alloc(task, triangles.count, 3 * sizeof *work->mesh.corners));
    const struct face_writer writer = {&outline.surface, &face,
                                       task_unset_indices(task, face.points.count), &work->mesh};
    for (size_t i = 0; i < triangles.count; i++, task_spend(task, 100))
        add_triangle(&writer, &triangles.corners[3 * i]);
    if (outline.reversed)
        face_mesh_reverse(&work->mesh);
}

struct face_mesh face_triangulate(struct task *task, const struct face_request *request) {
    struct face_work work = {.request = request, .keeper = &task->pool};
    task_run_within(task, triangulate_face, &work);
    if (!isfinite(work.mesh.area)) {
        face_mesh_finish(&work.mesh);
        work.mesh.is_lost = true;
    }
    return work.mesh;
}

void face_mesh_reverse(struct face_mesh *mesh) {
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        point_store(point_scale(point_load(mesh->vertices[i].normal), -1),
                    mesh->vertices[i].normal);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        uint32_t kept = mesh->corners[3 * i];
        mesh->corners[3 * i] = mesh->corners[3 * i + 1];
        mesh->corners[3 * i + 1] = kept;
    }
}

void face_mesh_finish(struct face_mesh *mesh) {
    pool_free(mesh->vertices);
    pool_free(mesh->corners);
    *mesh = (struct face_mesh){0};
}
