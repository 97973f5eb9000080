page_sources = files(
  'layers.c',
  'raster.c',
)
page_needs = [base]
page = declare_dependency(dependencies: page_needs,
  link_with: static_library('page', page_sources, dependencies: page_needs))
