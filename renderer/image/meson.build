image_sources = files(
  'compress.c',
  'pixels.c',
  'png.c',
  'scanline.c',
)
image_needs = [base, dependency('libpng'), dependency('libisal'), dependency('zlib')]
# With this folder on the include path, <png.h> would be ours and not libpng's.
image = declare_dependency(dependencies: image_needs,
  link_with: static_library('image', image_sources, dependencies: image_needs,
    implicit_include_directories: false))
