# OpenCASCADE has no pkg-config file. Version 7.8 renamed its STEP and IGES libraries.
cad_wanted = get_option('cad')
if not cad_wanted.disabled()
  cxx = meson.get_compiler('cpp')
  occt_flags = ['-isystem', get_option('occt_include')]
  occt_found = cxx.has_header('IGESCAFControl_Reader.hxx', args: occt_flags, required: cad_wanted)
  occt_names = ['TKernel', 'TKMath', 'TKG2d', 'TKG3d', 'TKBRep', 'TKTopAlgo', 'TKMesh',
    'TKCDF', 'TKLCAF', 'TKXCAF', 'TKXSBase']
  if cxx.find_library('TKDESTEP', required: false).found()
    occt_names += ['TKDESTEP', 'TKDEIGES']
  else
    occt_names += ['TKSTEP', 'TKSTEPBase', 'TKIGES', 'TKXDEIGES']
  endif
  occt_libraries = []
  foreach name : occt_names
    occt_libraries += cxx.find_library(name, required: cad_wanted)
    occt_found = occt_found and occt_libraries[-1].found()
  endforeach
  # As its libraries are built: without this, OCC_CATCH_SIGNALS does nothing.
  occt = declare_dependency(compile_args: occt_flags + '-DOCC_CONVERT_SIGNALS',
    dependencies: occt_libraries)
  cad_sources = files('iges.cpp', 'mesh.cpp', 'module.cpp', 'step_faces.cpp')
else
  occt_found = false
endif
summary('OpenCASCADE', occt_found, bool_yn: true)
