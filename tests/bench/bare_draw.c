/*
 * The floor of the benchmark: one lit draw in vertex-cache order with back faces culled, a
 * read-back and Inkpot's PNG encoder. No anti-aliasing, outlines, camera fit or HTTP.
 * others.py describes the folder that it takes.
 */
#include <err.h>
#include <jansson.h>
#include <malloc.h>
#include <math.h>
#include <meshoptimizer.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/encode/png_writer.h"
#include "renderer/gl/device.h"
#include "renderer/gl/opengl.h"

enum { VERTEX_BYTES = 6 * sizeof(float), NORMAL_OFFSET = 3 * sizeof(float) };

/* Drawn upside down, so that the rows are read back top first. */
static const char VERTEX_SHADER[] = "#version 330 core\n"
                                    "uniform mat4 matrix;\n"
                                    "layout(location = 0) in vec4 position;\n"
                                    "layout(location = 1) in vec3 normal;\n"
                                    "out vec3 n;\n"
                                    "void main() {\n"
                                    "    n = normal;\n"
                                    "    gl_Position = matrix * position * vec4(1, -1, 1, 1);\n"
                                    "}\n";
static const char FRAGMENT_SHADER[] =
    "#version 330 core\n"
    "in vec3 n;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    float light = dot(normalize(n), vec3(0.0, 0.6, 0.8));\n"
    "    float tone = 0.5 + 0.25 * step(0.15, light) + 0.25 * step(0.65, light);\n"
    "    color = vec4(tone * vec3(0.9, 0.5, 0.25), 1.0);\n"
    "}\n";

static void *allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory)
        errx(1, "out of memory");
    return memory;
}

static struct bytes read_whole(const char *path) {
    FILE *file = fopen(path, "rb");
    struct stat facts;
    if (!file || fstat(fileno(file), &facts) != 0)
        err(1, "%s", path);
    struct bytes content = {allocate(facts.st_size), facts.st_size};
    if (fread(content.data, 1, content.size, file) != content.size)
        errx(1, "%s is cut short", path);
    fclose(file);
    return content;
}

static void write_whole(const char *path, struct bytes content) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(content.data, 1, content.size, file) != content.size || fclose(file) != 0)
        err(1, "%s", path);
}

static void attach_buffer(GLenum attachment, GLenum format, int size) {
    GLuint buffer;
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, size, size);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

static void make_target(int size) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_buffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, size);
    attach_buffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, size);
    glViewport(0, 0, size, size);
    glClearColor(1, 1, 1, 1);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    glFrontFace(GL_CW);
}

static void attach_shader(GLuint program, GLenum type, const char *source) {
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

/* Returns the location of the matrix. */
static GLint use_program(void) {
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, VERTEX_SHADER);
    attach_shader(program, GL_FRAGMENT_SHADER, FRAGMENT_SHADER);
    glLinkProgram(program);
    glUseProgram(program);
    return glGetUniformLocation(program, "matrix");
}

static void upload(GLenum target, struct bytes content) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, content.size, content.data, GL_STATIC_DRAW);
    free(content.data);
}

/* Returns the number of indices. */
static size_t load_mesh(void) {
    struct bytes vertices = read_whole("vertices"), triangles = read_whole("triangles");
    unsigned *indices = (unsigned *)triangles.data;
    size_t index_count = triangles.size / sizeof *indices;
    size_t vertex_count = vertices.size / VERTEX_BYTES;
    meshopt_optimizeVertexCache(indices, indices, index_count, vertex_count);
    meshopt_optimizeVertexFetch(vertices.data, indices, index_count, vertices.data, vertex_count,
                                VERTEX_BYTES);
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    upload(GL_ARRAY_BUFFER, vertices);
    upload(GL_ELEMENT_ARRAY_BUFFER, triangles);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, VERTEX_BYTES, NULL);
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, VERTEX_BYTES, (void *)NORMAL_OFFSET);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    return index_count;
}

static void set_camera(GLint location, const json_t *camera) {
    float rows[16];
    for (size_t i = 0; i < 16; i++)
        rows[i] = json_number_value(json_array_get(json_object_get(camera, "matrix"), i));
    glUniformMatrix4fv(location, 1, GL_TRUE, rows);
}

struct encoding {
    const struct image *image;
    struct bytes file;
};

static void encode(struct task *task, void *context) {
    struct encoding *encoding = context;
    task->spare_cores = 1;
    struct png_writer *writer =
        png_writer_create(task, (struct png_options){.layout = PNG_LAYOUT_OPAQUE});
    png_writer_add(writer, encoding->image);
    encoding->file = png_writer_finish(writer);
}

static struct bytes draw(size_t index_count, const struct image *image) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, NULL);
    glReadPixels(0, 0, image->width, image->height, GL_RGBA, GL_UNSIGNED_BYTE, image->pixels);
    if (glGetError() != GL_NO_ERROR)
        errx(1, "OpenGL reported an error");

    struct encoding encoding = {.image = image};
    struct error error;
    if (!task_run(encode, &encoding, &(struct limits){.deadline = INFINITY}, &error))
        errx(1, "%s", error.detail);
    return encoding.file;
}

static void draw_frames(const json_t *cameras, int size) {
    make_target(size);
    GLint matrix = use_program();
    size_t index_count = load_mesh();
    struct image image = {size, size, allocate((size_t)size * size * 4)};
    json_t *times = json_array();
    for (size_t i = 0; i < json_array_size(cameras); i++) {
        double start = clock_seconds();
        set_camera(matrix, json_array_get(cameras, i));
        struct bytes file = draw(index_count, &image);
        json_array_append_new(times, json_real(1000 * (clock_seconds() - start)));
        if (i + 1 == json_array_size(cameras))
            write_whole("picture.png", file);
        free(file.data);
    }
    if (json_dump_file(times, "times.json", 0) != 0)
        err(1, "times.json");
    json_decref(times);
    free(image.pixels);
}

int main(int argc, char **argv) {
    if (argc != 2 || chdir(argv[1]) != 0)
        errx(2, "usage: bare_draw FOLDER");
    json_t *scene = json_load_file("scene.json", 0, NULL), *cameras;
    int size, cpus;
    if (json_unpack(scene, "{s:i, s:i, s:o}", "size", &size, "cpus", &cpus, "cameras", &cameras))
        errx(1, "scene.json is missing or incomplete");

    /* Or the driver's buffers would be unmapped and faulted in again for every frame. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);

    /* The daemon's own device, so that llvmpipe has the same threads. */
    struct gl_device device;
    struct error error;
    if (!gl_device_init(&device, -1, cpus, false, &error))
        errx(1, "%s", error.detail);
    void *context = gl_device_attach(&device);
    if (!context)
        errx(1, "there is no OpenGL 3.3 context");
    draw_frames(cameras, size);
    gl_device_detach(context);
    gl_device_finish(&device);
    json_decref(scene);
    return 0;
}
