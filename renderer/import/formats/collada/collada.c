/* COLLADA, through assimp. */
#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/formats/collada/assimp_material.h"
#include "renderer/import/formats/collada/assimp_scene.h"
#include "renderer/import/formats/collada/collada_text.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/formats/xml.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/input/scanner.h"

enum { TEXT_SAMPLED = 1 << 14 };

static bool recognise(const struct file *file) {
    return file_find(file, "<COLLADA", TEXT_SAMPLED) != NULL;
}

/* assimp turns the scene to stand on y and does not say how; we keep the file's coordinates. */
static void read_up_axis(const struct file *file, double up[3]) {
    static const char tag[] = "<up_axis>", *const names[] = {"x_up", "y_up", "z_up"};
    const char *found = file_find(file, tag, SIZE_MAX);
    if (!found)
        return;
    struct scanner scanner = scanner_over(file, "COLLADA", NULL);
    scanner.next_line = found + strlen(tag);
    scan_line(&scanner);
    struct word value = scan_word(&scanner);
    value.size = value.size < strlen(*names) ? value.size : strlen(*names);
    for (int axis = 0; axis < 3; axis++)
        for (int k = 0; k < 3 && word_is(value, names[axis]); k++)
            up[k] = k == axis;
}

/* In millimetres, from <unit meter="0.01"/>. The default is a metre. */
static double read_unit(const struct file *file) {
    const char *found = file_find(file, "<unit", SIZE_MAX);
    char tag[256] = "", number[32];
    size_t left = found ? file->size - (size_t)(found - (const char *)file->data) : 0;
    if (found)
        memcpy(tag, found, left < sizeof tag ? left : sizeof tag - 1);
    tag[strcspn(tag, ">")] = '\0';
    double metres;
    /* The word is also in the unit's name, as in name="centimeter". */
    for (const char *at = tag; (at = strstr(at, "meter")); at++)
        if (sscanf(at, "meter = %*1[\"']%31[^\"']", number) == 1 &&
            xml_numbers(number, &metres, 1) == 1)
            return 1000 * metres;
    return 1000;
}

static const struct aiScene *create_scene(const struct file *file, struct assimp_habits *habits,
                                          struct error *error) {
    struct collada_text rewritten;
    const struct aiScene *scene = NULL;
    if (collada_rewrite(file, &rewritten, error))
        scene = assimp_scene_create(
            &(struct file){"", (const uint8_t *)rewritten.out.text.items, rewritten.out.text.count},
            "dae", "COLLADA", error);
    *habits = (struct assimp_habits){rewritten.states_sides, rewritten.binds_in_parent};
    free(rewritten.out.text.items);
    return scene;
}

static bool read_collada(struct model_builder *builder, const struct file *file) {
    if (!file_find(file, "</COLLADA", SIZE_MAX))
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The COLLADA file has no closing tag: it is truncated; export or send it "
                         "again.");
    read_up_axis(file, builder->up);
    builder->unit = read_unit(file);
    struct assimp_habits habits;
    const struct aiScene *scene = create_scene(file, &habits, builder->error);
    bool read = scene && assimp_add_scene(builder, scene, habits);
    assimp_scene_destroy(scene);
    return read;
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    const struct aiScene *scene = create_scene(file, &(struct assimp_habits){0}, inventory->error);
    if (scene)
        assimp_list_textures(scene, references);
    assimp_scene_destroy(scene);
}

const struct format collada_format = {.name = "collada",
                                      .extensions = "dae",
                                      .priority = 2,
                                      .is_text = true,
                                      .recognise = recognise,
                                      .read = read_collada,
                                      .list_references = list_references};
