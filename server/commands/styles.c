#include <stdlib.h>
#include <string.h>

#include "api/describe/replies.h"
#include "api/options/presets.h"
#include "server/commands/commands.h"

static const struct {
    const char *preset, *summary;
} summaries[] = {
    {"toon", "a few flat tones under ink lines"},
    {"cartoon", "toon shading with lines found in the image"},
    {"technical", "cool-to-warm shading under black lines"},
    {"hatch", "pen strokes that follow the form, crossed in the shadows"},
    {"etching", "engraved lines that swell in the shadows"},
    {"sketch", "loose, hand-drawn lines and strokes"},
    {"painting", "brushwork on visible paper"},
    {"lineart", "lines alone, for print and plotters"},
    {"blueprint", "pale lines on blue, with the hidden ones dashed"},
    {"manual", "white parts, heavy outlines and one accent colour, for instructions"},
    {"phong", "lighting at every pixel"},
    {"gouraud", "lighting at the vertices"},
    {"flat", "lighting once a triangle"},
    {"studio", "soft light and shadows, for product pictures"},
};

static const char *summary_of(const char *preset) {
    for (size_t i = 0; i < sizeof summaries / sizeof *summaries; i++)
        if (!strcmp(preset, summaries[i].preset))
            return summaries[i].summary;
    return "";
}

bool command_styles(const struct arguments *arguments, struct error *error) {
    if (!arguments->wants_json) {
        for (size_t i = 0; preset_name(i); i++)
            printf("%-11s %s%s\n", preset_name(i), summary_of(preset_name(i)),
                   i ? "" : " (the default)");
        return true;
    }
    char *text = styles_text();
    if (!text)
        return error_no_memory(error);
    fputs(text, stdout);
    free(text);
    return true;
}
