#include "renderer/import/formats/threemf/threemf_slicer.h"

#include <ctype.h>
#include <string.h>

#include "renderer/import/formats/threemf/threemf_filaments.h"
#include "renderer/import/formats/xml.h"
#include "renderer/import/input/archive.h"

enum { MAX_PAINT_DEPTH = 24 };

struct settings {
    struct threemf *package;
    uint32_t volume; /* what <metadata> now applies to, or THREEMF_NONE */
    uint32_t whole;  /* the volume that stands for the whole object */
    bool in_plate;
    uint32_t object, copy; /* of the plate's <model_instance> */
};

/* An object's volumes are chained after the one for the whole of it. */
static bool add_volume(struct settings *settings, struct threemf_volume volume) {
    struct threemf *package = settings->package;
    settings->volume = (uint32_t)package->volumes.count;
    volume.next = THREEMF_NONE;
    if (!APPEND(package->volumes, volume, package->builder->error))
        return false;
    if (settings->volume != settings->whole)
        package->volumes.items[settings->volume - 1].next = settings->volume;
    return true;
}

static void read_setting(struct threemf_volume *volume, const struct xml_element *element) {
    const char *key = xml_text(element, "key"), *value = xml_text(element, "value");
    if (!strcmp(key, "extruder") && xml_whole(element, "value") < THREEMF_MAX_FILAMENTS)
        volume->filament = xml_whole(element, "value");
    volume->hidden |= (!strcmp(key, "volume_type") && strcmp(value, "ModelPart") != 0) ||
                      (!strcmp(key, "modifier") && !strcmp(value, "1"));
}

static void read_plate_setting(struct settings *settings, const struct xml_element *element) {
    const char *key = xml_text(element, "key");
    if (!strcmp(key, "object_id"))
        settings->object = xml_whole(element, "value");
    else if (!strcmp(key, "instance_id"))
        settings->copy = xml_whole(element, "value");
}

static bool on_open(void *context, const struct xml_element *element) {
    struct settings *settings = context;
    struct threemf *package = settings->package;
    struct threemf_volume volume = {.component = THREEMF_NONE, .first = THREEMF_NONE};
    if (!strcmp(element->name, "plate")) {
        settings->in_plate = true;
        package->builder->plate_count++;
    }
    if (settings->in_plate) {
        read_plate_setting(settings, element);
        return true;
    }
    if (!strcmp(element->name, "object")) {
        settings->whole = (uint32_t)package->volumes.count;
        return threemf_register(package, &package->volume_lists, 0, xml_whole(element, "id"),
                                settings->whole) &&
               add_volume(settings, volume);
    }
    if (settings->volume == THREEMF_NONE)
        return true;
    if (!strcmp(element->name, "metadata"))
        read_setting(&package->volumes.items[settings->volume], element);
    if (strcmp(element->name, "part") != 0 && strcmp(element->name, "volume") != 0)
        return true;
    const char *subtype = xml_text(element, "subtype");
    volume.hidden = *subtype && strcmp(subtype, "normal_part") != 0;
    volume.component = xml_whole(element, "id");
    volume.first = xml_whole(element, "firstid");
    volume.last = xml_whole(element, "lastid");
    return add_volume(settings, volume);
}

static bool on_close(void *context, const char *name, const char *text) {
    struct settings *settings = context;
    struct threemf *package = settings->package;
    (void)text;
    if (settings->in_plate && !strcmp(name, "model_instance"))
        return threemf_register(package, &package->plates, settings->object, settings->copy,
                                package->builder->plate_count);
    settings->in_plate &= strcmp(name, "plate") != 0;
    if (!strcmp(name, "object"))
        settings->volume = THREEMF_NONE;
    else if (settings->volume != THREEMF_NONE && (!strcmp(name, "part") || !strcmp(name, "volume")))
        settings->volume = settings->whole;
    return true;
}

/* Finds either slicer's file; its data is NULL if the package has neither. */
static bool load_either(struct inventory *inventory, const char *bambu, const char *prusa,
                        struct file *file) {
    struct member *member = inventory_find(inventory, bambu);
    member = member ? member : inventory_find(inventory, prusa);
    bool loaded = !member || archive_unpack(inventory, member);
    *file = member ? member->file : (struct file){0};
    return loaded;
}

bool threemf_read_slicer_settings(struct threemf *package) {
    struct inventory *inventory = package->builder->inventory;
    struct settings settings = {.package = package, .volume = THREEMF_NONE};
    struct file model, project;
    if (!load_either(inventory, "/Metadata/model_settings.config",
                     "/Metadata/Slic3r_PE_model.config", &model) ||
        !load_either(inventory, "/Metadata/project_settings.config", "/Metadata/Slic3r_PE.config",
                     &project) ||
        (model.data &&
         !xml_parse(inventory, &model, &(struct xml_handler){on_open, on_close}, &settings)))
        return false;
    return !project.data || threemf_read_filaments(package, &project);
}

/* Hex digits, read from the last. */
struct paint_code {
    const char *start, *at;
    double areas[THREEMF_MAX_FILAMENTS];
};

static unsigned next_digit(struct paint_code *code) {
    if (code->at == code->start || !isxdigit((unsigned char)*--code->at))
        return 0;
    int digit = tolower((unsigned char)*code->at);
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

/*
 * A digit's low two bits say how many sides are split, and the pieces follow. With none split, its
 * high bits are the filament, or 3 to say that the next digit counts on from there. That
 * digit is 15 if yet another does.
 */
static void read_piece(struct paint_code *code, double area, int depth) {
    unsigned digit = next_digit(code), splits = digit & 3, filament = digit >> 2;
    for (unsigned i = 0; splits && i <= splits && depth < MAX_PAINT_DEPTH; i++)
        read_piece(code, area / (splits + 1), depth + 1);
    if (splits)
        return;
    for (unsigned more = filament == 3 ? 15 : 0; more == 15; filament += more)
        more = next_digit(code);
    code->areas[filament < THREEMF_MAX_FILAMENTS ? filament : 0] += area;
}

uint32_t threemf_painted_filament(const char *text) {
    if (!*text)
        return 0;
    struct paint_code code = {.start = text, .at = text + strlen(text)};
    read_piece(&code, 1, 0);
    uint32_t most = 0;
    for (uint32_t i = 1; i < THREEMF_MAX_FILAMENTS; i++)
        most = code.areas[i] > code.areas[most] ? i : most;
    return most;
}
