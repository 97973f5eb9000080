/* DDS textures, and the rewriting of COLLADA before assimp reads it. */
#include "renderer/import/formats/collada/collada_text.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/raster/raster.h"
#include "tests/fuzz/models.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const struct file file = {"", data, size};
    struct error error = {0};
    if (file_starts_with(&file, "DDS ")) {
        struct image image;
        require(raster_decode(&file, 16, &small_limits, &image, &error) || error.detail[0]);
        free(image.pixels);
    } else {
        struct collada_text rewritten;
        require(collada_rewrite(&file, &rewritten, &error));
        free(rewritten.out.text.items);
    }
    return 0;
}
