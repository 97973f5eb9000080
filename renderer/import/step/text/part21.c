#include "renderer/import/step/text/part21.h"

#include <math.h>
#include <string.h>

#include "renderer/base/math/noise.h"
#include "renderer/base/text/number.h"

static const struct step_value ABSENT;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c | 32) >= 'a' && (c | 32) <= 'z';
}

static bool is_in_name(char c) {
    return is_letter(c) || is_digit(c) || c == '_';
}

static bool starts_comment(const char *at, const char *end) {
    return end - at >= 2 && at[0] == '/' && at[1] == '*';
}

static const char *past_comment(const char *at, const char *end) {
    const char *close = memmem(at + 2, end - at - 2, "*/", 2);
    return close ? close + 2 : end;
}

static const char *past_space(const char *at, const char *end) {
    while (at < end && ((unsigned char)*at <= ' ' || starts_comment(at, end)))
        at = *at == '/' ? past_comment(at, end) : at + 1;
    return at;
}

/* A doubled quote stands for one, so this takes such a string in two pieces. */
static const char *past_quotes(const char *at, const char *end) {
    const char *close = memchr(at + 1, '\'', end - at - 1);
    return close ? close + 1 : end;
}

static const char *past_name(const char *at, const char *end) {
    while (at < end && is_in_name(*at))
        at++;
    return at;
}

/* Whether a line that reads #id= starts here. */
static bool starts_entity(const char *at, const char *end) {
    while (at < end && (*at == ' ' || *at == '\r' || *at == '\n'))
        at++;
    if (end - at < 2 || *at != '#' || !is_digit(at[1]))
        return false;
    for (at++; at < end && (is_digit(*at) || *at == ' ');)
        at++;
    return at < end && *at == '=';
}

/* A string that lacks its closing quote ends with its entity, and takes no others with it. */
static const char *past_quotes_or_entity(const char *at, const char *end) {
    for (at++; at < end && *at != '\''; at++)
        if (*at == ';' && end - at > 1 && (at[1] == '\n' || at[1] == '\r') &&
            starts_entity(at + 1, end))
            return at + 1;
    return at < end ? at + 1 : end;
}

static uint32_t hash_id(uint64_t id) {
    return hash_numbers(id >> 3, id >> 35, 0) << 3 | (id & 7);
}

static uint32_t find_entity(const struct step_file *file, uint64_t id) {
    struct hash_probe probe = hash_probe(&file->by_id, hash_id(id));
    for (uint32_t entity; hash_next(&probe, &entity);)
        if (file->entities.items[entity].id == id)
            return entity;
    return NO_ENTITY;
}

/* The # of the id that stands before an equals sign, or NULL. */
static const char *id_before(const char *equals, const char *start) {
    const char *at = equals;
    while (at > start && (unsigned char)at[-1] <= ' ')
        at--;
    const char *digits_end = at;
    while (at > start && is_digit(at[-1]))
        at--;
    return at < digits_end && at > start && at[-1] == '#' ? at - 1 : NULL;
}

static void begin_entity(struct task *task, struct step_file *file, const char *equals,
                         const char *end) {
    struct step_value *last =
        file->entities.count ? &file->entities.items[file->entities.count - 1].text : &file->header;
    const char *mark = id_before(equals, last->at);
    int64_t id;
    if (!mark || !number_parse_integer(mark + 1, equals, &id) ||
        file->entities.count >= INT32_MAX) {
        file->fault_count++;
        return;
    }
    last->end = mark;
    LIST_ADD(task, file->entities, (struct step_entity){id, {past_space(equals + 1, end), end}});
    task_spend(task, 100);
}

/* Of two entities with one id, the first counts. */
static void index_ids(struct task *task, struct step_file *file) {
    hash_reserve(task, &file->by_id, file->entities.count);
    for (uint32_t entity = 0; entity < file->entities.count; entity++, task_spend(task, 20)) {
        uint64_t id = file->entities.items[entity].id;
        struct hash_probe probe = hash_probe(&file->by_id, hash_id(id));
        if (find_entity(file, id) == NO_ENTITY)
            hash_add(&file->by_id, &probe, entity);
        else
            file->fault_count++;
    }
}

/* Outside strings and comments, an equals sign follows an entity's id and stands nowhere else. */
struct step_file step_file_index(struct task *task, const char *text, size_t size) {
    static const bool matters[256] = {['='] = true, [';'] = true, ['\''] = true, ['/'] = true};
    const char *end = text + size;
    struct step_file file = {.header = {text, end}};
    bool is_open = false;
    for (const char *at = text; at < end;) {
        if (!matters[(unsigned char)*at]) {
            at++;
        } else if (*at == '\'') {
            at = past_quotes_or_entity(at, end);
        } else if (*at == '/') {
            at = starts_comment(at, end) ? past_comment(at, end) : at + 1;
        } else {
            file.fault_count += *at == '=' && is_open;
            is_open = *at == '=';
            if (is_open)
                begin_entity(task, &file, at, end);
            at++;
        }
    }
    index_ids(task, &file);
    return file;
}

