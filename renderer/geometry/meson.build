geometry_sources = files(
  'bezier.c',
  'division.c',
  'model.c',
  'patchwork.c',
  'surface.c',
  'tessellate.c',
)
geometry = declare_dependency(dependencies: base,
  link_with: static_library('geometry', geometry_sources, dependencies: base))
