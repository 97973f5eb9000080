builtins_sources = files(
  'builtin.c',
  'gearbox/gearbox.c',
  'gearbox/outline.c',
  'gearbox/parts.c',
  'gearbox/solid.c',
  'teapot.c',
)
builtins = declare_dependency(dependencies: geometry,
  link_with: static_library('builtins', builtins_sources, dependencies: geometry))
