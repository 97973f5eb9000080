renderer_sources += files(
  'annotate.c',
  'assignment.c',
  'callouts.c',
  'dimensions.c',
  'leaders.c',
  'part_map.c',
  'parts_list.c',
  'ring.c',
)
