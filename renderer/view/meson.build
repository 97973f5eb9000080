renderer_sources += files(
  'angles.c',
  'camera.c',
  'clip.c',
  'depth_buffer.c',
  'emphasis.c',
  'hatching.c',
  'lights.c',
  'materials.c',
  'occlusion_culling.c',
  'opacity.c',
  'visible_set.c',
)
