renderer_sources += files(
  'assets.c',
  'engine.c',
  'facts.c',
  'frame.c',
  'load.c',
  'plan.c',
  'renderer.c',
  'tiles.c',
)
