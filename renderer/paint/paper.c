#include "renderer/paint/paper.h"

#include "renderer/base/math/noise.h"
#include "renderer/base/math/simd.h"

/* Adds noise of `cells` features across the patch, which meets itself at the edges. */
static void add_octave(struct task *task, struct paper *paper, int cells, float weight,
                       uint32_t seed) {
    float(*rows)[PAPER_SIDE] = task_alloc(task, cells, sizeof *rows);
    for (int row = 0; row < cells; row++) {
        /* Each row is slid along, which hides the lattice. */
        float lattice[PAPER_SIDE + 2], slide = 0.5f + 0.49f * random_at(row, 0, seed + 9);
        for (int cell = 0; cell < cells + 2; cell++)
            lattice[cell] = random_at(cell % cells, row, seed);
        for (int x = 0; x < PAPER_SIDE; x++) {
            float at = (float)(x * cells) / PAPER_SIDE + slide;
            int cell = (int)at;
            rows[row][x] = mix(lattice[cell], lattice[cell + 1], smooth_step(0, 1, at - cell));
        }
    }
    for (int y = 0; y < PAPER_SIDE; y++) {
        int row = y * cells / PAPER_SIDE;
        float share = smooth_step(0, 1, (float)(y * cells) / PAPER_SIDE - row);
        for (int x = 0; x < PAPER_SIDE; x++)
            paper->tooth[y][x] += weight * mix(rows[row][x], rows[(row + 1) % cells][x], share);
    }
    pool_free(rows);
}

struct paper *paper_create(struct task *task, const struct painting *painting) {
    struct paper *paper = task_zeroed(task, 1, sizeof *paper);
    float tooth_size = clamp(painting->brush / 7, 2, 12);
    add_octave(task, paper, (int)(PAPER_SIDE / tooth_size), 0.9f, painting->seed + 11);
    add_octave(task, paper, (int)(PAPER_SIDE / tooth_size * 1.7f), 0.45f, painting->seed + 12);
    for (int y = 0; y < PAPER_SIDE; y++)
        for (int x = 0; x < PAPER_SIDE; x++) {
            float slope =
                paper->tooth[(y + 1) % PAPER_SIDE][(x + 1) % PAPER_SIDE] - paper->tooth[y][x];
            paper->relief[y][x] =
                (int8_t)clamp(slope * tooth_size * painting->grain * 4.5f, -40, 40);
            paper->tooth[y][PAPER_SIDE + x] = paper->tooth[y][x];
        }
    return paper;
}

SIMD_CLONES static void emboss_run(const int8_t *relief, int count, uint8_t *restrict pixels) {
    for (int x = 0; x < count; x++)
        for (int channel = 0; channel < 3; channel++) {
            int value = pixels[4 * x + channel], alpha = pixels[4 * x + 3];
            value += (value * relief[x] + 128) >> 8;
            pixels[4 * x + channel] = value < alpha ? value : alpha;
        }
}

void paper_emboss(const struct paper *paper, struct image *canvas) {
    for (int y = 0; y < canvas->height; y++)
        for (int x = 0; x < canvas->width; x += PAPER_SIDE)
            emboss_run(paper->relief[y % PAPER_SIDE], clamp_int(canvas->width - x, 0, PAPER_SIDE),
                       image_pixel(canvas, x, y));
}
