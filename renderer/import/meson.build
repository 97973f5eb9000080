subdir('cad')

importer_sources = files(
  'brep/continuity.c',
  'brep/edges.c',
  'brep/face_grid.c',
  'brep/face_mesh.c',
  'brep/gaps.c',
  'brep/geometry/curve.c',
  'brep/geometry/projection.c',
  'brep/geometry/spacing.c',
  'brep/geometry/spline.c',
  'brep/geometry/surface.c',
  'brep/mesher.c',
  'brep/outline.c',
  'brep/seams.c',
  'brep/shells.c',
  'builder/appearance.c',
  'builder/assemble.c',
  'builder/builder.c',
  'builder/placement.c',
  'builder/polygon.c',
  'cad/library.c',
  'codecs/library.c',
  'decode/decode.c',
  'decode/refusals.c',
  'formats/cad_scene.c',
  'formats/collada/assimp_library.c',
  'formats/collada/assimp_material.c',
  'formats/collada/assimp_scene.c',
  'formats/collada/collada.c',
  'formats/collada/collada_markup.c',
  'formats/collada/collada_morph.c',
  'formats/collada/collada_text.c',
  'formats/fbx/fbx.c',
  'formats/fbx/fbx_material.c',
  'formats/fbx/fbx_mesh.c',
  'formats/fbx/fbx_objects.c',
  'formats/fbx/fbx_scene.c',
  'formats/fbx/fbx_tree.c',
  'formats/gltf/gltf.c',
  'formats/gltf/gltf_data.c',
  'formats/gltf/gltf_draco.c',
  'formats/gltf/gltf_json.c',
  'formats/gltf/gltf_material.c',
  'formats/gltf/gltf_mesh.c',
  'formats/gltf/gltf_scene.c',
  'formats/iges.c',
  'formats/mtl.c',
  'formats/obj.c',
  'formats/off.c',
  'formats/patches.c',
  'formats/ply.c',
  'formats/ply_header.c',
  'formats/step.c',
  'formats/stl.c',
  'formats/threemf/threemf.c',
  'formats/threemf/threemf_document.c',
  'formats/threemf/threemf_filaments.c',
  'formats/threemf/threemf_material.c',
  'formats/threemf/threemf_package.c',
  'formats/threemf/threemf_plates.c',
  'formats/threemf/threemf_slicer.c',
  'formats/xml.c',
  'import.c',
  'input/archive.c',
  'input/array.c',
  'input/dictionary.c',
  'input/inventory.c',
  'input/module.c',
  'input/paths.c',
  'input/references.c',
  'input/scanner.c',
  'process/channel.c',
  'process/confine.c',
  'process/reply.c',
  'process/request.c',
  'process/spawner.c',
  'process/spawner_main.c',
  'raster/dds.c',
  'raster/raster.c',
  'raster/raster_codecs.c',
  'saved.c',
  'step/bodies.c',
  'step/geometry/curves.c',
  'step/geometry/loops.c',
  'step/geometry/reader.c',
  'step/geometry/splines.c',
  'step/geometry/surfaces.c',
  'step/geometry/tessellated.c',
  'step/geometry/topology.c',
  'step/part21.c',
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
