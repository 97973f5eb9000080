command_sources = files(
  'arguments.c',
  'commands.c',
  'complete.c',
  'drawing.c',
  'folder.c',
  'health.c',
  'help.c',
  'info.c',
  'input.c',
  'messages.c',
  'plan.c',
  'receipt.c',
  'render.c',
  'serve.c',
  'sign.c',
  'styles.c',
  'targets.c',
)

subdir('share')
