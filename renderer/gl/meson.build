renderer_sources += files(
  'batches.c',
  'context.c',
  'device.c',
  'drawing.c',
  'programs.c',
  'resources.c',
  'shortcuts.c',
  'tones.c',
  'uniforms.c',
)
