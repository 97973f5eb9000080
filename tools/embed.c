/* embed OUTPUT.c SYMBOL FILE...: writes the files as a table of struct embedded_file. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static bool write_array(FILE *out, int number, const char *path) {
    FILE *in = fopen(path, "rb");
    if (!in) {
        perror(path);
        return false;
    }
    fprintf(out, "static const unsigned char file%d[] = {", number);
    for (int byte, count = 0; (byte = getc(in)) != EOF; count++)
        fprintf(out, "%s%d,", count % 24 ? "" : "\n", byte);
    fputs("0};\n", out);
    bool ok = !ferror(in);
    fclose(in);
    return ok;
}

int main(int argc, char **argv) {
    FILE *out = argc >= 3 ? fopen(argv[1], "w") : NULL;
    if (!out) {
        fputs("usage: embed OUTPUT.c SYMBOL FILE...\n", stderr);
        return 1;
    }
    bool ok = true;
    fputs("#include \"tools/embedded.h\"\n", out);
    for (int i = 3; ok && i < argc; i++)
        ok = write_array(out, i, argv[i]);
    fprintf(out, "const struct embedded_file %s[] = {\n", argv[2]);
    for (int i = 3; i < argc; i++) {
        const char *slash = strrchr(argv[i], '/');
        fprintf(out, "{\"%s\", (const char *)file%d, sizeof file%d - 1},\n",
                slash ? slash + 1 : argv[i], i, i);
    }
    fputs("{NULL, NULL, 0}};\n", out);
    return fclose(out) == 0 && ok ? 0 : 1;
}
