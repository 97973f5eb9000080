# What ./dev bench compares Inkpot with, besides the programs in peers/.
executable('bare_draw', 'bare_draw.c', dependencies: [renderer, jansson], build_by_default: false)
executable('assimp_read', 'assimp_read.c', dependencies: [base, assimp],
  build_by_default: false)
executable('write_triangles', 'write_triangles.c', dependencies: [importer],
  build_by_default: false)
if occt_found
  executable('occt_hlr', 'occt_hlr.cpp', dependencies: [occt, cxx.find_library('TKHLR')],
    override_options: ['cpp_std=c++17'], build_by_default: false)
  executable('occt_import', 'occt_import.cpp', dependencies: [occt],
    override_options: ['cpp_std=c++17'], build_by_default: false)
endif
