#include "server/commands/commands.h"

#include <string.h>

static bool serve(const struct arguments *arguments, struct error *error) {
    return command_serve(&arguments->config, error);
}

// clang-format off
const struct subcommand subcommands[] = {
    {"render", "JOB_OR_MODEL... [-o FILE_OR_FOLDER] [key=value ...] [FLAGS]",
     "Draws models, job files and whole folders, with no server.",
     "  inkpot part.stl                                   writes part.png\n"
     "  inkpot render part.stl out.png --style hatch --width 300\n"
     "  inkpot render part.step -o part.svg style=lineart view=iso\n"
     "  inkpot render arm.step style=lineart figure.explode=1 view=best -o exploded.pdf\n"
     "  inkpot render models/ -o thumbnails/ --size 256 --update\n"
     "\n"
     "Any job key may be given as key=value, --key=value or --key value.\n"
     "`inkpot help keys` lists the keys, and `inkpot styles` the styles.\n",
     {COMMAND_RENDER, TAKES_KEYS | TAKES_OUTPUT}, 1, INT_MAX, true, command_render},
    {"manual", "MODEL [JOB.json] [key=value ...] [-o FILE] [FLAGS]",
     "Draws the instructions for building an assembly.",
     "  inkpot manual arm.step                            writes arm.pdf\n"
     "  inkpot manual arm.step plan.json -o manual.html\n"
     "  inkpot manual arm.step manual.title=Arm output.page=letter -o manual.pdf\n"
     "  inkpot manual arm.step --size 480x360 -o build.gif\n"
     "\n"
     "The extension picks the format: pdf, html, zip (Markdown and SVG), gif, webp, csv or json.\n"
     "`inkpot help manual.steps` describes a step.\n",
     {COMMAND_RENDER, TAKES_KEYS | TAKES_OUTPUT}, 1, 3, true, command_manual},
    {"plan", "MODEL [JOB.json] [-o PLAN.json] [key=value ...] [FLAGS]",
     "Writes the order of assembly as a job, for you to edit and keep.",
     "  inkpot plan arm.step -o plan.json\n"
     "  inkpot plan arm-v2.step plan.json -o plan.json    brings it up to date\n",
     {COMMAND_RENDER, TAKES_KEYS | TAKES_OUTPUT}, 1, 2, true, command_plan},
    {"info", "MODEL... [--json] [FLAGS]",
     "Prints a model's size, materials and tree of parts.",
     "  inkpot info arm.step\n"
     "  inkpot info gearbox --json\n",
     {COMMAND_RENDER, TAKES_JSON}, 1, INT_MAX, true, command_info},
    {"styles", "[--json]", "Lists the preset styles.", NULL,
     {0, TAKES_JSON}, 0, 0, false, command_styles},
    {"help", "[COMMAND | KEY | keys]", "Describes a command or a job key.",
     "  inkpot help keys\n"
     "  inkpot help figure.section\n",
     {0, TAKES_ANY_WORD}, 0, INT_MAX, false, command_help},
    {"serve", "[FLAGS]", "Runs the HTTP service, with a playground at /.", NULL,
     {COMMAND_SERVE, 0}, 0, 0, true, serve},
    {"sign", "'QUERY' [FLAGS]", "Prints a signed /v1/render address.", NULL,
     {COMMAND_SIGN, 0}, 1, 1, false, command_sign},
    {"health", "[FLAGS]", "Succeeds if the daemon at --host and --port is ready.", NULL,
     {COMMAND_HEALTH, 0}, 0, 0, false, command_health},
    {"complete", "WORD...", NULL, NULL,
     {0, TAKES_ANY_WORD}, 1, INT_MAX, false, command_complete},
    {0},
};
// clang-format on

const struct subcommand *subcommand_find(const char *name) {
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (!strcmp(name, each->name))
            return each;
    return NULL;
}
