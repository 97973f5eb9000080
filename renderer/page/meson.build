page_sources = files(
  'canvas.c',
  'drawing/clipping.c',
  'drawing/drawing.c',
  'drawing/font.c',
  'drawing/layers.c',
  'drawing/library.c',
  'page.c',
  'drawing/polygon.c',
  'drawing/raster.c',
  'drawing/strokes.c',
  'drawing/table.c',
  'drawing/wrap.c',
  'trim.c',
  'vector_page.c',
  'views.c',
)
# HarfBuzz is loaded when text is first drawn, so only its headers are needed here.
page_needs = [base, dependency('dl'),
  dependency('harfbuzz', version: '>= 4', include_type: 'system').partial_dependency(
    compile_args: true)]
page = declare_dependency(dependencies: page_needs,
  link_with: static_library('page', page_sources, dependencies: page_needs))
