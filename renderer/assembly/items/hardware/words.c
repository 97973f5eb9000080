#include "renderer/assembly/items/hardware/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "renderer/base/text/number.h"

/* In these lists a word also stands for its plural, and one after `*` for any that ends in it. */
static const char EMPTY_WORDS[] =
    "solid compound part component mesh node object obj shape group instance model product item "
    "geometry geom unnamed unsaved untitled default none new scene assembly assem subassembly "
    "nauo "
    "occurrence brep polysurface primitive imported volumenkörper bauteil komponente composant "
    "sólido 实体 零件";
/* These say nothing when they come with a number, as in `Body1`. */
static const char NUMBERED_WORDS[] =
    "body shell surface cube cylinder root feature boss cut extrude extrusion revolve revolution "
    "pad pocket fillet chamfer mirror pattern lpattern import combine split sweep loft move copy "
    "open cascade step translator körper corps cuerpo Тело ボディ";
static const char FOLDER_WORDS[] =
    "hardware fastener vitamin extra electronic printed purchased misc other";
static const char *const KIND_WORDS[] = {
    [ITEM_SCREW] = "*screw bolt eyebolt shcs bhcs fhcs fhs sts grub *schraube vis tornillo",
    [ITEM_NUT] = "nut hexnut locknut tnut wingnut capnut rivnut nyloc nylock *mutter écrou tuerca",
    [ITEM_WASHER] = "*washer shim *scheibe rondelle arandela",
    [ITEM_INSERT] = "*insert heatset *einsatz",
    [ITEM_BEARING] = "*bearing bushing bush *lager roulement zz rs uu luu",
    [ITEM_MAGNET] = "*magnet aimant",
    [ITEM_PIN] = "pin dowel *stift"};
static const char BOUGHT_WORDS[] =
    "*servo *motor stepper nema *switch *bearing fan blower pump valve solenoid sensor encoder "
    "potentiometer relay battery camera lcd oled psu supply fitting collet coupler coupling "
    "jack terminal header hotend caster castor";
/* These are as often made as bought. */
static const char STOCK_WORDS[] = "connector pulley idler rail carriage";
static const char MOUNT_WORDS[] = "*mount *holder bracket printed";
static const char BUILT_WORDS[] =
    "*mount *holder bracket housing frame support clamp cover plate arm stage adapter tensioner "
    "*assembly assy dock trap block spacer";
static const char BOARD_WORDS[] = "pcb pcba *board arduino raspberry";
static const char PLACE_WORDS[] = "front rear back top bottom upper lower middle input output";
static const char GRADE_WORDS[] = "steel stainless brass nylon plastic titanium aluminium aluminum "
                                  "zinc black lock locking tapping security sealed ceramic";

/* A run of letters or of digits. `MotorMount` is two. */
struct word {
    const char *start;
    size_t length;
};

static bool is_letter(char c) {
    return isalpha((unsigned char)c) || (c & 0x80);
}

static bool is_digit(char c) {
    return isdigit((unsigned char)c);
}

/* It has no length at the end of the text. */
static struct word word_at(const char *at) {
    while (*at && !is_letter(*at) && !is_digit(*at))
        at++;
    size_t length = *at != '\0';
    while (is_digit(*at) ? is_digit(at[length])
                         : is_letter(at[length]) && !(islower((unsigned char)at[length - 1]) &&
                                                      isupper((unsigned char)at[length])))
        length++;
    return (struct word){at, length};
}

#define FOR_EACH_WORD(each, text)                         \
    for (struct word each = word_at(text); (each).length; \
         (each) = word_at((each).start + (each).length)) // NOLINT

static struct word singular(struct word word) {
    word.length -= word.length > 3 && tolower((unsigned char)word.start[word.length - 1]) == 's';
    return word;
}

static bool is_among(struct word word, const char *list) {
    size_t lengths[] = {word.length, singular(word).length};
    for (size_t size; *list; list += size + (list[size] == ' ')) {
        bool is_ending = *list == '*';
        size = strcspn(list += is_ending, " ");
        for (int i = 0; i < 2; i++)
            if ((is_ending ? lengths[i] >= size : lengths[i] == size) &&
                strncasecmp(word.start + lengths[i] - size, list, size) == 0)
                return true;
    }
    return false;
}

static bool has_word(const char *name, const char *list) {
    FOR_EACH_WORD(word, name)
    if (is_among(word, list))
        return true;
    return false;
}

/* Whether it has such a word, and no later one turns it into a part that holds the thing. */
static bool has_subject(const char *name, const char *list) {
    bool found = false;
    FOR_EACH_WORD(word, name)
    found = is_among(word, list) || (found && !is_among(word, BUILT_WORDS));
    return found;
}

bool name_says_nothing(const char *name) {
    bool is_numbered = strpbrk(name, "0123456789");
    FOR_EACH_WORD(word, name)
    if (is_digit(*word.start) ? word.length > 2 && word.start == name
                              : !is_among(word, EMPTY_WORDS) && !is_among(word, FOLDER_WORDS) &&
                                    !(is_numbered && is_among(word, NUMBERED_WORDS)))
        return false;
    return true;
}

bool name_is_number(const char *name) {
    return name[0] && !name[strspn(name, "0123456789")];
}

bool name_is_only_a_kind(const char *name) {
    struct word word = word_at(name);
    return !word.start[word.length] && name_kind(name).kind != ITEM_PART;
}

