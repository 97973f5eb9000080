/* How finely curved surfaces are tessellated. */
#ifndef INKPOT_GEOMETRY_FINENESS_H
#define INKPOT_GEOMETRY_FINENESS_H

/* Joining patches takes about 1.5 kB for each, however few triangles it gives. */
enum { MAX_PATCHES = 200000 };

struct fineness {
    int segments;     /* above 0: that many a patch side */
    double tolerance; /* otherwise: the furthest a triangle may stray, in model units */
};

#endif
