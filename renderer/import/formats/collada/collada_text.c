#include "renderer/import/formats/collada/collada_text.h"

#include <stdlib.h>

#include "renderer/import/formats/collada/collada_morph.h"
#include "renderer/import/input/bytes.h"

struct open_node {
    size_t start; /* in the result */
    bool hidden;
};

struct rewriter {
    struct collada_text *result;
    struct markup_writer *out;
    bool in_effect, in_holed_polygon;
    size_t stride;            /* indices for each corner of the current <polygons> */
    struct word first_corner; /* of the current <ph> */
    GROWING(struct open_node) nodes;
};

static bool says_no(struct word text) {
    return markup_number(text, 1) == 0 || (text.size && *text.text == 'f');
}

/*
 * assimp knows no <ph>, so it becomes one <p> that goes from its first corner to each hole, round
 * that and back. polygon_triangulate takes such bridges out again.
 */
static bool put_holed_polygon(struct rewriter *rewriter, const struct markup_piece *piece) {
    struct word rest = piece->text, first = markup_take_words(&rest, rewriter->stride);
    if (word_is(piece->name, "/ph")) {
        rewriter->in_holed_polygon = false;
        return markup_put_text(rewriter->out, "</p>");
    }
    if (word_is(piece->name, "p")) {
        rewriter->first_corner = first;
        return markup_put_text(rewriter->out, "<p>") && markup_put(rewriter->out, piece->text);
    }
    if (!word_is(piece->name, "h") || !first.size)
        return true;
    const struct word parts[] = {rewriter->first_corner, piece->text, first};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (!markup_put_text(rewriter->out, " ") || !markup_put(rewriter->out, parts[i]))
            return false;
    return true;
}

/* A hidden node stays, as it may be a joint. Its instances get a name that assimp passes over. */
static void close_node(struct rewriter *rewriter) {
    struct open_node node = rewriter->nodes.items[--rewriter->nodes.count];
    char *at = rewriter->out->text.items + node.start;
    const char *end = rewriter->out->text.items + rewriter->out->text.count;
    while (node.hidden && (at = memmem(at + 1, end - at - 1, "instance_", strlen("instance_"))))
        if (at[-1] == '<' || at[-1] == '/')
            *at = '_';
}

static bool follow_nodes(struct rewriter *rewriter, const struct markup_piece *piece) {
    struct open_node node = {rewriter->out->text.count, false};
    if (word_is(piece->name, "node") && piece->tag.text[piece->tag.size - 2] != '/')
        return APPEND(rewriter->nodes, node, rewriter->out->error);
    if (rewriter->nodes.count && word_is(piece->name, "/node"))
        close_node(rewriter);
    else if (rewriter->nodes.count && word_is(piece->name, "visibility"))
        rewriter->nodes.items[rewriter->nodes.count - 1].hidden |= says_no(piece->text);
    return true;
}

/* Before 2.8, Blender wrote a mesh's world matrix as its bind shape, as the specification asks. */
static bool binds_in_parent(struct word tool) {
    struct word program = markup_take_words(&tool, 1);
    return word_is(program, "blender ") && markup_number(tool, 0) >= 2.8;
}

static void note_conventions(struct rewriter *rewriter, const struct markup_piece *piece) {
    struct word name = piece->name;
    if (word_among(name, "effect /effect")) {
        rewriter->in_effect = *name.text != '/';
    } else if (word_is(name, "double_sided")) {
        rewriter->result->states_sides |= rewriter->in_effect && says_no(piece->text);
    } else if (word_is(name, "authoring_tool")) {
        rewriter->result->binds_in_parent |= binds_in_parent(piece->text);
    } else if (word_is(name, "polygons")) {
        rewriter->stride = 1;
    } else if (word_is(name, "input")) {
        double offset = markup_number(markup_attribute(piece, "offset"), 0);
        if (offset >= (double)rewriter->stride && offset < UINT16_MAX)
            rewriter->stride = (size_t)offset + 1;
    } else if (word_is(name, "ph")) {
        rewriter->in_holed_polygon = true;
    }
}

/* Space after a tag is dropped: assimp fails on a number that is indented. */
static bool put_piece(struct rewriter *rewriter, const struct markup_piece *piece) {
    note_conventions(rewriter, piece);
    if (rewriter->in_holed_polygon)
        return put_holed_polygon(rewriter, piece);
    return follow_nodes(rewriter, piece) && markup_put(rewriter->out, piece->tag) &&
           markup_put(rewriter->out, piece->text);
}

bool collada_rewrite(const struct file *file, struct collada_text *result, struct error *error) {
    *result = (struct collada_text){.out.error = error};
    struct rewriter rewriter = {.result = result, .out = &result->out, .first_corner = {"", 0}};
    struct markup_writer morphed = {.error = error};
    struct word rest = {(const char *)file->data, file->size};
    bool done = RESERVE(result->out.text, file->size + 1, error) &&
                (!file_find(file, "<morph", SIZE_MAX) || collada_apply_morphs(rest, &morphed));
    if (morphed.text.count)
        rest = (struct word){morphed.text.items, morphed.text.count};
    for (struct markup_piece piece; done && markup_next(&rest, &piece);)
        done = put_piece(&rewriter, &piece);
    free(morphed.text.items);
    free(rewriter.nodes.items);
    return done;
}
