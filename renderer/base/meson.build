base_sources = files(
  'blob_store.c',
  'cache.c',
  'claim.c',
  'error.c',
  'files.c',
  'limits.c',
  'memory.c',
  'memory_budget.c',
  'number.c',
  'pixels.c',
  'subtask.c',
  'task.c',
  'text.c',
)
base_needs = [math, threads, nettle, dependency('zlib')]
base = declare_dependency(include_directories: root, dependencies: base_needs,
  link_with: static_library('base', base_sources, include_directories: root,
    implicit_include_directories: false, dependencies: base_needs))
