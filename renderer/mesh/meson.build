renderer_sources += files(
  'invariants.c',
  'mesh_arrays.c',
  'scene.c',
  'section_walk.c',
)
