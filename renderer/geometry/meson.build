geometry_sources = files(
  'model.c',
)
geometry = declare_dependency(dependencies: base,
  link_with: static_library('geometry', geometry_sources, dependencies: base))
