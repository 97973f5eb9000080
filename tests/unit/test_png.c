/* libpng's reader, which checks every CRC and the zlib checksum, judges what we write. */
#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "renderer/encode/png_writer.h"
#include "tests/unit/unit.h"

static const struct limits no_limits = {.deadline = INFINITY};

enum content { NOISE, DISC };

/* Premultiplied. The disc has flat margins above and below, and a soft edge. */
static struct image make_image(int width, int height, enum content content, unsigned seed) {
    struct image image = {width, height, malloc((size_t)4 * width * height)};
    if (!image.pixels)
        abort();
    for (int i = 0; i < width * height; i++) {
        int x = i % width, y = i / width;
        double inside = 0.3 * height - hypot(x - 0.5 * width, y - 0.5 * height);
        int alpha = content == NOISE ? rand_r(&seed) % 256 : (int)fmin(fmax(inside * 60, 0), 255);
        for (int channel = 0; channel < 3; channel++) {
            int value = content == NOISE ? rand_r(&seed) % 256 : (x + y) / 40 * 30 % 200 + channel;
            image.pixels[4 * i + channel] = (value * alpha + 127) / 255;
        }
        image.pixels[4 * i + 3] = alpha;
    }
    return image;
}

struct encoding {
    const struct image *frames;
    struct png_options options;
    uint32_t spare_cores;
    struct bytes file;
};

static void write_frames(struct task *task, void *context) {
    struct encoding *encoding = context;
    task->spare_cores = encoding->spare_cores;
    struct png_writer *writer = png_writer_create(task, encoding->options);
    for (int i = 0; i == 0 || i < encoding->options.frame_count; i++)
        png_writer_add(writer, &encoding->frames[i]);
    encoding->file = png_writer_finish(writer);
}

static struct bytes file_of(struct encoding encoding) {
    struct error error;
    assert_true(task_run(write_frames, &encoding, &no_limits, &error));
    return encoding.file;
}

static struct bytes encode(const struct image *image, enum png_layout layout, bool small) {
    return file_of((struct encoding){image, .options = {layout, .small = small}});
}

static void check_pixel(enum png_layout layout, const uint8_t *given, const uint8_t *read) {
    if (layout != PNG_LAYOUT_ALPHA) {
        assert_memory_equal(given, read, layout == PNG_LAYOUT_OPAQUE ? 3 : 2);
        return;
    }
    assert_int_equal(read[3], given[3]);
    for (int channel = 0; channel < 3; channel++)
        assert_int_equal(read[channel], given[3] ? lround(255.0 * given[channel] / given[3]) : 0);
}

static void check_round_trip(const struct image *image, enum png_layout layout, bool small) {
    struct bytes file = encode(image, layout, small);
    FILE *stream = fmemopen(file.data, file.size, "rb");
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    png_set_benign_errors(png, 0);
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);

    assert_int_equal(png_get_image_width(png, info), image->width);
    assert_int_equal(png_get_image_height(png, info), image->height);
    assert_int_equal(png_get_bit_depth(png, info), layout == PNG_LAYOUT_GREY16 ? 16 : 8);
    assert_int_equal(png_get_valid(png, info, PNG_INFO_sRGB) != 0, layout != PNG_LAYOUT_GREY16);
    size_t pixel_size = png_get_rowbytes(png, info) / image->width;
    png_bytepp rows = png_get_rows(png, info);
    for (int i = 0; i < image->width * image->height; i++)
        check_pixel(layout, image->pixels + 4 * i,
                    rows[i / image->width] + i % image->width * pixel_size);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(stream);
    free(file.data);
}

static void pixels_survive_in_every_layout_and_size(void **state) {
    (void)state;
    static const int sizes[][2] = {{1, 1}, {2, 3}, {5, 1}, {1, 700}, {601, 450}, {70001, 4}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        for (enum content content = NOISE; content <= DISC; content++) {
            struct image image = make_image(sizes[i][0], sizes[i][1], content, i);
            for (enum png_layout layout = 0; layout <= PNG_LAYOUT_GREY16; layout++) {
                check_round_trip(&image, layout, false);
                check_round_trip(&image, layout, true);
            }
            free(image.pixels);
        }
    }
}

