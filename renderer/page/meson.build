page_sources = files(
  'canvas.c',
  'drawing/clipping.c',
  'drawing/drawing.c',
  'drawing/font.c',
  'drawing/layers.c',
  'page.c',
  'drawing/polygon.c',
  'drawing/raster.c',
  'drawing/strokes.c',
  'drawing/table.c',
  'drawing/wrap.c',
  'text/bidi.c',
  'text/installed_fonts.c',
  'text/library.c',
  'trim.c',
  'vector_page.c',
  'views.c',
)
page_needs = [base, dependency('dl')]
# These are loaded when text first needs them, so only their headers are needed here.
foreach name, version : {'harfbuzz': '>= 4', 'fribidi': '>= 1', 'fontconfig': '>= 2.13'}
  page_needs += dependency(name, version: version, include_type: 'system').partial_dependency(
    compile_args: true)
endforeach
page = declare_dependency(dependencies: page_needs,
  link_with: static_library('page', page_sources, dependencies: page_needs))
