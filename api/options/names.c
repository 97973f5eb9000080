#include "api/options/names.h"

#include <string.h>

enum { LONGEST_COMPARED = 32 };

/* The next character that counts, in lower case, or 0 at the end. */
static char next_letter(const char **name) {
    char letter = **name;
    while (letter == '-' || letter == '_' || letter == ' ' || letter == '\t')
        letter = *++*name;
    if (letter)
        ++*name;
    return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

bool names_match(const char *a, const char *b) {
    for (;;) {
        char letter = next_letter(&a);
        if (letter != next_letter(&b))
            return false;
        if (!letter)
            return true;
    }
}

static size_t fold(const char *name, char folded[LONGEST_COMPARED + 1]) {
    size_t length = 0;
    while (length < LONGEST_COMPARED && (folded[length] = next_letter(&name)))
        length++;
    folded[length] = '\0';
    return length;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours (Damerau, 1964). */
static size_t distance_between(const char *first, const char *second) {
    char a[LONGEST_COMPARED + 1], b[LONGEST_COMPARED + 1];
    size_t rows = fold(first, a), columns = fold(second, b);
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= LONGEST_COMPARED; i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= rows; i++)
        for (size_t j = 1; j <= columns; j++) {
            size_t best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = smaller(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    /* Count a shortened or lengthened name ("pos", "hatching") as a near match. */
    size_t shared = smaller(rows, columns);
    bool prefix = shared >= 3 && strncmp(a, b, shared) == 0;
    return prefix ? smaller(cost[rows][columns], 2) : cost[rows][columns];
}

void nearest_name_offer(struct nearest_name *nearest, const char *name) {
    size_t distance = distance_between(nearest->wanted, name);
    if (!nearest->name || distance < nearest->distance) {
        nearest->name = name;
        nearest->distance = distance;
    }
}

bool nearest_name_is_close(const struct nearest_name *nearest) {
    return nearest->name && nearest->distance <= (strlen(nearest->wanted) > 3 ? 2 : 1);
}
