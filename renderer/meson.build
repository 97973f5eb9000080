foreach folder : ['base', 'polygon', 'geometry']
  subdir(folder)
endforeach
# Whatever builds models may have polygons to triangulate.
geometry = declare_dependency(dependencies: [geometry, polygon])
foreach folder : ['builtins', 'import', 'page', 'encode']
  subdir(folder)
endforeach

# These stages are one library. Each folder adds its files.
renderer_sources = []
foreach folder : ['mesh', 'prepare', 'figure', 'assembly/items', 'assembly', 'view', 'gl', 'lines',
    'paint', 'vector', 'annotate', 'manual', 'pipeline']
  subdir(folder)
endforeach
renderer_needs = [base, builtins, encode, importer, meshoptimizer, dependency('egl'),
  dependency('opengl')]
renderer = declare_dependency(dependencies: renderer_needs,
  link_with: static_library('renderer', renderer_sources, shader_table,
    dependencies: renderer_needs, implicit_include_directories: false))
