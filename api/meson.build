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
  'presets/studio.json',
)
api_sources = files(
  'parse/arena.c',
  'parse/bytes.c',
  'options/camera_options.c',
  'parse/colors.c',
  'options/conditions.c',
  'parse/document.c',
  'sections/figure.c',
  'options/figure_options.c',
  'form.c',
  'sections/idle.c',
  'describe/key_help.c',
  'sections/manual.c',
  'options/manual_options.c',
  'sections/mesh.c',
  'options/model_options.c',
  'sections/models.c',
  'options/names.c',
  'parse/numbers.c',
  'options/options.c',
  'options/output_options.c',
  'sections/output_rules.c',
  'sections/patches.c',
  'parse/place.c',
  'options/presets.c',
  'query.c',
  'describe/plan_file.c',
  'describe/replies.c',
  'request.c',
  'sections/rules.c',
  'describe/schema.c',
  'parse/selectors.c',
  'options/short_keys.c',
  'sniff.c',
  'sections/style.c',
  'options/style_options.c',
  'options/table.c',
  'parse/tree.c',
  'sections/uploads.c',
  'parse/value_read.c',
  'parse/value_words.c',
  'parse/value_write.c',
)
api_sources += custom_target('presets', input: preset_files, output: 'preset_files.c',
  command: [embed, '@OUTPUT@', 'preset_files', '@INPUT@'])
api_sources += custom_target('openapi', input: 'openapi.json', output: 'openapi_files.c',
  command: [embed, '@OUTPUT@', 'openapi_files', '@INPUT@'])
api_needs = [base, geometry, jansson]
api = declare_dependency(dependencies: api_needs,
  link_with: static_library('api', api_sources, dependencies: api_needs))

# `ninja -C build reference` rewrites the tables in docs/job.md.
reference = executable('write_reference', 'describe/write_reference.c', dependencies: api)
reference_page = meson.project_source_root() / 'docs' / 'job.md'
run_target('reference', command: [reference, reference_page])
test('reference', reference, args: ['--check', reference_page], suite: 'unit')
