#include "renderer/import/formats/collada/collada_morph.h"

#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/input/dictionary.h"

/* A <source>, a <geometry> or a <controller>. Those that it refers to are known by their ids. */
struct entry {
    struct word array;                  /* a source's text */
    struct word positions, normals;     /* a geometry's sources */
    struct word base, targets, weights; /* a morph's */
    bool is_relative;
    /* Of a source, once every morph is known. */
    const struct entry *morph; /* that moves these positions */
    bool is_stale;             /* these normals are the old shape's */
};

struct document {
    GROWING(struct entry) entries; /* the first stands for any that is absent */
    struct dictionary ids;
    struct error *error;
};

/* What is left to read of a target's positions. */
struct target {
    struct word numbers;
    double weight;
};

static const struct word nothing = {"", 0};

static struct entry *entry_of(const struct document *document, struct word id) {
    uint32_t index = 0;
    dictionary_find(&document->ids, id.text, id.size, &index);
    return &document->entries.items[index];
}

static bool add_entry(struct document *document, struct word id) {
    const struct entry entry = {nothing, nothing, nothing, nothing, nothing,
                                nothing, false,   NULL,    false};
    return (!id.size || dictionary_set(&document->ids, id.text, id.size,
                                       (uint32_t)document->entries.count, document->error)) &&
           APPEND(document->entries, entry, document->error);
}

static void read_input(struct entry *owner, const struct markup_piece *input) {
    struct word semantic = markup_attribute(input, "semantic");
    struct word *field = word_is(semantic, "position")       ? &owner->positions
                         : word_is(semantic, "normal")       ? &owner->normals
                         : word_is(semantic, "morph_target") ? &owner->targets
                         : word_is(semantic, "morph_weight") ? &owner->weights
                                                             : NULL;
    if (field)
        *field = markup_attribute(input, "source");
}

static bool list_entries(struct document *document, struct word rest) {
    size_t owner = 0;
    if (!add_entry(document, nothing))
        return false;
    for (struct markup_piece piece; markup_next(&rest, &piece);) {
        struct entry *entries = document->entries.items;
        size_t count = document->entries.count;
        if (word_among(piece.name, "source geometry controller")) {
            owner = word_is(piece.name, "source") ? owner : count;
            if (!add_entry(document, markup_attribute(&piece, "id")))
                return false;
        } else if (count > 1 && word_among(piece.name, "float_array idref_array name_array")) {
            entries[count - 1].array = piece.text;
        } else if (owner && word_is(piece.name, "input")) {
            read_input(&entries[owner], &piece);
        } else if (owner && word_is(piece.name, "morph")) {
            entries[owner].base = markup_attribute(&piece, "source");
            entries[owner].is_relative = word_is(markup_attribute(&piece, "method"), "relative");
        }
    }
    return true;
}

static void mark_sources(const struct document *document) {
    for (size_t i = 0; i < document->entries.count; i++) {
        const struct entry *morph = &document->entries.items[i];
        const struct entry *base = entry_of(document, morph->base);
        for (struct word weights = entry_of(document, morph->weights)->array; weights.size;) {
            if (markup_number(markup_take_words(&weights, 1), 0) != 0) {
                entry_of(document, base->positions)->morph = morph;
                entry_of(document, base->normals)->is_stale = true;
            }
        }
    }
    document->entries.items[0].morph = NULL;
    document->entries.items[0].is_stale = false;
}

/* A target is a whole shape, unless the morph is relative. */
static bool put_morphed(const struct document *document, const struct entry *morph,
                        struct word numbers, struct markup_writer *out) {
    GROWING(struct target) targets = {0};
    struct word ids = entry_of(document, morph->targets)->array;
    struct word weights = entry_of(document, morph->weights)->array;
    bool done = true;
    while (done && ids.size) {
        struct word id = markup_take_words(&ids, 1);
        while (id.size && (unsigned char)id.text[id.size - 1] <= ' ')
            id.size--;
        struct target target = {entry_of(document, entry_of(document, id)->positions)->array,
                                markup_number(markup_take_words(&weights, 1), 0)};
        done = target.weight == 0 || APPEND(targets, target, out->error);
    }
    while (done && numbers.size) {
        double base = markup_number(markup_take_words(&numbers, 1), 0), sum = base;
        double unmoved = morph->is_relative ? 0 : base;
        for (size_t i = 0; i < targets.count; i++) {
            struct target *target = &targets.items[i];
            double value = markup_number(markup_take_words(&target->numbers, 1), unmoved);
            sum += target->weight * (value - unmoved);
        }
        char text[32];
        snprintf(text, sizeof text, "%.9g ", sum);
        done = markup_put_text(out, text);
    }
    free(targets.items);
    return done;
}

static bool put_array(const struct document *document, const struct entry *source,
                      struct word numbers, struct markup_writer *out) {
    if (source->morph)
        return put_morphed(document, source->morph, numbers, out);
    while (source->is_stale && markup_take_words(&numbers, 1).size)
        if (!markup_put_text(out, "0 "))
            return false;
    return markup_put(out, numbers);
}

static bool put_reference(struct markup_writer *out, const char *opening, struct word id,
                          const struct markup_piece *old) {
    return markup_put_text(out, opening) && markup_put(out, id) &&
           markup_put_text(out, old->tag.text[old->tag.size - 2] == '/' ? "\"/>" : "\">");
}

/* Whatever refers to a morph refers to its base instead. `renamed` is kept for the closing tag. */
static bool put_tag(const struct document *document, const struct markup_piece *piece,
                    bool *renamed, struct markup_writer *out) {
    if (word_is(piece->name, "skin")) {
        struct word base = entry_of(document, markup_attribute(piece, "source"))->base;
        if (base.size)
            return put_reference(out, "<skin source=\"#", base, piece);
    } else if (word_is(piece->name, "instance_controller")) {
        struct word base = entry_of(document, markup_attribute(piece, "url"))->base;
        *renamed = base.size;
        if (*renamed)
            return put_reference(out, "<instance_geometry url=\"#", base, piece);
    } else if (*renamed && word_is(piece->name, "/instance_controller")) {
        return markup_put_text(out, "</instance_geometry>");
    }
    return markup_put(out, piece->tag);
}

static bool put_document(const struct document *document, struct word rest,
                         struct markup_writer *out) {
    const struct entry *source = document->entries.items;
    bool in_morph = false, renamed = false, done = true;
    for (struct markup_piece piece; done && markup_next(&rest, &piece);) {
        if (word_is(piece.name, "source"))
            source = entry_of(document, markup_attribute(&piece, "id"));
        if (word_is(piece.name, "controller"))
            in_morph = entry_of(document, markup_attribute(&piece, "id"))->base.size;
        if (!in_morph)
            done =
                put_tag(document, &piece, &renamed, out) &&
                (word_is(piece.name, "float_array") ? put_array(document, source, piece.text, out)
                                                    : markup_put(out, piece.text));
        in_morph &= !word_is(piece.name, "/controller");
    }
    return done;
}

bool collada_apply_morphs(struct word text, struct markup_writer *out) {
    struct document document = {.error = out->error};
    bool done = list_entries(&document, text);
    if (done) {
        mark_sources(&document);
        done = put_document(&document, text, out);
    }
    dictionary_finish(&document.ids);
    free(document.entries.items);
    return done;
}
