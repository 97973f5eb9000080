#include "renderer/figure/parts/names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* In a mark, # is a number, 9 is one digit, and the letters of the second list have any case. */
static const char *const VERSION_MARKS[] = {" v#", "_v#", " v#.#"};
static const char *const COPY_MARKS[] = {"(#)", "<#>", "[#]", ":#", ".099", "_ASM", " ", "_"};
static const char *const WORD_MARKS[] = {
    "(mirror)", "(mirrored)", "(copy)",  " - copy", " copy", "_copy", "_default", "(default)",
    ".step",    ".stp",       ".iges",   ".igs",    ".stl",  ".obj",  ".3mf",     ".glb",
    ".gltf",    ".sldprt",    ".sldasm", ".ipt",    ".iam",  ".prt",  ".asm",     ".catpart"};

static bool is_digit_before(const char *name, size_t end) {
    return end > 0 && isdigit((unsigned char)name[end - 1]);
}

/* Where the mark starts, if the name's first `end` bytes end in it; else `end`. */
static size_t before_mark(const char *name, size_t end, const char *mark, bool any_case) {
    size_t at = end;
    for (size_t i = strlen(mark); i-- > 0;) {
        bool digit = mark[i] == '#' || mark[i] == '9';
        if (at == 0 ||
            (digit ? !is_digit_before(name, at)
                   : mark[i] != (any_case ? tolower((unsigned char)name[at - 1]) : name[at - 1])))
            return end;
        at--;
        while (mark[i] == '#' && is_digit_before(name, at))
            at--;
    }
    /* The 0.025 of a shim is no copy's number. */
    return at == 0 || (mark[0] == '.' && mark[1] == '0' && at > 1 && is_digit_before(name, at) &&
                       !isalpha((unsigned char)name[at - 2]))
               ? end
               : at;
}

static size_t before_any(const char *name, size_t end, const char *const *marks, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t start = before_mark(name, end, marks[i], marks == WORD_MARKS);
        if (start < end)
            return start;
    }
    return end;
}
#define BEFORE_ANY(name, end, marks) before_any(name, end, marks, sizeof(marks) / sizeof *(marks))

/* SolidWorks adds the configuration, which often repeats the name's end: `screw_92095_92095`. */
static size_t before_repeat(const char *name, size_t end) {
    for (size_t length = 4; 2 * length + 1 <= end; length++) {
        size_t second = end - length, first = second - 1 - length;
        if (name[second - 1] == '_' && (first == 0 || name[first - 1] == '_') &&
            memcmp(name + first, name + second, length) == 0)
            return second - 1;
    }
    return end;
}

/* SolidWorks numbers instances as `BHCS-1`. `SOT-23-5` and `PG-7` are names. */
static size_t before_instance(const char *name, size_t end) {
    size_t start = before_mark(name, end, "-9", false), word = start;
    while (word > 0 && isalpha((unsigned char)name[word - 1]))
        word--;
    return start - word >= 4 ? start : end;
}

char *name_cleaned(struct task *task, const char *name) {
    name += strspn(name, " ") < strlen(name) ? strspn(name, " ") : 0;
    size_t end = name[0] ? 1 + strcspn(name + 1, "^") : 0;
    for (size_t before = end + 1; end < before; task_spend(task, 300)) {
        before = end;
        end = BEFORE_ANY(name, end, VERSION_MARKS);
        end = BEFORE_ANY(name, end, COPY_MARKS);
        end = BEFORE_ANY(name, end, WORD_MARKS);
        end = before_instance(name, before_repeat(name, end));
    }
    return memcpy(task_zeroed(task, end + 1, 1), name, end);
}

bool name_has_version(const char *name) {
    size_t end = strlen(name);
    for (size_t before = end + 1; end < before;) {
        before = end;
        end = BEFORE_ANY(name, end, COPY_MARKS);
    }
    return BEFORE_ANY(name, end, VERSION_MARKS) < end;
}
