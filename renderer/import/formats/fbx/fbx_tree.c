#include "renderer/import/formats/fbx/fbx_tree.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <zlib.h>

#include "renderer/base/text/number.h"
#include "renderer/import/input/bytes.h"

enum { MAX_DEPTH = 64, VERSION_AT = 23, FIRST_WIDE_VERSION = 7500, MOST_DEFLATION = 1032 };

struct parser {
    struct fbx_tree *tree;
    const char *start, *at, *end;
    size_t offset_size; /* in a binary file */
    struct error *error;
    bool is_big_endian;
};

bool fbx_equals(struct word word, const char *text) {
    return word.size == strlen(text) && (!word.size || !memcmp(word.text, text, word.size));
}

bool fbx_damaged(struct error *error, const char *cause) {
    return error_set(error, ERROR_BAD_MODEL, "The FBX file is %s; export or send it again.", cause);
}

static bool truncated(const struct parser *parser) {
    return fbx_damaged(parser->error, "truncated");
}

static bool check_version(double version, struct error *error) {
    return !(version < FBX_FIRST_VERSION) ||
           error_set(error, ERROR_BAD_MODEL,
                     "The FBX file is of version %.1f, and only version 7 (FBX 2011) and later are "
                     "read; export it as a newer FBX, or as glTF.",
                     version / 1000);
}

static bool begin_record(struct parser *parser, struct word name, int depth, size_t *index) {
    *index = parser->tree->records.count;
    if (depth > MAX_DEPTH)
        return fbx_damaged(parser->error, "damaged: its records are nested too deep");
    return APPEND(parser->tree->records, (struct fbx_record){.name = name}, parser->error);
}

/* A record's values come before its children, so they are always the last record's. */
static bool add_value(struct parser *parser, struct fbx_value value) {
    parser->tree->records.items[parser->tree->records.count - 1].value_count++;
    return APPEND(parser->tree->values, value, parser->error);
}

static bool end_record(struct parser *parser, size_t index) {
    parser->tree->records.items[index].descendants = parser->tree->records.count - index - 1;
    return true;
}

/* ---- binary ---- */

/* 0 for a letter that is no number's. A capital is one number, and a small letter an array. */
static size_t size_of_type(char type) {
    static const char letters[] = "bcyifld";
    static const uint8_t sizes[] = {1, 1, 2, 4, 4, 8, 8};
    const char *found = type ? strchr(letters, tolower((unsigned char)type)) : NULL;
    return found ? sizes[found - letters] : 0;
}

static uint64_t load_bits(const void *at, size_t size, bool is_big_endian) {
    uint64_t bits = 0;
    memcpy(&bits, at, size);
    return is_big_endian && size ? __builtin_bswap64(bits) >> (64 - 8 * size) : bits;
}

static int64_t as_integer(uint64_t bits, size_t size) {
    uint64_t sign = size ? (uint64_t)1 << (8 * size - 1) : 0;
    return (int64_t)((bits ^ sign) - sign);
}

static double as_number(uint64_t bits, char type, size_t size) {
    if ((type | ' ') == 'f' || (type | ' ') == 'd')
        return scalar_load((const void *)&bits,
                           size == sizeof(float) ? SCALAR_FLOAT : SCALAR_DOUBLE);
    return (double)as_integer(bits, size);
}

static bool take(struct parser *parser, uint64_t size, struct word *bytes) {
    if (size > (size_t)(parser->end - parser->at)) {
        truncated(parser);
        return false;
    }
    *bytes = (struct word){parser->at, size};
    parser->at += size;
    return true;
}

static bool take_count(struct parser *parser, size_t size, uint64_t *count) {
    struct word bytes;
    bool taken = take(parser, size, &bytes);
    *count = taken ? load_bits(bytes.text, size, parser->is_big_endian) : 0;
    return taken;
}

static bool read_binary_value(struct parser *parser) {
    uint64_t type, length = 0, encoding = 0, size;
    if (!take_count(parser, 1, &type))
        return false;
    struct fbx_value value = {
        .kind = FBX_STRING, .type = (char)type, .is_big_endian = parser->is_big_endian};
    size_t item_size = size_of_type(value.type);
    if (!item_size && type != 'S' && type != 'R')
        return fbx_damaged(parser->error, "damaged: a value is of no known type");
    if (item_size && isupper((int)type)) {
        if (!take(parser, item_size, &value.bytes))
            return false;
        value.kind = FBX_NUMBER;
        uint64_t bits = load_bits(value.bytes.text, item_size, value.is_big_endian);
        value.number = as_number(bits, value.type, item_size);
        value.integer = as_integer(bits, item_size);
        return add_value(parser, value);
    }
    if (item_size && !(take_count(parser, 4, &length) && take_count(parser, 4, &encoding)))
        return false;
    if (item_size)
        value.kind = encoding ? FBX_DEFLATED_ARRAY : FBX_RAW_ARRAY;
    value.integer = (int64_t)length;
    return take_count(parser, 4, &size) && take(parser, size, &value.bytes) &&
           add_value(parser, value);
}

