renderer_sources += files(
  'apart.c',
  'blocking.c',
  'bodies.c',
  'contacts.c',
  'disassembly.c',
  'joints.c',
  'preference.c',
  'remainder.c',
  'sequence.c',
  'units.c',
  'ways.c',
)
