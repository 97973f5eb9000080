renderer_sources += files(
  'assets.c',
  'engine.c',
  'facts.c',
  'frame.c',
  'load.c',
  'meshes.c',
  'plan.c',
  'renderer.c',
  'sources.c',
  'tiles.c',
)