/* A record gives the offset of its end, and one whose offset is 0 closes a list. */
static bool read_binary_records(struct parser *parser, const char *stop, int depth) {
    while (parser->at < stop) {
        uint64_t end, count, values_size, name_size;
        struct word name;
        size_t index;
        if (!take_count(parser, parser->offset_size, &end))
            return false;
        if (!end)
            break;
        if (end > (size_t)(parser->end - parser->start))
            return truncated(parser);
        bool read = take_count(parser, parser->offset_size, &count) &&
                    take_count(parser, parser->offset_size, &values_size) &&
                    take_count(parser, 1, &name_size) && take(parser, name_size, &name) &&
                    begin_record(parser, name, depth, &index);
        while (read && count--)
            read = read_binary_value(parser);
        if (!read || !read_binary_records(parser, parser->start + end, depth + 1))
            return false;
        if (parser->at > parser->start + end)
            return fbx_damaged(parser->error, "damaged: a record runs past its end");
        parser->at = parser->start + end;
        end_record(parser, index);
    }
    return true;
}

static bool read_binary(struct parser *parser) {
    struct word magic;
    uint64_t version;
    if (!take(parser, VERSION_AT, &magic))
        return false;
    parser->is_big_endian = magic.text[VERSION_AT - 1] == 1;
    if (!take_count(parser, 4, &version))
        return false;
    parser->offset_size = version < FIRST_WIDE_VERSION ? 4 : 8;
    return check_version((double)version, parser->error) &&
           read_binary_records(parser, parser->end, 0);
}

/* ---- text ---- */

static bool is_separator(char c) {
    return (unsigned char)c <= ' ' || c == ',';
}

/* Passes spaces, commas and comments. False at the end of the file. */
static bool find_token(struct parser *parser) {
    for (bool in_comment = false; parser->at < parser->end; parser->at++) {
        in_comment = *parser->at == ';' || (in_comment && !strchr("\r\n", *parser->at));
        if (!in_comment && !is_separator(*parser->at))
            return true;
    }
    return false;
}

/* Takes what stands before the next `closer`, and passes that too. */
static bool take_until(struct parser *parser, char closer, struct word *bytes) {
    const char *found = memchr(parser->at, closer, parser->end - parser->at);
    if (!take(parser, found ? (size_t)(found - parser->at) + 1 : SIZE_MAX, bytes))
        return false;
    bytes->size--;
    return true;
}

static struct word peek_word(const struct parser *parser) {
    const char *end = parser->at + 1;
    while (end < parser->end && !is_separator(*end) && !strchr(":{};\"", *end))
        end++;
    return (struct word){parser->at, end - parser->at};
}

static bool is_record_name(const struct parser *parser, struct word word) {
    const char *next = word.text + word.size;
    while (next < parser->end && (*next == ' ' || *next == '\t'))
        next++;
    return next < parser->end && *next == ':' && !strchr("\"{}", *word.text);
}

/* A string in quotes, an array written "*LENGTH { a: ... }", a number or a bare word. */
static bool read_text_value(struct parser *parser, struct word word) {
    struct fbx_value value = {.kind = FBX_STRING, .bytes = word};
    const char *end = word.text + word.size;
    if (*word.text == '"') {
        parser->at++;
        return take_until(parser, '"', &value.bytes) && add_value(parser, value);
    }
    parser->at = end;
    if (*word.text == '*' && number_parse_integer(word.text + 1, end, &value.integer)) {
        value.kind = FBX_TEXT_ARRAY;
        return take_until(parser, '}', &value.bytes) && add_value(parser, value);
    }
    if (number_parse(word.text, end, &value.number) == end) {
        value.kind = FBX_NUMBER;
        number_parse_integer(word.text, end, &value.integer);
    }
    return add_value(parser, value);
}

static bool read_text_records(struct parser *parser, int depth);

static bool read_text_record(struct parser *parser, int depth) {
    struct word word = peek_word(parser), colon;
    size_t index;
    if (!is_record_name(parser, word))
        return word.text + word.size == parser->end
                   ? truncated(parser)
                   : fbx_damaged(parser->error, "damaged: a record has no name");
    if (!take_until(parser, ':', &colon) || !begin_record(parser, word, depth, &index))
        return false;
    while (find_token(parser) && *parser->at != '}') {
        if (*parser->at == '{') {
            parser->at++;
            return read_text_records(parser, depth + 1) && end_record(parser, index);
        }
        word = peek_word(parser);
        if (is_record_name(parser, word))
            break;
        if (!read_text_value(parser, word))
            return false;
    }
    return true;
}

static bool read_text_records(struct parser *parser, int depth) {
    while (find_token(parser)) {
        if (depth && *parser->at == '}') {
            parser->at++;
            return true;
        }
        if (!read_text_record(parser, depth))
            return false;
    }
    return !depth || truncated(parser);
}

/* ---- the tree ---- */

