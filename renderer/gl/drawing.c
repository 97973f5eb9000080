#include "renderer/base/image/pixels.h"
#include "renderer/gl/batches.h"
#include "renderer/gl/context.h"

/* Targets come in sizes of this step, so that pictures of nearly one size share one. */
enum { TARGET_STEP = 64 };
/* What changing the material costs, counted like a batch's samples. */
static const float MATERIAL_COST = 5000;

struct gl_drawing {
    struct task *task;
    struct gl_context *context;
    struct gl_request request;
    struct batches batches;
    struct rect tile;
};

static void stream(struct gl_context *context, GLenum target, GLuint buffer, const void *data,
                   size_t bytes) {
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)bytes, data, GL_STREAM_DRAW);
    context->streamed_bytes = bytes > context->streamed_bytes ? bytes : context->streamed_bytes;
}

struct gl_drawing *gl_drawing_create(struct task *task, struct gl_context *context,
                                     const struct gl_request *request) {
    const struct mesh *mesh = request->visible->mesh;
    struct gl_drawing *drawing = task_alloc(task, 1, sizeof *drawing);
    *drawing =
        (struct gl_drawing){task, context, *request,
                            .batches = batches_plan(task, request, !context->device->hardware)};
    resources_bind_mesh(&context->resources, mesh, request->mesh_key, request->mesh_is_transient);
    stream(context, GL_ELEMENT_ARRAY_BUFFER, context->index_buffer, drawing->batches.indices,
           (size_t)drawing->batches.face_count * 3 * sizeof(uint32_t));
    pool_free(drawing->batches.indices);
    glDisableVertexAttribArray(ATTRIBUTE_HULL_OFFSET);
    if (request->lines == LINES_HULL) {
        stream(context, GL_ARRAY_BUFFER, context->offset_buffer, request->hull_offsets,
               mesh->vertex_count * sizeof(struct vec2));
        glVertexAttribPointer(ATTRIBUTE_HULL_OFFSET, 2, GL_FLOAT, GL_FALSE, 0, NULL);
        glEnableVertexAttribArray(ATTRIBUTE_HULL_OFFSET);
    }
    gl_check(task);
    return drawing;
}

void gl_drawing_destroy(struct gl_drawing *drawing) {
    if (!drawing)
        return;
    pool_free(drawing->batches.list.items);
    pool_free(drawing);
}

/* Clip y grows down the picture, so the rows that are read back need no flipping. */
static void set_tile(const struct gl_drawing *drawing, GLuint program) {
    const struct camera *camera = drawing->request.visible->camera;
    struct rect tile = drawing->tile;
    double samples = drawing->request.samples;
    double low[3] = {tile.x0 / samples, tile.y0 / samples, camera->near_depth};
    double high[3] = {tile.x1 / samples, tile.y1 / samples, camera->far_depth};
    float matrix[4][4];
    for (int column = 0; column < 4; column++) {
        for (int row = 0; row < 3; row++)
            matrix[row][column] = (float)((2.0 * camera->rows[row][column] -
                                           (low[row] + high[row]) * camera->rows[3][column]) /
                                          (high[row] - low[row]));
        matrix[3][column] = camera->rows[3][column];
    }
    glUniformMatrix4fv(glGetUniformLocation(program, "u_to_clip"), 1, GL_TRUE,
                       (const float *)matrix);
    glUniform2f(glGetUniformLocation(program, "u_clip_per_pixel"), (float)(2 / (high[0] - low[0])),
                (float)(2 / (high[1] - low[1])));
}

/* The hull also backs away from the eye, so that it never shows through a sheet it lies on. */
static GLuint use_hull(const struct gl_drawing *drawing) {
    const struct gl_request *request = &drawing->request;
    const struct camera *camera = request->visible->camera;
    GLuint program = programs_use(drawing->task, &drawing->context->programs,
                                  &(struct variant){.shading = VARIANT_HULL});
    float distance = lesser((request->line_width + 1) / camera->scale, 0.2f);
    struct vec3 retreat = scale3(camera->viewpoint, -distance);
    glUniform4f(glGetUniformLocation(program, "u_retreat"), retreat.x, retreat.y, retreat.z,
                distance * camera->convergence);
    /* A translucent outline is mixed with the background once, however many faces overlap in it. */
    struct pixel color = pixel_of_color(request->background);
    pixel_cover(color.bytes, pixel_of_color(request->line_color), 255);
    glUniform4fv(glGetUniformLocation(program, "u_color"), 1, pixel_as_floats(color).values);
    return program;
}