/* Smooth shading is where `small` picks a predicting filter. */
static void gradients_survive(void **state) {
    (void)state;
    struct image image = make_image(300, 200, NOISE, 0);
    for (int kind = 0; kind < 3; kind++) {
        for (int i = 0; i < 4 * 300 * 200; i++) {
            int x = i / 4 % 300, y = i / 4 / 300;
            int across = x * x * x / 977 + i % 4 * x, down = y * y * y / 311;
            image.pixels[i] = kind == 0 ? across + y : kind == 1 ? down + x : across / 9 + down / 9;
        }
        check_round_trip(&image, PNG_LAYOUT_OPAQUE, true);
    }
    free(image.pixels);
}

static void small_is_smaller_and_bytes_repeat(void **state) {
    (void)state;
    struct image image = make_image(600, 600, DISC, 0);
    struct bytes fast = encode(&image, PNG_LAYOUT_OPAQUE, false);
    struct bytes small = encode(&image, PNG_LAYOUT_OPAQUE, true);
    struct bytes again = encode(&image, PNG_LAYOUT_OPAQUE, false);
    assert_true(small.size < fast.size * 0.8);
    assert_int_equal(again.size, fast.size);
    assert_memory_equal(again.data, fast.data, fast.size);
    void *buffers[] = {image.pixels, fast.data, small.data, again.data};
    for (size_t i = 0; i < 4; i++)
        free(buffers[i]);
}

static void more_threads_change_no_byte(void **state) {
    (void)state;
    struct image image = make_image(900, 7000, DISC, 0); /* more pieces than make one batch */
    struct bytes alone = encode(&image, PNG_LAYOUT_ALPHA, false);
    for (uint32_t spare = 1; spare < 8; spare += 3) {
        struct bytes shared =
            file_of((struct encoding){&image, {.layout = PNG_LAYOUT_ALPHA}, .spare_cores = spare});
        assert_int_equal(shared.size, alone.size);
        assert_memory_equal(shared.data, alone.data, alone.size);
        free(shared.data);
    }
    free(image.pixels);
    free(alone.data);
}

static void an_animation_numbers_its_frames(void **state) {
    (void)state;
    struct image frames[] = {make_image(9, 7, NOISE, 1), make_image(9, 7, NOISE, 2)};
    struct bytes file = file_of(
        (struct encoding){frames, .options = {PNG_LAYOUT_OPAQUE, .fps = 12.5, .frame_count = 2}});

    uint8_t stream[1024], rows[7 * 28];
    size_t stream_size = 0, sequence = 0, controls = 0;
    for (size_t at = 8; at < file.size; at += png_get_uint_32(file.data + at) + 12) {
        const uint8_t *name = file.data + at + 4, *data = name + 4;
        size_t size = png_get_uint_32(file.data + at);
        assert_int_equal(png_get_uint_32(data + size), crc32(0, name, size + 4));
        if (memcmp(name, "acTL", 4) == 0) {
            assert_memory_equal(data, "\0\0\0\2\0\0\0\0", 8);
        } else if (memcmp(name, "fcTL", 4) == 0) {
            controls++;
            assert_int_equal(png_get_uint_32(data), sequence++);
            assert_memory_equal(data + 20, "\0\2\0\31", 4); /* 2/25 of a second */
        } else if (memcmp(name, "fdAT", 4) == 0) {
            assert_int_equal(png_get_uint_32(data), sequence++);
            memcpy(stream + stream_size, data + 4, size - 4);
            stream_size += size - 4;
        }
    }
    assert_int_equal(controls, 2);
    uLongf size = sizeof rows;
    assert_int_equal(uncompress(rows, &size, stream, stream_size), Z_OK);
    assert_int_equal(size, sizeof rows);
    assert_memory_equal(rows + 1, frames[1].pixels, 3);
    free(frames[0].pixels);
    free(frames[1].pixels);
    free(file.data);
}

static void a_passed_deadline_stops_it(void **state) {
    (void)state;
    struct image image = make_image(64, 64, DISC, 0);
    for (int small = 0; small < 2; small++) {
        struct encoding encoding = {&image, .options = {PNG_LAYOUT_ALPHA, .small = small}};
        struct error error;
        assert_false(task_run(write_frames, &encoding, &(struct limits){.deadline = 0}, &error));
        assert_int_equal(error.code, ERROR_DEADLINE);
        assert_null(encoding.file.data);
    }
    free(image.pixels);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pixels_survive_in_every_layout_and_size),
        cmocka_unit_test(gradients_survive),
        cmocka_unit_test(small_is_smaller_and_bytes_repeat),
        cmocka_unit_test(more_threads_change_no_byte),
        cmocka_unit_test(an_animation_numbers_its_frames),
        cmocka_unit_test(a_passed_deadline_stops_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
