# What tests/service/replay.py checks plans with. It builds them when it needs them.
executable('write_parts', 'write_parts.c', dependencies: [renderer], build_by_default: false)
fcl = dependency('fcl', required: false, include_type: 'system')
if fcl.found()
  executable('overlap', 'overlap.cpp', dependencies: [fcl.partial_dependency(links: true, link_args: true), dependency('eigen3', include_type: 'system')],
    build_by_default: false,
    override_options: ['cpp_std=c++17', 'b_sanitize=none'])
endif
