renderer_sources += files(
  'arrange.c',
  'bodies.c',
  'cap_graph.c',
  'cut.c',
  'model_editor.c',
  'pair_map.c',
  'parts.c',
  'section.c',
  'section_planes.c',
  'select.c',
  'shells.c',
)
