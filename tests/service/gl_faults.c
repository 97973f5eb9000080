/*
 * Preloaded into the daemon by test_gl_faults.py. While the file $GL_FAULT exists, the next call of
 * glGetError removes it and reports the number that it held. Each new context adds a byte to the
 * file $GL_CONTEXTS.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

unsigned glGetError(void);
void *eglCreateContext(void *display, void *config, void *shared, const int *attributes);

static FILE *open_named_by(const char *variable, const char *mode) {
    const char *path = getenv(variable);
    FILE *file = path ? fopen(path, mode) : NULL;
    if (file && *mode == 'r')
        remove(path);
    return file;
}

unsigned glGetError(void) {
    FILE *file = open_named_by("GL_FAULT", "r");
    if (!file) {
        unsigned (*real)(void) = dlsym(RTLD_NEXT, "glGetError");
        return real();
    }
    char text[16];
    unsigned code = fgets(text, sizeof text, file) ? (unsigned)strtoul(text, NULL, 0) : 0;
    fclose(file);
    return code;
}

void *eglCreateContext(void *display, void *config, void *shared, const int *attributes) {
    FILE *file = open_named_by("GL_CONTEXTS", "a");
    if (file) {
        fputc('.', file);
        fclose(file);
    }
    void *(*real)(void *, void *, void *, const int *) = dlsym(RTLD_NEXT, "eglCreateContext");
    return real(display, config, shared, attributes);
}
