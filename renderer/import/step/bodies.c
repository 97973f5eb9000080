#include "renderer/import/step/bodies.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "renderer/base/parallel.h"
#include "renderer/import/brep/mesher.h"
#include "renderer/import/step/geometry/tessellated.h"
#include "renderer/import/step/geometry/topology.h"

static void read_body(struct task *task, void *context, uint32_t number) {
    struct step_body *body = (struct step_body *)context + number;
    if (step_is_tessellated(body->file, body->entity)) {
        body->mesh = step_read_tessellated(task, body->file, body->entity, body->units);
        body->face_count = body->mesh.face_count + body->mesh.faces_faulty;
        body->bounds = EMPTY_BOUNDS;
        for (uint32_t i = 0; i < body->mesh.vertex_count; i++)
            bounds_add(&body->bounds, point_of(body->mesh.vertices[i].position));
        return;
    }
    struct brep brep = step_read_brep(task, body->file, body->entity, body->units);
    body->brep = task_copy(task, &brep, 1, sizeof brep);
    body->bounds = brep_rough_bounds(&brep);
    body->face_count = brep.faces.count + brep.faces_faulty + brep.faces_unknown;
    for (size_t i = 0; i < brep.edges.count; i++)
        body->curve_count += brep.edges.items[i].is_wire;
}

void step_bodies_read(struct task *task, struct step_body *bodies, uint32_t count) {
    parallel_for(task, count, read_body, bodies);
}

struct meshing {
    struct step_body **order;
    struct brep_fineness fineness;
    void (*progress)(void *context, double done);
    void *context;
    pthread_t caller;
    uint64_t faces;
    atomic_uint_fast64_t faces_done;
};

static int largest_first(const void *left, const void *right) {
    const struct step_body *a = *(struct step_body *const *)left,
                           *b = *(struct step_body *const *)right;
    if (a->face_count != b->face_count)
        return a->face_count > b->face_count ? -1 : 1;
    return (a > b) - (a < b);
}

static void mesh_body(struct task *task, void *context, uint32_t number) {
    struct meshing *work = context;
    struct step_body *body = work->order[number];
    if (body->brep)
        body->mesh = brep_mesh(task, body->brep, work->fineness);
    uint64_t done =
        atomic_fetch_add_explicit(&work->faces_done, body->face_count, memory_order_relaxed) +
        body->face_count;
    if (work->progress && work->faces && pthread_equal(pthread_self(), work->caller))
        work->progress(work->context, (double)done / (double)work->faces);
}

void step_bodies_mesh(struct task *task, struct step_body *bodies, uint32_t count,
                      struct brep_fineness fineness, void (*progress)(void *context, double done),
                      void *context) {
    struct meshing work = {task_alloc(task, count, sizeof(struct step_body *)), fineness, progress,
                           context, .caller = pthread_self()};
    for (uint32_t i = 0; i < count; i++) {
        work.order[i] = &bodies[i];
        work.faces += bodies[i].face_count;
    }
    qsort(work.order, count, sizeof(struct step_body *), largest_first);
    parallel_for(task, count, mesh_body, &work);
    pool_free(work.order);
}
