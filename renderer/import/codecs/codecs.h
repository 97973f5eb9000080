/* The C interface of inkpot-codecs.so, which wraps Draco and libtiff. Only a child loads it. */
#ifndef INKPOT_IMPORT_CODECS_CODECS_H
#define INKPOT_IMPORT_CODECS_CODECS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CODEC_CAUSE_SIZE = 80 };

struct draco_attribute {
    uint32_t id;
    int components; /* 1 to 4 */
};

/* Takes a decoded mesh. Each function gives room for it, or NULL to stop the decoder. */
struct draco_sink {
    void *context;
    uint32_t *(*indices)(void *context, size_t count);
    /* For the attribute at that place in the request. Integers arrive unscaled. */
    float *(*values)(void *context, size_t place, size_t vertex_count);
};

struct pixel_sink {
    void *context;
    /* Room for a struct image's pixels, or NULL to stop the decoder. */
    uint8_t *(*pixels)(void *context, uint32_t width, uint32_t height);
};

enum codec_result { CODEC_DONE, CODEC_STOPPED, CODEC_DAMAGED, CODEC_NO_MEMORY };

/* With CODEC_DAMAGED, `cause` says how. */
typedef enum codec_result draco_decoder(const uint8_t *data, size_t size,
                                        const struct draco_attribute *attributes, size_t count,
                                        const struct draco_sink *sink,
                                        char cause[CODEC_CAUSE_SIZE]);
typedef enum codec_result image_decoder(const uint8_t *data, size_t size,
                                        const struct pixel_sink *sink,
                                        char cause[CODEC_CAUSE_SIZE]);

struct codecs_module {
    const char *version;
    draco_decoder *decode_draco;
    image_decoder *decode_tiff;
};

#define CODECS_MODULE_SYMBOL "inkpot_codecs"

/* Within the module. */
draco_decoder codecs_decode_draco;
image_decoder codecs_decode_tiff;

#ifdef __cplusplus
}
#endif

#endif
