renderer_sources += files(
  'animation.c',
  'back_off.c',
  'book_layout.c',
  'inventory.c',
  'product.c',
  'rows.c',
  'step_marks.c',
  'step_pages.c',
  'step_picture.c',
  'step_scene.c',
  'typesetter.c',
  'view_choice.c',
)
