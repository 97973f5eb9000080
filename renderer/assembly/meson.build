renderer_sources += files(
  'blocking.c',
  'disassembly.c',
  'exits.c',
  'explode_plan.c',
  'layout.c',
  'modules.c',
  'occlusion.c',
  'part_geometry.c',
  'part_groups.c',
  'pose.c',
  'rays.c',
  'steps.c',
)
