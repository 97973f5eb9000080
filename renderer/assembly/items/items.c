#include "renderer/assembly/items/items.h"

#include <string.h>

/* Hands out a block from both ends, so that texts leave the arrays aligned. */
struct packer {
    char *arrays, *texts;
};

static void *take(struct packer *packer, size_t count, size_t size) {
    void *taken = packer->arrays;
    packer->arrays += count * size;
    return taken;
}

static const char *pack_text(struct packer *packer, const char *text) {
    size_t size = strlen(text) + 1;
    return memcpy(packer->texts -= size, text, size);
}

static size_t packed_size(const struct item_table *draft, uint32_t assembly_count) {
    size_t bytes = sizeof *draft + strlen(draft->product_name) + 1 +
                   (2 * (size_t)draft->part_count + draft->piece_count) * sizeof(uint32_t);
    for (const struct item *item = draft->items; item < draft->items + draft->item_count; item++)
        bytes +=
            sizeof *item + strlen(item->name) + strlen(item->size) + strlen(item->part_number) + 3;
    for (uint32_t i = 0; i < draft->piece_count; i++)
        bytes += sizeof *draft->pieces + strlen(draft->pieces[i].path) + 1;
    for (uint32_t i = 0; i < assembly_count; i++)
        bytes += sizeof(char *) + strlen(draft->assembly_names[i]) + 1;
    return bytes;
}

static void pack_pieces(struct packer *packer, const struct item_table *draft,
                        struct item_piece *pieces, uint32_t *piece_of_part) {
    for (uint32_t i = 0; i < draft->part_count; i++)
        piece_of_part[i] = NO_INDEX;
    for (uint32_t i = 0; i < draft->piece_count; i++) {
        struct item_piece piece = draft->pieces[i];
        uint32_t *parts = take(packer, piece.part_count, sizeof *parts);
        for (uint32_t k = 0; k < piece.part_count; k++)
            piece_of_part[parts[k] = piece.parts[k]] = i;
        piece.parts = parts;
        piece.path = pack_text(packer, piece.path);
        pieces[i] = piece;
    }
}

static void pack_items(struct packer *packer, const struct item_table *draft, struct item *items) {
    for (uint32_t i = 0; i < draft->item_count; i++) {
        items[i] = draft->items[i];
        items[i].name = pack_text(packer, items[i].name);
        items[i].size = pack_text(packer, items[i].size);
        items[i].part_number = pack_text(packer, items[i].part_number);
        items[i].quantity = items[i].is_modelled ? 0 : items[i].quantity;
    }
    for (uint32_t i = 0; i < draft->piece_count; i++)
        items[draft->pieces[i].item].quantity++;
    /* Each list is filled from its end. */
    for (struct item *item = items; item < items + draft->item_count; item++) {
        take(packer, item->is_modelled ? item->quantity : 0, sizeof *item->pieces);
        item->pieces = (const uint32_t *)packer->arrays;
    }
    for (uint32_t i = draft->piece_count; i-- > 0;)
        *(uint32_t *)--items[draft->pieces[i].item].pieces = i;
}

struct item_table *item_table_pack(struct task *task, const struct item_table *draft,
                                   uint32_t assembly_count) {
    size_t bytes = packed_size(draft, assembly_count);
    char *block = task_alloc_lasting(task, bytes);
    struct packer packer = {block, block + bytes};
    struct item_table *table = take(&packer, 1, sizeof *table);
    struct item *items = take(&packer, draft->item_count, sizeof *items);
    struct item_piece *pieces = take(&packer, draft->piece_count, sizeof *pieces);
    const char **names = take(&packer, assembly_count, sizeof *names);
    uint32_t *piece_of_part = take(&packer, draft->part_count, sizeof *piece_of_part);
    pack_pieces(&packer, draft, pieces, piece_of_part);
    pack_items(&packer, draft, items);
    for (uint32_t i = 0; i < assembly_count; i++)
        names[i] = pack_text(&packer, draft->assembly_names[i]);
    *table = *draft;
    table->bytes = bytes;
    table->items = items;
    table->pieces = pieces;
    table->piece_of_part = piece_of_part;
    table->assembly_names = names;
    table->product_name = pack_text(&packer, draft->product_name);
    return table;
}

bool piece_is_marked(const struct item_piece *piece, const bool *parts) {
    for (uint32_t i = 0; parts && i < piece->part_count; i++)
        if (parts[piece->parts[i]])
            return true;
    return !parts;
}

uint32_t *items_count(struct task *task, const struct item_table *items, const bool *parts) {
    uint32_t *counts = task_alloc(task, items->item_count, sizeof *counts);
    for (uint32_t i = 0; i < items->item_count; i++)
        counts[i] = items->items[i].is_modelled ? 0 : items->items[i].quantity;
    for (uint32_t i = 0; i < items->piece_count; i++)
        counts[items->pieces[i].item] += piece_is_marked(&items->pieces[i], parts);
    return counts;
}
