#include "renderer/gl/programs.h"

#include <stdio.h>
#include <string.h>

#include "tools/embedded.h"

extern const struct embedded_file shader_files[];

enum { MOST_PIECES = 48, LOG_SIZE = 400 };

struct shader_text {
    const char *pieces[MOST_PIECES];
    GLint sizes[MOST_PIECES];
    int count;
};

static const char *embedded_shader(const char *name, size_t length) {
    for (const struct embedded_file *file = shader_files; file->name; file++)
        if (strlen(file->name) == length && memcmp(file->name, name, length) == 0)
            return file->data;
    return "#error an included file is not embedded\n";
}

static void add_piece(struct shader_text *text, const char *piece, size_t size) {
    if (text->count == MOST_PIECES)
        return;
    text->pieces[text->count] = piece;
    text->sizes[text->count++] = (GLint)size;
}

/* GLSL has no #include of its own. The files name an extension for glslang, which drivers lack. */
static void add_file(struct shader_text *text, const char *source) {
    static const char directive[] = "#include \"";
    for (const char *found; (found = strstr(source, directive));) {
        const char *name = found + strlen(directive);
        size_t length = strcspn(name, "\"");
        add_piece(text, source, found - source);
        add_file(text, embedded_shader(name, length));
        source = name + length + 1;
    }
    add_piece(text, source, strlen(source));
}

static const char *after_preamble(const char *source) {
    while (strncmp(source, "#version", 8) == 0 || strncmp(source, "#extension", 10) == 0)
        source += strcspn(source, "\n") + 1;
    return source;
}

static void attach_stage(GLuint program, GLenum stage, const char *file, const char *macros,
                         char log[LOG_SIZE]) {
    struct shader_text text = {0};
    add_piece(&text, macros, strlen(macros));
    add_file(&text, after_preamble(embedded_shader(file, strlen(file))));
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, text.count, text.pieces, text.sizes);
    glCompileShader(shader);
    GLint compiled = 0;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (!compiled)
        glGetShaderInfoLog(shader, LOG_SIZE, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static GLuint build(struct task *task, const struct variant *variant) {
    char macros[1024], log[LOG_SIZE] = "";
#define X(macro, field) "#define " #macro " %d\n"
#define Y(macro, field) , variant->field
    snprintf(macros, sizeof macros,
             "#version 330 core\n#define SPECIALISED\n" VARIANT_MACROS(X) VARIANT_MACROS(Y));
#undef X
#undef Y
    GLuint program = glCreateProgram();
    bool hull = variant->shading == VARIANT_HULL;
    attach_stage(program, GL_VERTEX_SHADER, hull ? "hull.vert" : "surface.vert", macros, log);
    if (variant->shading == SHADING_FLAT)
        attach_stage(program, GL_GEOMETRY_SHADER, "flat.geom", macros, log);
    attach_stage(program, GL_FRAGMENT_SHADER, hull ? "hull.frag" : "surface.frag", macros, log);
    glLinkProgram(program);
    GLint linked = 0;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked)
        return program;
    if (!log[0])
        glGetProgramInfoLog(program, sizeof log, NULL, log);
    error_set(task->error, ERROR_GL_FAILED, "The driver could not build a shader: %s", log);
    task_fail(task);
}

GLuint programs_use(struct task *task, struct programs *programs, const struct variant *variant) {
    struct program *slot = NULL, *oldest = programs->slots;
    for (struct program *each = programs->slots; !slot && each < programs->slots + MOST_PROGRAMS;
         each++) {
        if (each->name && memcmp(&each->variant, variant, sizeof *variant) == 0)
            slot = each;
        if (each->last_use < oldest->last_use)
            oldest = each;
    }
    if (!slot) {
        task_check_time(task);
        GLuint name = build(task, variant);
        glDeleteProgram(oldest->name);
        *(slot = oldest) = (struct program){*variant, name, 0};
    }
    slot->last_use = ++programs->uses;
    glUseProgram(slot->name);
    return slot->name;
}
