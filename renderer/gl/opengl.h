/* The GL entry points, linked from libOpenGL, which dispatches to whichever driver is current. */
#ifndef INKPOT_GL_OPENGL_H
#define INKPOT_GL_OPENGL_H

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>

#endif
