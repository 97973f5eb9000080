renderer_sources += files(
  'actions.c',
  'clearance.c',
  'completion.c',
  'copies.c',
  'given.c',
  'piece_selectors.c',
  'schedule.c',
)
