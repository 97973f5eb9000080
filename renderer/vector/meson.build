renderer_sources += files(
  'ground_paths.c',
  'hatch.c',
  'hatch_lines.c',
  'hatch_width.c',
  'obstacles.c',
  'pen_order.c',
  'polyline.c',
  'tone_fills.c',
)
