command_sources = files(
  'arguments.c',
  'commands.c',
  'complete.c',
  'files/drawing.c',
  'files/folder.c',
  'files/input.c',
  'files/receipt.c',
  'health.c',
  'help.c',
  'info.c',
  'messages.c',
  'plan.c',
  'render.c',
  'serve.c',
  'sign.c',
  'styles.c',
  'targets.c',
)

subdir('share')