struct named_kind name_kind(const char *name) {
    struct named_kind named = {ITEM_PART, false};
    FOR_EACH_WORD(word, name) {
        /* Sizes and standards, such as the end of `nut DIN 934`, leave the subject as it is. */
        if (word.length > 3 && is_letter(*word.start))
            named.is_subject = false;
        for (enum item_kind kind = ITEM_SCREW; kind < ITEM_AUTO; kind++)
            if (is_among(word, KIND_WORDS[kind]))
                named = (struct named_kind){kind, true};
        named.is_subject &= !is_among(word, BUILT_WORDS);
    }
    return named;
}

struct named_thread name_thread(const char *name) {
    struct named_thread thread = {0};
    const char *end = name + strlen(name), *at = NULL;
    FOR_EACH_WORD(word, name)
    if (!at && word.length == 1 && tolower((unsigned char)*word.start) == 'm' &&
        is_digit(word.start[1]))
        at = number_parse(word.start + 1, end, &thread.diameter);
    while (at && strspn(at, " xX*") > strspn(at, " ") && is_digit(at[strspn(at, " xX*")]))
        at = number_parse(at + strspn(at, " xX*"), end, &thread.length);
    return thread;
}

bool name_is_of_bought_thing(const char *name) {
    return has_subject(name, BOUGHT_WORDS) || name_is_of_board(name);
}

bool name_is_of_built_thing(const char *name) {
    return has_word(name, FOLDER_WORDS) ||
           (has_word(name, BUILT_WORDS) && !name_is_of_bought_thing(name));
}

bool name_may_be_of_bought_thing(const char *name) {
    return has_subject(name, STOCK_WORDS);
}

bool name_is_of_mount(const char *name) {
    return has_word(name, MOUNT_WORDS);
}

bool name_is_of_board(const char *name) {
    return has_subject(name, BOARD_WORDS);
}

bool name_is_of_screw_solid(const char *name) {
    return has_word(name, "head shank thread");
}

bool name_has_code(const char *name) {
    struct word last = {name, 0};
    FOR_EACH_WORD(word, name) {
        size_t gap = word.start - (last.start + last.length);
        bool capitals = last.length && isupper((unsigned char)last.start[last.length - 1]);
        if (is_digit(*word.start) && !is_among(last, EMPTY_WORDS) &&
            !is_among(last, NUMBERED_WORDS) &&
            (word.length >= 4 || (word.length == 3 && last.length && gap == 0) ||
             (capitals && gap <= 1 && (word.length > 1 || isupper((unsigned char)word.start[1])))))
            return true;
        last = word;
    }
    return false;
}

bool name_has_mirror(const char *name) {
    return has_word(name, "mirror mirrored");
}

/* Its length without the 2 of `bolt 2` or `bolt2`. The 8 of `M3x8` and the 5 of `rod 2.5` stay. */
static size_t without_serial(const char *name, uint32_t most) {
    size_t length = strlen(name), digits = length;
    while (digits > 0 && is_digit(name[digits - 1]))
        digits--;
    size_t stem = digits;
    while (stem > 0 && strchr(" _-#.", name[stem - 1]))
        stem--;
    if (digits == length || stem == 0 ||
        (name[digits] != '0' && strtoull(name + digits, NULL, 10) > most))
        return length;
    bool after_word = stem >= 3 && is_letter(name[stem - 1]) && is_letter(name[stem - 2]);
    return after_word || (stem < digits && is_digit(name[stem - 1]) && name[stem] != '.') ? stem
                                                                                          : length;
}

/* The words before `bolt` in `housing bolt` say where it goes, unless they give a size or a grade.
 */
static bool tells_use(struct word word) {
    return word.length > 2 && is_letter(*word.start) && !is_among(word, GRADE_WORDS) &&
           name_kind(word.start + word.length).kind != ITEM_PART;
}

char *name_key(struct task *task, const char *name, uint32_t most_serial, bool is_hardware) {
    const char *end = name + without_serial(name, most_serial);
    char *key = task_zeroed(task, 2 * strlen(name) + 1, 1), *at = key;
    FOR_EACH_WORD(word, name) {
        bool is_last = word_at(word.start + word.length).start >= end;
        if (word.start >= end || (!is_last && is_among(word, PLACE_WORDS)) ||
            (is_hardware && tells_use(word)))
            continue;
        for (size_t i = 0; i < singular(word).length; i++)
            *at++ = (char)tolower((unsigned char)word.start[i]);
        if (is_digit(*word.start))
            *at++ = ' ';
        task_spend(task, 1000);
    }
    return key;
}

const char *name_shared(struct task *task, const char *first, const char *second,
                        uint32_t most_serial) {
    if (strcmp(first, second) == 0)
        return first;
    const char *a = task_print(task, "%.*s", (int)without_serial(first, most_serial), first),
               *b = task_print(task, "%.*s", (int)without_serial(second, most_serial), second);
    FOR_EACH_WORD(in_a, a)
    FOR_EACH_WORD(in_b, b)
    if (is_letter(*in_a.start) && strcasecmp(in_a.start, in_b.start) == 0)
        return in_a.start;
    size_t length_a = strlen(a), length_b = strlen(b);
    return length_a < length_b || (length_a == length_b && strcmp(a, b) <= 0) ? a : b;
}

size_t names_common_start(const char *first, const char *second) {
    for (size_t count = 0;; count++, first++, second++) {
        first = word_at(first).start;
        second = word_at(second).start;
        if (!*first || tolower((unsigned char)*first) != tolower((unsigned char)*second))
            return count;
    }
}
