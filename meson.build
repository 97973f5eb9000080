project('inkpot', 'c', 'cpp', version: '0.2.0', license: 'MIT', meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'b_ndebug=true'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE', '-DINKPOT_VERSION="@0@"'.format(meson.project_version()),
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wformat=2',
  # Messages are cut to fit on purpose.
  cc.get_supported_arguments('-Wno-format-truncation', '-Wno-format-nonliteral'),
  # Inner loops join comparisons with & on purpose, to have no branch.
  cc.get_supported_arguments('-Wno-bitwise-instead-of-logical'),
  # No fused multiply-add: a job gives the same bytes whichever vector code the CPU selects.
  '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math',
  language: 'c')

if get_option('fuzz')
  assert(cc.get_id() == 'clang', 'libFuzzer needs clang: set CC=clang')
  instrument = ['-fsanitize=address,undefined,fuzzer-no-link', '-fno-sanitize-recover=all']
  add_project_arguments(instrument, '-g', '-fno-omit-frame-pointer', language: 'c')
  add_project_link_arguments(instrument, language: 'c')
endif

root = include_directories('.')
math = cc.find_library('m')
threads = dependency('threads')
nettle = dependency('nettle')
jansson = dependency('jansson')
meshoptimizer = cc.find_library('meshoptimizer', has_headers: 'meshoptimizer.h')

module_folder = get_option('prefix') / get_option('libdir') / 'inkpot'

subdir('tools')
subdir('shaders')
subdir('renderer')
subdir('api')
subdir('server')

# The modules are built beside the program, which looks for them there, and is never linked to them.
codecs_module = shared_module('inkpot-codecs', codecs_sources, name_prefix: '',
  dependencies: codecs_needs, override_options: ['cpp_std=c++17'],
  gnu_symbol_visibility: 'hidden', install: true, install_dir: module_folder)
cad_module = []
if occt_found
  cad_module = shared_module('inkpot-cad', cad_sources, name_prefix: '', dependencies: occt,
    cpp_args: '-DINKPOT_VERSION="@0@"'.format(meson.project_version()),
    override_options: ['cpp_std=c++17', 'optimization=1'], gnu_symbol_visibility: 'hidden',
    install: true, install_dir: module_folder)
endif
# A sanitizer's runtime is linked into the program, and the modules need its C++ half.
executable('inkpot', 'server/main.c', dependencies: [server, renderer, importer],
  link_language: get_option('b_sanitize') == 'none' ? 'c' : 'cpp',
  link_depends: [cad_module, codecs_module], install: true)
subdir('tests')
