encode_sources = files(
  'encode.c',
  'png.c',
  'png_compress.c',
  'png_scanline.c',
  'png_writer.c',
  'svg.c',
)
encode_needs = [page, dependency('libpng'), dependency('libisal'), dependency('zlib')]
# With this folder on the include path, <png.h> would be ours and not libpng's.
encode = declare_dependency(dependencies: encode_needs,
  link_with: static_library('encode', encode_sources, dependencies: encode_needs,
    implicit_include_directories: false))
