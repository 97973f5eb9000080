importer_sources = files(
  'appearance.c',
  'archive.c',
  'array.c',
  'assemble.c',
  'bundle.c',
  'decode.c',
  'dictionary.c',
  'draft.c',
  'formats/assimp_library.c',
  'formats/mtl.c',
  'formats/obj.c',
  'formats/off.c',
  'formats/patches.c',
  'formats/ply.c',
  'formats/ply_header.c',
  'formats/stl.c',
  'import.c',
  'paths.c',
  'polygon.c',
  'process/channel.c',
  'process/confine.c',
  'process/reply.c',
  'process/spawner.c',
  'process/spawner_main.c',
  'process/request.c',
  'raster.c',
  'raster_codecs.c',
  'references.c',
  'refusals.c',
  'scanner.c',
)

# Only the process that decodes files loads assimp, so it is compiled against but not linked.
assimp = dependency('assimp', version: '>= 5.2')
assimp_soname = 'libassimp.so.' + assimp.version().split('.')[0]

importer_needs = [geometry, jansson, meshoptimizer, dependency('dl')]
foreach name : ['expat', 'libjpeg', 'libpng', 'libseccomp', 'libwebp', 'libzip', 'stb', 'zlib']
  importer_needs += dependency(name, include_type: 'system')
endforeach

importer = declare_dependency(dependencies: importer_needs,
  link_with: static_library('importer', importer_sources,
    c_args: '-DASSIMP_SONAME="@0@"'.format(assimp_soname),
    dependencies: [importer_needs, assimp.partial_dependency(compile_args: true)]))
