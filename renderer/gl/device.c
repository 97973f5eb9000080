#include "renderer/gl/device.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/gl/opengl.h"

enum { MOST_DEVICES = 32 };

/* A driver only reports a GPU reset to a context that asks, and not every driver can. */
static EGLContext create_context(EGLDisplay display, EGLConfig config, bool hears_resets) {
    const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION,
                             3,
                             EGL_CONTEXT_MINOR_VERSION,
                             3,
                             EGL_CONTEXT_OPENGL_PROFILE_MASK,
                             EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                             hears_resets ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY
                                          : EGL_NONE,
                             EGL_LOSE_CONTEXT_ON_RESET,
                             EGL_NONE};
    return eglCreateContext(display, config, EGL_NO_CONTEXT, wanted);
}

static void *attach(EGLDisplay display) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                             EGL_NONE};
    EGLint count = 0;
    EGLConfig config;
    /* The bound API belongs to the thread. */
    if (!eglBindAPI(EGL_OPENGL_API) || !eglChooseConfig(display, wanted, &config, 1, &count) ||
        count < 1)
        return NULL;
    EGLContext context = create_context(display, config, true);
    if (context == EGL_NO_CONTEXT)
        context = create_context(display, config, false);
    if (context == EGL_NO_CONTEXT ||
        eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
        return context;
    eglDestroyContext(display, context);
    return NULL;
}

void *gl_device_attach(struct gl_device *device) {
    bool second = atomic_fetch_add(&device->contexts, 1) % 2 && device->second_display;
    return attach(second ? device->second_display : device->display);
}

void gl_device_detach(void *context) {
    EGLDisplay display = eglGetCurrentDisplay();
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context);
    eglReleaseThread();
}

static bool try_display(struct gl_device *device, EGLDisplay display) {
    *device = (struct gl_device){.display = display};
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL))
        return false;
    void *context = attach(display);
    if (!context) {
        eglTerminate(display);
        return false;
    }
    const char *name = (const char *)glGetString(GL_RENDERER);
    snprintf(device->name, sizeof device->name, "%s", name ? name : "unknown");
    device->hardware = !strstr(device->name, "llvmpipe") && !strstr(device->name, "softpipe");
    gl_device_detach(context);
    return true;
}

static bool try_device(struct gl_device *device, EGLDeviceEXT candidate) {
    return try_display(device, eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, candidate, NULL));
}

static EGLDisplay surfaceless_display(void) {
    return eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
}

static bool is_software(EGLDeviceEXT candidate) {
    PFNEGLQUERYDEVICESTRINGEXTPROC query =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
    const char *extensions = query ? query(candidate, EGL_EXTENSIONS) : NULL;
    return extensions && strstr(extensions, "EGL_MESA_device_software");
}

static int list_devices(EGLDeviceEXT devices[MOST_DEVICES]) {
    PFNEGLQUERYDEVICESEXTPROC query =
        (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    EGLint count = 0;
    return query && query(MOST_DEVICES, devices, &count) ? count : 0;
}

/* llvmpipe would start a thread for every core of the host, whatever a container may use of them.
 */
static void limit_rasteriser_threads(int cpus) {
    char threads[16];
    snprintf(threads, sizeof threads, "%d", cpus > 1 ? cpus : 0);
    setenv("LP_NUM_THREADS", threads, 0);
}

static bool choose_device(struct gl_device *device, int number, struct error *error) {
    EGLDeviceEXT devices[MOST_DEVICES];
    int count = list_devices(devices);
    if (number >= 0 && count > 0)
        return (number < count && try_device(device, devices[number])) ||
               error_set(error, ERROR_GL_FAILED,
                         "EGL device %d is missing or has no OpenGL 3.3. The devices are numbered "
                         "0 to %d; "
                         "leave out --device to take the best.",
                         number, count - 1);
    for (int software = 0; software < 2; software++)
        for (int i = 0; i < count; i++)
            if (is_software(devices[i]) == software && try_device(device, devices[i]))
                return true;
    return try_display(device, surfaceless_display()) ||
           error_set(
               error, ERROR_GL_FAILED,
               "No EGL device offers OpenGL 3.3. Install Mesa, which needs no GPU (on Debian: "
               "apt-get install libegl-mesa0 libgl1-mesa-dri), or your GPU's own EGL driver.");
}

/*
 * The contexts of one llvmpipe display take turns at one rasteriser. EGL gives the same display for
 * the same arguments, so a second has to come from another platform.
 */
static void add_second_display(struct gl_device *device) {
    struct gl_device other;
    if (surfaceless_display() == device->display || !try_display(&other, surfaceless_display()))
        return;
    if (strcmp(other.name, device->name) == 0)
        device->second_display = other.display;
    else
        gl_device_finish(&other);
}

bool gl_device_init(struct gl_device *device, int number, int cpus, bool shared,
                    struct error *error) {
    limit_rasteriser_threads(cpus);
    if (!choose_device(device, number, error))
        return false;
    if (shared && !device->hardware)
        add_second_display(device);
    return true;
}

void gl_device_finish(struct gl_device *device) {
    if (device->second_display)
        eglTerminate(device->second_display);
    eglTerminate(device->display);
}
