renderer_sources += files(
  'annotate.c',
  'assignment.c',
  'callouts.c',
  'dimensions.c',
  'part_map.c',
  'parts_list.c',
  'ring.c',
)
