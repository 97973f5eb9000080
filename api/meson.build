# The first is the default.
preset_files = files(
  'presets/toon.json',
  'presets/cartoon.json',
  'presets/technical.json',
  'presets/hatch.json',
  'presets/etching.json',
  'presets/sketch.json',
  'presets/painting.json',
  'presets/lineart.json',
  'presets/blueprint.json',
  'presets/manual.json',
  'presets/phong.json',
  'presets/gouraud.json',
  'presets/flat.json',
)
api_sources = files(
  'arena.c',
  'bytes.c',
  'camera_options.c',
  'colors.c',
  'conditions.c',
  'document.c',
  'figure.c',
  'figure_options.c',
  'form.c',
  'idle.c',
  'key_help.c',
  'mesh.c',
  'model_options.c',
  'models.c',
  'names.c',
  'numbers.c',
  'options.c',
  'output_options.c',
  'output_rules.c',
  'patches.c',
  'place.c',
  'presets.c',
  'query.c',
  'replies.c',
  'request.c',
  'rules.c',
  'schema.c',
  'selectors.c',
  'short_keys.c',
  'sniff.c',
  'style.c',
  'style_options.c',
  'table.c',
  'tree.c',
  'uploads.c',
  'value_read.c',
  'value_words.c',
  'value_write.c',
)
api_sources += custom_target('presets', input: preset_files, output: 'preset_files.c',
  command: [embed, '@OUTPUT@', 'preset_files', '@INPUT@'])
api_sources += custom_target('openapi', input: 'openapi.json', output: 'openapi_files.c',
  command: [embed, '@OUTPUT@', 'openapi_files', '@INPUT@'])
api_needs = [base, geometry, jansson]
api = declare_dependency(dependencies: api_needs,
  link_with: static_library('api', api_sources, dependencies: api_needs))

# `ninja -C build reference` rewrites the tables in docs/job.md.
reference = executable('write_reference', 'write_reference.c', dependencies: api)
reference_page = meson.project_source_root() / 'docs' / 'job.md'
run_target('reference', command: [reference, reference_page])
test('reference', reference, args: ['--check', reference_page], suite: 'unit')