/* At the comma or the bracket that follows a value. With `one_list`, just past its own bracket. */
static const char *past_value(const char *at, const char *end, bool one_list) {
    static const bool matters[256] = {
        [','] = true, ['('] = true, [')'] = true, ['\''] = true, ['/'] = true};
    for (size_t depth = 0; at < end;) {
        char c = *at;
        if (!matters[(unsigned char)c]) {
            at++;
        } else if (c == '\'') {
            at = past_quotes(at, end);
        } else if (starts_comment(at, end)) {
            at = past_comment(at, end);
        } else if (depth == 0 && (c == ',' || c == ')')) {
            break;
        } else {
            depth += (c == '(') - (c == ')');
            at++;
            if (one_list && depth == 0)
                break;
        }
    }
    return at;
}

/* The list that follows a name, if that is `type`, which is in capitals. */
static struct step_value list_named(const char *at, const char *end, const char *type) {
    for (; *type; at++, type++)
        if (at >= end || (*at != *type && !(is_letter(*at) && (*at ^ 32) == *type)))
            return ABSENT;
    at = past_space(at, end);
    return at < end && *at == '(' ? (struct step_value){at, end} : ABSENT;
}

struct step_value step_record(const struct step_file *file, uint32_t entity, const char *type) {
    if (entity == NO_ENTITY)
        return ABSENT;
    const char *at = file->entities.items[entity].text.at,
               *end = file->entities.items[entity].text.end;
    if (at >= end || *at != '(')
        return list_named(at, end, type);
    for (at = past_space(at + 1, end); at < end && is_letter(*at);
         at = past_space(past_value(at, end, true), end)) {
        struct step_value list = list_named(at, end, type);
        if (list.at)
            return list;
    }
    return ABSENT;
}

struct step_value step_parameters(const struct step_file *file, uint32_t entity) {
    struct step_value text = entity == NO_ENTITY ? ABSENT : file->entities.items[entity].text;
    if (!text.at || text.at >= text.end || !is_letter(*text.at))
        return ABSENT;
    return list_named(past_name(text.at, text.end), text.end, "");
}

struct step_value step_header_record(const struct step_file *file, const char *type) {
    const char *at = file->header.at, *end = file->header.end;
    while ((at = past_space(at, end)) < end) {
        struct step_value list = list_named(at, end, type);
        if (list.at)
            return list;
        at = *at == '\'' ? past_quotes(at, end) : is_in_name(*at) ? past_name(at, end) : at + 1;
    }
    return ABSENT;
}

struct step_value step_type(const struct step_file *file, uint32_t entity) {
    struct step_value text = entity == NO_ENTITY ? ABSENT : file->entities.items[entity].text;
    if (!text.at || text.at >= text.end)
        return ABSENT;
    const char *at = *text.at == '(' ? past_space(text.at + 1, text.end) : text.at;
    return (struct step_value){at, past_name(at, text.end)};
}

static struct step_value member_at(const char *at, const char *end) {
    at = past_space(at, end);
    return at < end && *at != ')' ? (struct step_value){at, end} : ABSENT;
}

struct step_value step_first(struct step_value list) {
    list = list.at ? list_named(past_name(list.at, list.end), list.end, "") : list;
    return list.at ? member_at(list.at + 1, list.end) : ABSENT;
}

struct step_value step_next(struct step_value member) {
    if (!member.at)
        return ABSENT;
    const char *at = past_value(member.at, member.end, false);
    return at < member.end && *at == ',' ? member_at(at + 1, member.end) : ABSENT;
}

struct step_value step_at(struct step_value list, uint32_t index) {
    struct step_value member = step_first(list);
    for (; member.at && index > 0; index--)
        member = step_next(member);
    return member;
}

uint32_t step_count(struct step_value list) {
    uint32_t count = 0;
    STEP_EACH (member, list)
        count++;
    return count;
}

uint32_t step_reference(const struct step_file *file, struct step_value value) {
    int64_t id;
    if (!value.at || *value.at != '#' || !number_parse_integer(value.at + 1, value.end, &id))
        return NO_ENTITY;
    return find_entity(file, id);
}

struct step_value step_next_reference_or_string(struct step_value *rest) {
    const char *at = rest->at, *end = rest->end;
    while (at < end && *at != '#' && *at != '\'' && *at != ';')
        at = starts_comment(at, end) ? past_comment(at, end) : at + 1;
    rest->at = at;
    if (at >= end || *at == ';')
        return ABSENT;
    if (*at == '#')
        rest->at = past_name(at + 1, end);
    while (*at == '\'' && rest->at < end && *rest->at == '\'')
        rest->at = past_quotes(rest->at, end);
    return (struct step_value){at, end};
}

double step_number(struct step_value value) {
    double number;
    if (value.at && is_letter(*value.at))
        value = step_first(value);
    return value.at && number_parse(value.at, value.end, &number) && isfinite(number) ? number
                                                                                      : NAN;
}

bool step_is_word(struct step_value value, const char *word) {
    size_t length = strlen(word);
    return value.at && (size_t)(value.end - value.at) >= length + 2 && *value.at == '.' &&
           !strncasecmp(value.at + 1, word, length) && value.at[length + 1] == '.';
}

bool step_is_typed(struct step_value value, const char *type) {
    return value.at && list_named(value.at, value.end, type).at;
}

struct step_value step_string(struct step_value value) {
    if (!value.at || *value.at != '\'')
        return ABSENT;
    const char *past = value.at;
    while (past < value.end && *past == '\'')
        past = past_quotes(past, value.end);
    return (struct step_value){value.at + 1, past - (past > value.at + 1 && past[-1] == '\'')};
}
