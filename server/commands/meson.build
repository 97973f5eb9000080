command_sources = files(
  'drawing.c',
  'health.c',
  'render.c',
  'serve.c',
  'sign.c',
)
