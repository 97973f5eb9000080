#include "renderer/import/formats/fbx/fbx_objects.h"

#include "renderer/import/input/dictionary.h"

bool fbx_is(const struct fbx_object *object, const char *kind, const char *subclass) {
    return object->record && fbx_equals(object->record->name, kind) &&
           (!subclass || fbx_equals(fbx_string(object->record, 2), subclass));
}

const struct fbx_link *fbx_find_link(const struct fbx_link *link, const char *kind,
                                     const char *subclass) {
    while (link && !fbx_is(link->source, kind, subclass))
        link = link->next;
    return link;
}

struct fbx_object *fbx_source(const struct fbx_object *object, const char *kind,
                              const char *subclass) {
    const struct fbx_link *link = fbx_find_link(object->sources, kind, subclass);
    return link ? link->source : NULL;
}

/* Text spells it "Class::name", and binary "name\0\1Class". */
struct word fbx_name(const struct fbx *fbx, const struct fbx_object *object) {
    struct word name = fbx_string(object->record, 1);
    const char *mark = memmem(name.text, name.size, fbx->tree.is_binary ? "\0\1" : "::", 2);
    if (!mark)
        return name;
    size_t before = mark - name.text;
    return fbx->tree.is_binary ? (struct word){name.text, before}
                               : (struct word){mark + 2, name.size - before - 2};
}

static const struct fbx_record *find_named(const struct fbx_record *list, struct word name) {
    FOR_EACH_RECORD (entry, list) {
        struct word own = fbx_string(entry, 0);
        if (own.size == name.size && !memcmp(own.text, name.text, name.size))
            return entry;
    }
    return NULL;
}

const struct fbx_record *fbx_property(const struct fbx_object *object, const char *name) {
    struct word word = {name, strlen(name)};
    const struct fbx_record *own = find_named(fbx_child(object->record, "Properties70"), word);
    return own ? own : find_named(fbx_child(object->defaults, "Properties70"), word);
}

double fbx_scalar(const struct fbx_object *object, const char *name, double fallback) {
    return fbx_number(fbx_property(object, name), FBX_PROPERTY_VALUE, fallback);
}

void fbx_vector(const struct fbx_object *object, const char *name, double fallback,
                double vector[3]) {
    const struct fbx_record *property = fbx_property(object, name);
    for (int k = 0; k < 3; k++)
        vector[k] = fbx_number(property, FBX_PROPERTY_VALUE + k, fallback);
}

const struct fbx_record *fbx_section(const struct fbx *fbx, const char *name) {
    return fbx_child(fbx->tree.records.items, name);
}

static bool list_objects(struct fbx *fbx, struct dictionary *ids) {
    const struct fbx_record *objects = fbx_section(fbx, "Objects");
    const struct fbx_record *definitions = fbx_section(fbx, "Definitions");
    size_t count = 1;
    FOR_EACH_RECORD (record, objects)
        count++;
    fbx->objects = inventory_allocate(fbx->inventory, count * sizeof *fbx->objects);
    if (!fbx->objects)
        return false;
    fbx->object_count = 1;
    FOR_EACH_RECORD (record, objects) {
        if (!record->value_count)
            continue;
        if (!dictionary_set(ids, (const char *)&record->values->integer, sizeof(int64_t),
                            (uint32_t)fbx->object_count, fbx->inventory->error))
            return false;
        fbx->objects[fbx->object_count++] = (struct fbx_object){
            .record = record,
            .defaults = fbx_child(find_named(definitions, record->name), "PropertyTemplate")};
    }
    return true;
}

/* The id 0 is the root's. NULL for an id that no object has. */
static struct fbx_object *object_at(const struct fbx *fbx, const struct dictionary *ids,
                                    const struct fbx_value *id) {
    uint32_t index = 0;
    bool found =
        id->kind == FBX_NUMBER &&
        (!id->integer || dictionary_find(ids, (const char *)&id->integer, sizeof(int64_t), &index));
    return found ? &fbx->objects[index] : NULL;
}

/* A connection is its type, a source, a destination and perhaps a property of that. */
static bool connect_objects(struct fbx *fbx, const struct dictionary *ids) {
    const struct fbx_record *connections = fbx_section(fbx, "Connections");
    if (!connections)
        return fbx_damaged(fbx->inventory->error, "truncated: it has no connections");
    struct fbx_link *link =
        inventory_allocate(fbx->inventory, connections->descendants * sizeof *link);
    if (!link)
        return false;
    FOR_EACH_RECORD (record, connections) {
        if (record->value_count < 3)
            continue;
        struct fbx_object *owner = object_at(fbx, ids, &record->values[2]);
        *link =
            (struct fbx_link){object_at(fbx, ids, &record->values[1]), fbx_string(record, 3), NULL};
        if (!owner || !link->source)
            continue;
        *(owner->sources ? &owner->last_source->next : &owner->sources) = link;
        owner->last_source = link++;
    }
    return true;
}

bool fbx_open(struct fbx *fbx, const struct file *file) {
    struct dictionary ids = {0};
    bool opened = fbx_tree_init(&fbx->tree, file, fbx->inventory->error) &&
                  list_objects(fbx, &ids) && connect_objects(fbx, &ids);
    dictionary_finish(&ids);
    return opened;
}
