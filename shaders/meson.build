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
  'toon.glsl',
  'variant.glsl',
  'varyings.glsl',
)

glslang = find_program('glslangValidator')
validated_shaders = [custom_target('validate hull', input: hull_stages, output: 'hull.valid',
  capture: true, command: [glslang, '-l', '@INPUT@'])]
foreach shading : ['TOON', 'GOOCH', 'HATCH', 'PHONG', 'FLAT', 'DEPTH']
  validated_shaders += custom_target('validate ' + shading, input: surface_stages,
    depend_files: shader_includes, output: shading.to_lower() + '.valid', capture: true,
    command: [glslang, '-l', '-DSHADING=' + shading, '@INPUT@'])
endforeach

shader_table = custom_target('shaders', input: surface_stages + hull_stages + shader_includes,
  depends: validated_shaders, output: 'shaders.c',
  command: [embed, '@OUTPUT@', 'shader_files', '@INPUT@'])
