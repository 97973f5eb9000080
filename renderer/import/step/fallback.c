#include "renderer/import/step/fallback.h"

#include <stdio.h>
#include <string.h>

#include "renderer/base/math/noise.h"
#include "renderer/import/step/frames.h"

/* The extract's ids below FIRST_ID are these. Its numbers are the units and the uncertainty. */
#define OPENING                                                                                   \
    "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');" \
    "\n"                                                                                          \
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n"                                       \
    "#1=SHAPE_REPRESENTATION('',(#20),#2);\n"                                                     \
    "#2=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#11))"           \
    "GLOBAL_UNIT_ASSIGNED_CONTEXT((#3,#7))REPRESENTATION_CONTEXT('',''));\n"                      \
    "#3=(CONVERSION_BASED_UNIT('UNIT',#4)LENGTH_UNIT()NAMED_UNIT(#6));\n"                         \
    "#4=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(%.16E),#5);\n"                                    \
    "#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n"                                  \
    "#6=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"                                           \
    "#7=(CONVERSION_BASED_UNIT('UNIT',#8)NAMED_UNIT(#10)PLANE_ANGLE_UNIT());\n"                   \
    "#8=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(%.16E),#9);\n"                          \
    "#9=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n"                                  \
    "#10=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);\n"                                          \
    "#11=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(%.16E),#3,'','');\n"                        \
    "#12=SHAPE_DEFINITION_REPRESENTATION(#13,#1);\n#13=PRODUCT_DEFINITION_SHAPE('','',#14);\n"    \
    "#14=PRODUCT_DEFINITION('','',#15,#17);\n#15=PRODUCT_DEFINITION_FORMATION('','',#16);\n"      \
    "#16=PRODUCT('','','',(#18));\n#17=PRODUCT_DEFINITION_CONTEXT('',#19,'design');\n"            \
    "#18=PRODUCT_CONTEXT('',#19,'mechanical');\n#19=APPLICATION_CONTEXT('');\n"

enum { FIRST_ID = 20 };

static const double USUAL_UNCERTAINTY = 1e-4; /* millimetres */

struct reached {
    uint32_t entity, referrer;
};

/* A STEP file of the entities that one body reaches, numbered afresh and with no names. */
struct extract {
    struct task *task;
    const struct step_file *file;
    LIST(struct reached) reached;
    struct hash_table by_entity;
    LIST(char) text;
};

static void put(struct extract *extract, const void *bytes, size_t size) {
    if (extract->text.capacity - extract->text.count < size) {
        extract->text.capacity = 2 * extract->text.capacity + size;
        extract->text.items =
            task_resize(extract->task, extract->text.items, extract->text.capacity, 1);
    }
    memcpy(extract->text.items + extract->text.count, bytes, size);
    extract->text.count += size;
}

static void put_text(struct extract *extract, const char *text) {
    put(extract, text, strlen(text));
}

static void put_id(struct extract *extract, uint32_t number) {
    char id[16];
    put(extract, id, snprintf(id, sizeof id, "#%u", FIRST_ID + number));
}

static uint32_t reach(struct extract *extract, uint32_t entity, uint32_t referrer) {
    hash_reserve(extract->task, &extract->by_entity, 1);
    struct hash_probe probe = hash_probe(&extract->by_entity, hash_numbers(entity, 0, 0));
    for (uint32_t number; hash_next(&probe, &number);)
        if (extract->reached.items[number].entity == entity)
            return number;
    hash_add(&extract->by_entity, &probe, extract->reached.count);
    LIST_ADD(extract->task, extract->reached, (struct reached){entity, referrer});
    return extract->reached.count - 1;
}

static void put_entity(struct extract *extract, uint32_t number) {
    uint32_t entity = extract->reached.items[number].entity;
    struct step_value rest = extract->file->entities.items[entity].text;
    const char *copied = rest.at;
    put_id(extract, number);
    put_text(extract, "=");
    for (struct step_value value; (value = step_next_reference_or_string(&rest)).at;
         copied = rest.at) {
        uint32_t other = step_reference(extract->file, value);
        put(extract, copied, value.at - copied);
        if (other != NO_ENTITY)
            put_id(extract, reach(extract, other, entity));
        else
            put_text(extract, *value.at == '#' ? "$" : "''");
        task_spend(extract->task, 100);
    }
    put(extract, copied, rest.at - copied);
    put_text(extract, ";\n");
}

static void write_question(struct extract *extract, const struct step_body *body,
                           uint32_t representation, struct brep_fineness fineness) {
    char opening[sizeof OPENING + 100];
    double uncertainty = step_uncertainty_of(body->file, representation);
    put(extract, &(struct cad_question){fineness.deflection, fineness.angle},
        sizeof(struct cad_question));
    put(extract, opening,
        snprintf(opening, sizeof opening, OPENING, body->units.length, body->units.angle,
                 uncertainty > 0 ? uncertainty : USUAL_UNCERTAINTY / body->units.length));
    reach(extract, body->entity, NO_ENTITY);
    for (uint32_t number = 0; number < extract->reached.count; number++)
        put_entity(extract, number);
    put_text(extract, "ENDSEC;\nEND-ISO-10303-21;\n");
}

/* In the answer, a triangle's colour is the id of its face. */
static void find_faces(const struct extract *extract, struct body_mesh *mesh) {
    LIST(struct meshed_face) faces = {0};
    for (uint32_t i = 0, latest = 0; i < mesh->triangle_count; i++) {
        uint32_t number = mesh->triangles[i].color - FIRST_ID;
        struct reached face = number < extract->reached.count
                                  ? extract->reached.items[number]
                                  : (struct reached){NO_ENTITY, NO_ENTITY};
        if (!faces.count || number != latest)
            LIST_ADD(extract->task, faces, (struct meshed_face){face.entity, face.referrer, i, 0});
        faces.items[faces.count - 1].triangle_count++;
        mesh->triangles[i].color = CAD_NO_COLOR;
        latest = number;
    }
    mesh->faces = faces.items;
    mesh->face_count = faces.count;
}

bool step_fall_back(struct task *task, struct step_body *body, uint32_t representation,
                    struct brep_fineness fineness, struct cad_service *service) {
    if (!service->ask || service->is_missing)
        return false;
    struct extract extract = {task, .file = body->file};
    write_question(&extract, body, representation, fineness);
    struct cad_body answer;
    bool is_better = cad_ask(task, service,
                             (struct cad_text){extract.text.items, extract.text.count}, &answer) &&
                     answer.triangle_count &&
                     answer.faces_lost <= body->mesh.faces_lost + body->mesh.faces_faulty;
    if (is_better) {
        struct body_mesh *mesh = &body->mesh;
        mesh->exact_count = 0;
        mesh->vertices = answer.vertices;
        mesh->triangles = answer.triangles;
        mesh->vertex_count = answer.vertex_count;
        mesh->triangle_count = answer.triangle_count;
        mesh->faces_faulty =
            mesh->faces_faulty < answer.faces_lost ? mesh->faces_faulty : answer.faces_lost;
        mesh->faces_lost = answer.faces_lost - mesh->faces_faulty;
        find_faces(&extract, mesh);
    }
    pool_free(extract.text.items);
    pool_free(extract.reached.items);
    pool_free(extract.by_entity.slots);
    return is_better;
}
