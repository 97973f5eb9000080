#include "renderer/import/cad/question.h"

#include <string.h>

#include "renderer/import/cad/library.h"

/* Followed by the vertices and the triangles. */
struct answer_header {
    uint32_t has_module, vertex_count, triangle_count, faces_lost;
};

static size_t answer_size(const struct answer_header *header) {
    return sizeof *header + header->vertex_count * sizeof(struct cad_vertex) +
           header->triangle_count * sizeof(struct cad_triangle);
}

bool cad_ask(struct task *task, struct cad_service *service, struct cad_text question,
             struct cad_body *body) {
    size_t size = question.size;
    struct answer_header *header = service->ask(task, question.data, &size);
    if (size < sizeof *header || size != answer_size(header))
        return false;
    service->is_missing = !header->has_module;
    struct cad_vertex *vertices = (void *)(header + 1);
    *body = (struct cad_body){vertices, (void *)(vertices + header->vertex_count),
                              header->vertex_count, header->triangle_count, header->faces_lost};
    for (size_t i = 0; i < (size_t)3 * body->triangle_count; i++)
        if (body->triangles[i / 3].corners[i % 3] >= body->vertex_count)
            return false;
    return true;
}

struct cad_text cad_answer(struct task *task, struct cad_text question) {
    const struct cad_module *module = cad_library(&(struct error){0});
    struct cad_body body = {0};
    struct cad_question asked;
    if (module && question.size > sizeof asked) {
        memcpy(&asked, question.data, sizeof asked);
        module->mesh_body(
            (struct cad_text){question.data + sizeof asked, question.size - sizeof asked},
            asked.deflection, asked.angle, &body);
    }
    struct answer_header header = {module != NULL, body.vertex_count, body.triangle_count,
                                   body.faces_lost};
    char *answer = task_alloc(task, answer_size(&header), 1);
    char *vertices = mempcpy(answer, &header, sizeof header);
    if (body.triangle_count)
        memcpy(mempcpy(vertices, body.vertices, body.vertex_count * sizeof *body.vertices),
               body.triangles, body.triangle_count * sizeof *body.triangles);
    return (struct cad_text){answer, answer_size(&header)};
}