bool fbx_tree_init(struct fbx_tree *tree, const struct file *file, struct error *error) {
    const char *start = (const char *)file->data;
    struct parser parser = {tree, start, start, start + file->size, .error = error};
    size_t root;
    *tree = (struct fbx_tree){.is_binary = file_starts_with(file, FBX_BINARY_MAGIC)};
    if (!begin_record(&parser, (struct word){"", 0}, 0, &root) ||
        !RESERVE(tree->values, 1, error) ||
        !(tree->is_binary ? read_binary(&parser) : read_text_records(&parser, 0)))
        return false;
    end_record(&parser, root);
    const struct fbx_value *values = tree->values.items;
    for (size_t i = 0; i < tree->records.count; values += tree->records.items[i++].value_count)
        tree->records.items[i].values = values;
    const struct fbx_record *header = fbx_child(tree->records.items, "FBXHeaderExtension");
    return check_version(fbx_number(fbx_child(header, "FBXVersion"), 0, FBX_FIRST_VERSION), error);
}

void fbx_tree_finish(struct fbx_tree *tree) {
    free(tree->records.items);
    free(tree->values.items);
}

const struct fbx_record *fbx_next_child(const struct fbx_record *parent,
                                        const struct fbx_record *last) {
    if (!parent)
        return NULL;
    const struct fbx_record *next = last ? last + 1 + last->descendants : parent + 1;
    return next <= parent + parent->descendants ? next : NULL;
}

const struct fbx_record *fbx_child(const struct fbx_record *parent, const char *name) {
    FOR_EACH_RECORD (child, parent)
        if (fbx_equals(child->name, name))
            return child;
    return NULL;
}

static bool has_value(const struct fbx_record *record, size_t place, enum fbx_kind kind) {
    return record && place < record->value_count && record->values[place].kind == kind;
}

double fbx_number(const struct fbx_record *record, size_t place, double fallback) {
    return has_value(record, place, FBX_NUMBER) ? record->values[place].number : fallback;
}

struct word fbx_string(const struct fbx_record *record, size_t place) {
    return has_value(record, place, FBX_STRING) ? record->values[place].bytes
                                                : (struct word){"", 0};
}

/* ---- arrays ---- */

/* Some programs list the numbers as the record's values instead. */
static const struct fbx_value *array_of(const struct fbx_record *record) {
    bool has_array = record && record->value_count && record->values->kind >= FBX_TEXT_ARRAY;
    return has_array ? record->values : NULL;
}

size_t fbx_array_length(const struct fbx_record *record) {
    return array_of(record) ? (size_t)record->values->integer : record ? record->value_count : 0;
}

static bool wrong_length(struct inventory *inventory) {
    return fbx_damaged(inventory->error, "damaged: an array is not as long as it says");
}

static bool load_text_array(struct inventory *inventory, struct word text,
                            struct fbx_numbers *numbers) {
    const char *end = text.text + text.size, *colon = memchr(text.text, ':', text.size);
    size_t count = 0;
    for (const char *at = colon ? colon + 1 : end; at < end; at++) {
        if (is_separator(*at))
            continue;
        if (count == numbers->count)
            return fbx_damaged(inventory->error, "damaged, or has decimal commas: an array is "
                                                 "longer than it says");
        const char *stop = number_parse(at, end, &numbers->items[count]);
        for (at = stop ? stop : at; at < end && !is_separator(*at); at++)
            numbers->items[count] = NAN; /* as in "nan" and "-1.#IND" */
        count++;
        if (at == end)
            break;
    }
    return count == numbers->count || wrong_length(inventory);
}

static bool load_binary_array(struct inventory *inventory, const struct fbx_value *array,
                              struct fbx_numbers *numbers) {
    const uint8_t *data = (const uint8_t *)array->bytes.text;
    size_t item_size = size_of_type(array->type), size = array->bytes.size;
    if (array->kind == FBX_DEFLATED_ARRAY) {
        uLongf unpacked = numbers->count * item_size;
        uint8_t *room = inventory_allocate_unpacked(inventory, unpacked);
        if (!room)
            return false;
        size = uncompress(room, &unpacked, data, size) == Z_OK ? unpacked : 0;
        data = room;
    }
    if (size < numbers->count * item_size)
        return wrong_length(inventory);
    for (size_t i = 0; i < numbers->count; i++)
        numbers->items[i] =
            as_number(load_bits(data + i * item_size, item_size, array->is_big_endian), array->type,
                      item_size);
    return true;
}

bool fbx_load_numbers(struct inventory *inventory, const struct fbx_record *record,
                      struct fbx_numbers *numbers) {
    const struct fbx_value *array = array_of(record);
    size_t count = fbx_array_length(record);
    *numbers = (struct fbx_numbers){0};
    if (!count)
        return true;
    if (array &&
        count / (array->kind == FBX_DEFLATED_ARRAY ? MOST_DEFLATION : 1) > array->bytes.size)
        return wrong_length(inventory);
    numbers->items = inventory_allocate(inventory, count * sizeof *numbers->items);
    if (!numbers->items)
        return false;
    numbers->count = count;
    if (array)
        return array->kind == FBX_TEXT_ARRAY ? load_text_array(inventory, array->bytes, numbers)
                                             : load_binary_array(inventory, array, numbers);
    for (size_t i = 0; i < count; i++)
        numbers->items[i] = fbx_number(record, i, NAN);
    return true;
}
