/* Prints the milliseconds that assimp takes to read and weld a model file. */
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <stdio.h>

#include "renderer/base/limits.h"

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: assimp_read MODEL\n");
        return 2;
    }
    double start = clock_seconds();
    const struct aiScene *scene = aiImportFile(argv[1], aiProcess_JoinIdenticalVertices);
    if (!scene) {
        fprintf(stderr, "%s\n", aiGetErrorString());
        return 1;
    }
    printf("%.3f\n", 1000 * (clock_seconds() - start));
    aiReleaseImport(scene);
    return 0;
}
