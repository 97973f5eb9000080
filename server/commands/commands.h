/* The subcommands. One that fails with ERROR_NONE has already said why. */
#ifndef INKPOT_SERVER_COMMANDS_COMMANDS_H
#define INKPOT_SERVER_COMMANDS_COMMANDS_H

#include "server/config.h"

bool command_serve(const struct config *config, struct error *error);
bool command_render(const struct config *config, struct error *error);
bool command_sign(const struct config *config, struct error *error);
bool command_health(const struct config *config, struct error *error);

#endif
