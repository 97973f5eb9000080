base_sources = files(
  'cache.c',
  'error.c',
  'files.c',
  'hash_table.c',
  'image/pixels.c',
  'limits.c',
  'math/affine.c',
  'memory.c',
  'memory_budget.c',
  'pair_map.c',
  'parallel.c',
  'store/blob_store.c',
  'store/claim.c',
  'store/memo.c',
  'subtask.c',
  'task.c',
  'text/number.c',
  'text/text.c',
)
base_needs = [math, threads, nettle, dependency('zlib')]
base = declare_dependency(include_directories: root, dependencies: base_needs,
  link_with: static_library('base', base_sources, include_directories: root,
    implicit_include_directories: false, dependencies: base_needs))
