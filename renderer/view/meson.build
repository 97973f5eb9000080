renderer_sources += files(
  'angles.c',
  'camera.c',
  'clip.c',
  'lights.c',
  'materials.c',
  'visible_set.c',
)
