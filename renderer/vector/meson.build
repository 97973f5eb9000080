renderer_sources += files(
  'hatch.c',
  'hatch_lines.c',
  'hatch_width.c',
  'obstacles.c',
  'pen_order.c',
  'polyline.c',
  'tone_fills.c',
)
