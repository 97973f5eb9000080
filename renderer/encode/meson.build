encode_sources = files(
  'csv.c',
  'dxf.c',
  'encode.c',
  'gif.c',
  'jpeg.c',
  'json.c',
  'manual/html.c',
  'manual/markdown.c',
  'manual/view_svg.c',
  'manual/zip.c',
  'palette.c',
  'pdf.c',
  'pdf/user_unit.c',
  'png.c',
  'png_fast.c',
  'png_scanline.c',
  'png_small.c',
  'png_strip.c',
  'png_writer.c',
  'stream.c',
  'svg.c',
  'webp.c',
)
encode_sources += custom_target('manual_assets', input: ['manual/manual.css', 'manual/manual.js'],
  output: 'manual_files.c', command: [embed, '@OUTPUT@', 'manual_files', '@INPUT@'])
encode_needs = [page, jansson, cc.find_library('gif', has_headers: 'gif_lib.h')]
foreach name : ['libisal', 'libjpeg', 'libpng', 'libwebp', 'libwebpmux', 'zlib']
  encode_needs += dependency(name)
endforeach
# cairo is loaded for the first PDF, so only its headers are needed here.
encode_needs += dependency('cairo-ft', include_type: 'system').partial_dependency(compile_args: true)
# With this folder on the include path, <png.h> would be ours and not libpng's.
encode = declare_dependency(dependencies: encode_needs,
  link_with: static_library('encode', encode_sources, dependencies: encode_needs,
    implicit_include_directories: false))
