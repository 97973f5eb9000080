# Each entry is [NAME, dependencies]: the target is fuzz_NAME.c and its seeds are in corpus/NAME/.
fuzzers = []
fuzzers += [['job', [api]]]
fuzzers += [['query', [api]]]
fuzzers += [['multipart', [server]]]
fuzzers += [['child_reply', [importer]]]
fuzzers += [['any_file', [importer]]]
fuzzers += [['threemf', [importer]]]
fuzzers += [['fbx', [importer]]]
fuzzers += [['dds_and_collada', [importer]]]
fuzzers += [['gltf', [importer]]]
fuzzers += [['off_and_patches', [importer]]]
fuzzers += [['ply', [importer]]]
fuzzers += [['obj', [importer]]]
fuzzers += [['stl', [importer]]]
fuzzers += [['step_body', [importer]]]
fuzzers += [['step', [importer]]]

foreach fuzzer : fuzzers
  name = 'fuzz_' + fuzzer[0]
  # libFuzzer's entry points have no header.
  arguments = ['-Wno-missing-prototypes']
  if get_option('fuzz')
    executable(name, name + '.c', dependencies: fuzzer[1], c_args: arguments,
      link_args: '-fsanitize=fuzzer')
  else
    # Built only on demand, but listed in compile_commands.json for the linters.
    static_library(name, name + '.c', dependencies: fuzzer[1], c_args: arguments,
      build_by_default: false)
  endif
endforeach
