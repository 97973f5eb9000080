#include "renderer/import/cad/meshes.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/import/builder/placement.h"

/* A model is meshed once for all cameras: for a picture this wide, and finer round small curves. */
static const double PICTURE_PIXELS = 2048, DEFAULT_ANGLE = 0.35, WIDEST_ANGLE = 0.8;

struct cad_request cad_request_for(const struct import_options *options) {
    if (options->segments > 0) {
        /* The mesher's angle is twice a segment's, and a circle as large as the model sags so. */
        double step = M_PI / 2 / (double)options->segments;
        return (struct cad_request){.deflection = 1.01 * (1 - cos(step / 2)),
                                    .angle = 2 * step * (1 + 1e-9)};
    }
    double tolerance = options->tolerance > 0 ? options->tolerance : DEFAULT_TOLERANCE;
    return (struct cad_request){
        .deflection = tolerance / PICTURE_PIXELS,
        .angle = fmin(DEFAULT_ANGLE * sqrt(tolerance / DEFAULT_TOLERANCE), WIDEST_ANGLE)};
}

bool cad_is_y_up(const char *program, size_t size) {
    static const char *const names[] = {"SolidWorks",      "SwSTEP",   "Pro/ENGINEER",
                                        "Creo Parametric", "Inventor", "Parametric Technology"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        for (size_t at = 0, end = strlen(names[i]); end <= size; at++, end++)
            if (!strncasecmp(program + at, names[i], end - at) &&
                (end == size || !isalpha((unsigned char)program[end])))
                return true;
    return false;
}

bool cad_use_color(struct model_builder *builder, struct dictionary *materials, uint32_t rgba) {
    const char *key = (const char *)&rgba;
    builder->material = PLAIN_MATERIAL;
    if (rgba == CAD_NO_COLOR || dictionary_find(materials, key, sizeof rgba, &builder->material))
        return true;
    char name[8];
    snprintf(name, sizeof name, "#%06x", rgba >> 8);
    struct builder_material material = builder_material_named(name, strlen(name));
    material.material.color = (struct color){(rgba >> 24) / 255.0f, (rgba >> 16 & 255) / 255.0f,
                                             (rgba >> 8 & 255) / 255.0f, (rgba & 255) / 255.0f};
    return builder_add_material(builder, &material, &builder->material) &&
           dictionary_set(materials, key, sizeof rgba, builder->material, builder->error);
}

bool cad_add_vertices(struct model_builder *builder, const struct cad_vertex *vertices,
                      size_t count, const struct affine *world, uint32_t *surfaces) {
    struct placement placement = placement_of(world);
    uint32_t before = *surfaces;
    builder->mirrored = placement.mirrored;
    for (size_t i = 0; i < count; i++) {
        struct builder_vertex vertex = PLAIN_VERTEX;
        uint32_t index, surface = vertices[i].surface ? before + vertices[i].surface : 0;
        memcpy(vertex.position, vertices[i].position, sizeof vertex.position);
        memcpy(vertex.normal, vertices[i].normal, sizeof vertex.normal);
        placement_apply(&placement, &vertex);
        *surfaces = surface > *surfaces ? surface : *surfaces;
        if (!builder_add_vertex(builder, &vertex, &index) ||
            !APPEND(builder->vertex_faces, surface, builder->error))
            return false;
    }
    return true;
}

bool cad_add_triangles(struct model_builder *builder, const struct cad_triangle *triangles,
                       size_t count, uint32_t first) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t *corners = triangles[i].corners;
        if (!builder_add_triangle(
                builder, (uint32_t[]){first + corners[0], first + corners[1], first + corners[2]}))
            return false;
    }
    return true;
}

void cad_warn_of_lost_faces(struct model_builder *builder, size_t count, const char *advice) {
    if (count)
        warnings_add(&builder->warnings,
                     "%zu %s could not be meshed, and %s missing in whole or in part.%s", count,
                     count > 1 ? "faces" : "face", count > 1 ? "are" : "is", advice);
}
