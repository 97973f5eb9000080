/* A job's `camera`. */
#ifndef INKPOT_JOB_CAMERA_H
#define INKPOT_JOB_CAMERA_H

#include "renderer/job/figure.h"

struct camera_spec {
    triple up, eye, target; /* each may be absent */
    enum named_view view;
    double azimuth, elevation; /* auto; each overrides the view's */
    enum projection projection;
    double fov;
    double height; /* auto; makes an auto projection orthographic */
    double margin; /* share of the picture left clear on each side, 0 to 0.45 */
    double zoom;
    struct selector focus;
    double pan[2]; /* shares of the picture by which the model moves right and up */
};

#endif
