/* WebP, through libwebp: lossless, lossy or animated. */
#include <string.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/memory_budget.h"
#include "renderer/encode/encode.h"
#include "renderer/page/canvas.h"

/* libwebp's lossless efforts, from 0 to 9. */
enum { FAST_EFFORT = 1, SMALL_EFFORT = 6 };

struct writer {
    struct task *task;
    WebPConfig config;
    WebPPicture picture;
    WebPMemoryWriter still;
    WebPAnimEncoder *animation;
    WebPMux *mux;
    WebPData animated, tagged;
};

static void destroy_writer(void *memory) {
    struct writer *writer = memory;
    WebPPictureFree(&writer->picture);
    WebPMemoryWriterClear(&writer->still);
    WebPAnimEncoderDelete(writer->animation);
    WebPMuxDelete(writer->mux);
    WebPDataClear(&writer->animated);
    WebPDataClear(&writer->tagged);
}

static void require(const struct writer *writer, bool succeeded) {
    task_check_time(writer->task);
    if (succeeded)
        return;
    if (writer->picture.error_code == VP8_ENC_ERROR_PARTITION0_OVERFLOW)
        error_set(writer->task->error, ERROR_TOO_LARGE,
                  "The picture has too much detail for lossy WebP; ask for a smaller one or a "
                  "lower quality, or leave quality out.");
    else
        error_set(writer->task->error, ERROR_INTERNAL,
                  "The WebP could not be written: libwebp's error %d.", writer->picture.error_code);
    task_fail(writer->task);
}

static int has_time(int percent, const WebPPicture *picture) {
    (void)percent;
    const struct task *task = picture->user_data;
    return limits_check_time(task->limits, task->error);
}

static void configure(struct writer *writer, const struct output_spec *output) {
    WebPConfig *config = &writer->config;
    bool small = output->compression == COMPRESSION_SMALL;
    require(writer, WebPConfigInit(config) && WebPPictureInit(&writer->picture));
    if (output->quality) {
        config->quality = output->quality;
        config->method = small ? 6 : 3;
        config->use_sharp_yuv = true; /* keeps colour from bleeding across thin lines */
    } else {
        WebPConfigLosslessPreset(config, small ? SMALL_EFFORT : FAST_EFFORT);
    }
    writer->picture.progress_hook = has_time;
    writer->picture.user_data = writer->task;
}

/* Frees the image. */
static void import_image(struct writer *writer, struct image image) {
    image_unpremultiply(writer->task, &image);
    writer->picture.use_argb = true;
    writer->picture.width = image.width;
    writer->picture.height = image.height;
    require(writer, WebPPictureImportRGBA(&writer->picture, image.pixels, 4 * image.width));
    pool_free(image.pixels);
}

static WebPData write_still(struct writer *writer, const struct document *document) {
    import_image(writer, page_rasterize(writer->task, document, 0));
    writer->picture.writer = WebPMemoryWrite;
    writer->picture.custom_ptr = &writer->still;
    require(writer, WebPEncode(&writer->config, &writer->picture));
    return (WebPData){writer->still.mem, writer->still.size};
}

static WebPData write_animation(struct writer *writer, const struct document *document,
                                double fps) {
    struct vec2 size = document->pages->size;
    WebPAnimEncoderOptions options;
    require(writer, WebPAnimEncoderOptionsInit(&options));
    options.anim_params.bgcolor = 0;
    writer->animation = WebPAnimEncoderNew((int)lrintf(size.x), (int)lrintf(size.y), &options);
    require(writer, writer->animation);
    /* A last call, with no picture, says when the last frame ends. */
    for (int i = 0, time = 0; i <= document->page_count; i++) {
        bool is_frame = i < document->page_count;
        if (is_frame)
            import_image(writer, page_rasterize(writer->task, document, i));
        require(writer, WebPAnimEncoderAdd(writer->animation, is_frame ? &writer->picture : NULL,
                                           (int)lround(1000.0 * time / fps), &writer->config));
        time += is_frame ? 1 + document->pages[i].held_frames : 0;
    }
    require(writer, WebPAnimEncoderAssemble(writer->animation, &writer->animated));
    return writer->animated;
}

/* WebP keeps a resolution only in Exif, which is a TIFF directory. */
static WebPData with_resolution(struct writer *writer, WebPData file, double dpi) {
    uint32_t hundredths = lround(100 * dpi);
    // clang-format off
    const uint8_t exif[] = {
        'M', 'M', 0, 42, 0, 0, 0, 8, 0, 3,       /* big-endian, with three tags at byte 8 */
        1, 0x1a, 0, 5, 0, 0, 0, 1, 0, 0, 0, 50,  /* XResolution: the ratio at byte 50 */
        1, 0x1b, 0, 5, 0, 0, 0, 1, 0, 0, 0, 50,  /* YResolution: the same */
        1, 0x28, 0, 3, 0, 0, 0, 1, 0, 2, 0, 0,   /* ResolutionUnit: inches */
        0, 0, 0, 0,                              /* no further directory */
        0, hundredths >> 16, hundredths >> 8, hundredths, 0, 0, 0, 100,
    };
    // clang-format on
    writer->mux = WebPMuxCreate(&file, false);
    require(writer, writer->mux &&
                        WebPMuxSetChunk(writer->mux, "EXIF", &(WebPData){exif, sizeof exif},
                                        true) == WEBP_MUX_OK &&
                        WebPMuxAssemble(writer->mux, &writer->tagged) == WEBP_MUX_OK);
    return writer->tagged;
}

struct bytes encode_webp(struct task *task, const struct document *document,
                         const struct job *job) {
    struct writer *writer = task_guard(task, sizeof *writer, destroy_writer);
    writer->task = task;
    configure(writer, &job->output);
    WebPData data = output_is_animated(&job->output)
                        ? write_animation(writer, document, playable_fps(document, job))
                        : write_still(writer, document);
    if (document->mm_per_pixel > 0)
        data = with_resolution(writer, data, MM_PER_INCH / document->mm_per_pixel);
    struct bytes file = {task_alloc_lasting(task, data.size), data.size};
    memcpy(file.data, data.bytes, data.size);
    return file;
}
