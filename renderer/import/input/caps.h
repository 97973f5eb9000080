/* The most a decoded file may hold, beside the job's limits. The daemon holds children to these. */
#ifndef INKPOT_IMPORT_INPUT_CAPS_H
#define INKPOT_IMPORT_INPUT_CAPS_H

enum {
    MAX_TEXTURE_SIDE = 4096,    /* larger images are reduced */
    MAX_MODEL_TEXELS = 1 << 26, /* all of a model's textures together, likewise */
    MAX_FILE_MATERIALS = 1 << 16,
    MAX_FILE_PARTS = 1 << 18, /* further parts join the last */
};

#endif
