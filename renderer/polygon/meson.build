polygon = declare_dependency(dependencies: base,
  link_with: static_library('polygon', files('delaunay.c', 'triangulate.c'), dependencies: base))
