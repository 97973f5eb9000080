# What the tests of STEP's mesher measure solids with.
executable('step_bodies', 'step_bodies.c', dependencies: [importer])
if occt_found
  executable('occt_solids', 'occt_solids.cpp', dependencies: occt,
    override_options: ['cpp_std=c++17', 'b_sanitize=none'])
endif
