#include "renderer/page/text/installed_fonts.h"

#include <fontconfig/fontconfig.h>
#include <pthread.h>
#include <string.h>

#include "renderer/page/text/library.h"

// clang-format off
#define FONTCONFIG_FUNCTIONS(X) \
    X(FcInitLoadConfigAndFonts) X(FcConfigDestroy) X(FcConfigSubstitute) X(FcNameParse) \
    X(FcPatternDestroy) X(FcPatternGetString) X(FcPatternGetInteger) X(FcPatternGetBool) \
    X(FcFontSort) X(FcFontSetDestroy)
// clang-format on

/* Written once, under pthread_once. */
static struct {
    FONTCONFIG_FUNCTIONS(LIBRARY_MEMBER)
    struct font_file files[MOST_INSTALLED_FONTS];
    size_t count;
} lib;

static bool has(const FcPattern *font, const char *property) {
    FcBool value;
    return lib.FcPatternGetBool(font, property, 0, &value) == FcResultMatch && value;
}

/* Text is drawn from outlines, in one colour. */
static void add_font(const FcPattern *font) {
    FcChar8 *path;
    struct font_file *file = &lib.files[lib.count];
    if (has(font, FC_OUTLINE) && !has(font, FC_COLOR) &&
        lib.FcPatternGetString(font, FC_FILE, 0, &path) == FcResultMatch &&
        lib.FcPatternGetInteger(font, FC_INDEX, 0, &file->index) == FcResultMatch)
        lib.count += (file->path = strdup((const char *)path)) != NULL;
}

/* The language is given, so that the server's locale does not change pictures. */
static void list_fonts(void) {
#define X(name) {#name, &lib.name},
    static const struct library_function functions[] = {FONTCONFIG_FUNCTIONS(X)};
#undef X
    if (!library_load("libfontconfig.so.1", functions, sizeof functions / sizeof *functions))
        return;
    FcConfig *config = lib.FcInitLoadConfigAndFonts();
    FcPattern *wish = lib.FcNameParse(
        (const FcChar8 *)"sans-serif:regular:roman:lang=en:outline=true:color=false");
    FcResult result;
    FcFontSet *fonts = config && wish && lib.FcConfigSubstitute(config, wish, FcMatchPattern)
                           ? lib.FcFontSort(config, wish, FcTrue, NULL, &result)
                           : NULL;
    for (int i = 0; fonts && i < fonts->nfont && lib.count < MOST_INSTALLED_FONTS; i++)
        add_font(fonts->fonts[i]);
    if (fonts)
        lib.FcFontSetDestroy(fonts);
    if (wish)
        lib.FcPatternDestroy(wish);
    if (config)
        lib.FcConfigDestroy(config);
}

const struct font_file *installed_font(size_t number) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, list_fonts);
    return number < lib.count ? &lib.files[number] : NULL;
}
