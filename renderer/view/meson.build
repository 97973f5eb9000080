renderer_sources += files(
  'angles.c',
  'camera.c',
  'clip.c',
  'emphasis.c',
  'hatching.c',
  'lights.c',
  'materials.c',
  'opacity.c',
  'visible_set.c',
)
