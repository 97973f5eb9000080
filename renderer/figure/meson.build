renderer_sources += files(
  'parts/arrange.c',
  'parts/item_names.c',
  'parts/model_editor.c',
  'parts/parts.c',
  'parts/select.c',
  'section/bodies.c',
  'section/cap_graph.c',
  'section/cut.c',
  'section/section.c',
  'section/section_planes.c',
  'section/shells.c',
)
