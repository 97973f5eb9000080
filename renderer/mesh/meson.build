renderer_sources += files(
  'compose.c',
  'invariants.c',
  'mesh_arrays.c',
  'pose.c',
  'scene.c',
  'section_walk.c',
  'shapes.c',
)
