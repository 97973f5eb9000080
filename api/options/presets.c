#include "api/options/presets.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static char names[MAX_PRESETS][32];

static void find_names(void) {
    for (size_t i = 0; i < MAX_PRESETS && preset_files[i].name; i++) {
        const char *file = preset_files[i].name;
        snprintf(names[i], sizeof names[i], "%.*s", (int)strcspn(file, "."), file);
    }
}

const char *preset_name(size_t index) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_names);
    return index < MAX_PRESETS && names[index][0] ? names[index] : NULL;
}