static void draw_batch(const struct gl_drawing *drawing, const struct batch *batch) {
    GLuint program = batch->type == BATCH_HULL
                         ? use_hull(drawing)
                         : gl_use_material(drawing->task, drawing->context, &drawing->request,
                                           batch->group, batch->shortcut);
    set_tile(drawing, program);
    glUniform1f(glGetUniformLocation(program, "u_side"), batch->back ? -1 : 1);
    (batch->type == BATCH_BLENDED ? glEnable : glDisable)(GL_BLEND);
    /* A decal lies exactly on its surface, and must pass the depth test there. */
    glDepthFunc(batch->type == BATCH_BLENDED ? GL_LEQUAL : GL_LESS);
    glDepthMask(batch->type != BATCH_BLENDED);
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * batch->count), GL_UNSIGNED_INT,
                   (const void *)(batch->first * 3 * sizeof(uint32_t)));
}

static int target_side(int picture_side) {
    return (clamp_int(picture_side, 1, GL_TILE_SIDE) + TARGET_STEP - 1) / TARGET_STEP * TARGET_STEP;
}

static void clear_target(const struct gl_drawing *drawing) {
    struct rect tile = drawing->tile;
    const struct camera *camera = drawing->request.visible->camera;
    int samples = drawing->request.samples;
    /* Sized for the picture, not the tile, so that it serves every view of a model. */
    if (!resources_bind_target(&drawing->context->resources, target_side(camera->width * samples),
                               target_side(camera->height * samples))) {
        gl_check(drawing->task);
        error_set(drawing->task->error, ERROR_GL_FAILED,
                  "The graphics driver cannot draw into a picture of this size.");
        task_fail(drawing->task);
    }
    glViewport(0, 0, tile.x1 - tile.x0, tile.y1 - tile.y0);
    struct channels color = pixel_as_floats(pixel_of_color(gl_clear_color(&drawing->request)));
    glClearColor(color.values[0], color.values[1], color.values[2], color.values[3]);
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void upload_exposure(const struct gl_drawing *drawing) {
    struct gl_context *context = drawing->context;
    struct rect tile = drawing->tile;
    uint8_t *bytes =
        exposure_draw(drawing->task, drawing->request.exposure, tile, drawing->request.samples);
    if (!context->exposure_texture)
        glGenTextures(1, &context->exposure_texture);
    glActiveTexture(GL_TEXTURE0 + EXPOSURE_UNIT);
    glBindTexture(GL_TEXTURE_2D, context->exposure_texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RG8, tile.x1 - tile.x0, tile.y1 - tile.y0, 0, GL_RG,
                 GL_UNSIGNED_BYTE, bytes);
    pool_free(bytes);
}

void gl_drawing_start(struct gl_drawing *drawing, struct rect tile) {
    task_check_time(drawing->task);
    drawing->tile = tile;
    if (gl_has_shadows(&drawing->request))
        upload_exposure(drawing);
    clear_target(drawing);
    float load = 0; /* in full batches, since the last submission */
    for (size_t i = 0; i < drawing->batches.list.count; i++) {
        const struct batch *batch = &drawing->batches.list.items[i];
        if (batch->count == 0)
            continue;
        if (load >= 1) {
            gl_submit(drawing->task, drawing->context);
            load = 0;
        }
        task_check_time(drawing->task);
        draw_batch(drawing, batch);
        load += (batch->cost + MATERIAL_COST) / MOST_BATCH_COST +
                (float)batch->count / drawing->batches.most_faces;
    }
    glFlush();
}

void gl_drawing_read(struct gl_drawing *drawing, uint8_t *pixels, int row_length) {
    struct rect tile = drawing->tile;
    glPixelStorei(GL_PACK_ROW_LENGTH, row_length);
    glReadPixels(0, 0, tile.x1 - tile.x0, tile.y1 - tile.y0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    gl_check(drawing->task);
}

void gl_drawing_read_rows(struct gl_drawing *drawing, int first, int count, uint8_t *pixels,
                          float *depths) {
    int width = drawing->tile.x1 - drawing->tile.x0;
    glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    glReadPixels(0, first, width, count, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glReadPixels(0, first, width, count, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    gl_check(drawing->task);
}
