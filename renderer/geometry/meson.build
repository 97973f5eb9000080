geometry_sources = files(
  'bezier.c',
  'builtin.c',
  'division.c',
  'gearbox/gearbox.c',
  'gearbox/outline.c',
  'gearbox/parts.c',
  'gearbox/solid.c',
  'gearbox/triangulate.c',
  'model.c',
  'patchwork.c',
  'surface.c',
  'teapot.c',
  'tessellate.c',
)
geometry = declare_dependency(dependencies: base,
  link_with: static_library('geometry', geometry_sources, dependencies: base))
