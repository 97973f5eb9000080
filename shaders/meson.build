surface_stages = files('surface.vert', 'flat.geom', 'surface.frag')
hull_stages = files('hull.vert', 'hull.frag')
shader_includes = files(
  'gooch.glsl',
  'hatch.glsl',
  'layer.glsl',
  'lighting.glsl',
  'noise.glsl',
  'pixel.glsl',
  'setting_list.glsl',
  'settings.glsl',
  'tone.glsl',
  'toon.glsl',
  'variant.glsl',
  'varyings.glsl',
)

shader_enums = custom_target('shader enums', output: 'enums.glsl', capture: true,
  command: write_enums)

glslang = [find_program('glslangValidator'), '-l', '-I' + meson.current_build_dir()]
validated_shaders = [custom_target('validate hull', input: hull_stages, output: 'hull.valid',
  depends: shader_enums, capture: true, command: [glslang, '@INPUT@'])]
foreach shading : ['SHADING_TOON', 'SHADING_GOOCH', 'SHADING_HATCH', 'SHADING_PHONG',
    'SHADING_FLAT', 'SHADING_UNLIT', 'VARIANT_DEPTH']
  validated_shaders += custom_target('validate ' + shading, input: surface_stages,
    depends: shader_enums, depend_files: shader_includes, output: shading.to_lower() + '.valid',
    capture: true, command: [glslang, '-DSHADING=' + shading, '@INPUT@'])
endforeach

shader_table = custom_target('shaders',
  input: [surface_stages, hull_stages, shader_includes, shader_enums],
  depends: validated_shaders, output: 'shaders.c',
  command: [embed, '@OUTPUT@', 'shader_files', '@INPUT@'])
