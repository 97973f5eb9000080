geometry_sources = files(
  'bezier.c',
  'division.c',
  'exact.c',
  'model.c',
  'outliers.c',
  'part_paths.c',
  'patchwork.c',
  'placed_parts.c',
  'surface.c',
  'tessellate.c',
  'units.c',
)
geometry = declare_dependency(dependencies: base,
  link_with: static_library('geometry', geometry_sources, dependencies: base))
