playground_assets = files(
  'index.html',
)
playground = declare_dependency(include_directories: root,
  sources: custom_target('playground', input: playground_assets, output: 'playground_files.c',
    command: [embed, '@OUTPUT@', 'playground_files', '@INPUT@']))
