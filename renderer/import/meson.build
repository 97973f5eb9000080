subdir('cad')

importer_sources = files(
  'appearance.c',
  'archive.c',
  'array.c',
  'assemble.c',
  'builder.c',
  'cad/library.c',
  'codecs/library.c',
  'dds.c',
  'decode.c',
  'dictionary.c',
  'formats/assimp_library.c',
  'formats/assimp_material.c',
  'formats/assimp_scene.c',
  'formats/cad_scene.c',
  'formats/collada.c',
  'formats/collada_markup.c',
  'formats/collada_morph.c',
  'formats/collada_text.c',
  'formats/fbx.c',
  'formats/fbx_material.c',
  'formats/fbx_mesh.c',
  'formats/fbx_scene.c',
  'formats/fbx_tree.c',
  'formats/gltf.c',
  'formats/gltf_data.c',
  'formats/gltf_draco.c',
  'formats/gltf_json.c',
  'formats/gltf_material.c',
  'formats/gltf_mesh.c',
  'formats/gltf_scene.c',
  'formats/iges.c',
  'formats/mtl.c',
  'formats/obj.c',
  'formats/off.c',
  'formats/patches.c',
  'formats/ply.c',
  'formats/ply_header.c',
  'formats/step.c',
  'formats/stl.c',
  'formats/threemf.c',
  'formats/threemf_document.c',
  'formats/threemf_filaments.c',
  'formats/threemf_material.c',
  'formats/threemf_package.c',
  'formats/threemf_plates.c',
  'formats/threemf_slicer.c',
  'formats/xml.c',
  'import.c',
  'inventory.c',
  'module.c',
  'paths.c',
  'placement.c',
  'polygon.c',
  'process/channel.c',
  'process/confine.c',
  'process/reply.c',
  'process/request.c',
  'process/spawner.c',
  'process/spawner_main.c',
  'raster.c',
  'raster_codecs.c',
  'references.c',
  'refusals.c',
  'saved.c',
  'scanner.c',
)

codecs_sources = files('codecs/draco.cpp', 'codecs/module.c', 'codecs/tiff.c')
codecs_needs = [dependency('draco', include_type: 'system'), dependency('libtiff-4')]

# Only the process that decodes files loads assimp, so it is compiled against but not linked.
assimp = dependency('assimp', version: '>= 5.2')
assimp_soname = 'libassimp.so.' + assimp.version().split('.')[0]

importer_needs = [geometry, jansson, meshoptimizer, dependency('dl')]
foreach name : ['expat', 'libjpeg', 'libpng', 'libseccomp', 'libwebp', 'libzip', 'stb', 'zlib']
  importer_needs += dependency(name, include_type: 'system')
endforeach

importer_flags = ['-DASSIMP_SONAME="@0@"'.format(assimp_soname),
  '-DMODULE_FOLDER="@0@"'.format(module_folder)]
if cc.has_header_symbol('expat.h', 'XML_GetCurrentLineNumber64', dependencies: dependency('expat'))
  importer_flags += '-DHAVE_EXPAT_LINE_NUMBER_64'
endif

importer = declare_dependency(dependencies: importer_needs,
  link_with: static_library('importer', importer_sources,
    c_args: importer_flags,
    dependencies: [importer_needs, assimp.partial_dependency(compile_args: true)]))
