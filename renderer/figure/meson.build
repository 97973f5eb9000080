renderer_sources += files(
  'parts/congruence.c',
  'parts/explosion.c',
  'parts/names.c',
  'parts/parts.c',
  'parts/select.c',
  'section/bodies.c',
  'section/cap_graph.c',
  'section/caps.c',
  'section/cut.c',
  'section/section.c',
  'section/section_planes.c',
  'section/shape_editor.c',
)
