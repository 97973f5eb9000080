/* Shared libraries that few jobs need. Loading one on first use keeps start-up quick and small. */
#ifndef INKPOT_PAGE_TEXT_LIBRARY_H
#define INKPOT_PAGE_TEXT_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>

struct library_function {
    const char *name;
    void *pointer; /* the address of the function pointer to set */
};

/* Declares a struct's member that points to the function of the same name. */
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define LIBRARY_MEMBER(name) __typeof__(name) *name;

/* Looks in the library and in those it uses. False if it or any of the functions is missing. */
bool library_load(const char *soname, const struct library_function *functions, size_t count);

#endif
