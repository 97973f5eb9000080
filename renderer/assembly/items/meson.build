renderer_sources += files(
  'find_items.c',
  'items.c',
)
