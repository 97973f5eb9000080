renderer_sources += files(
  'brush.c',
  'flow.c',
  'paint.c',
  'paper.c',
)
