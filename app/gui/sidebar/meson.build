gui_sources += files(
  'angles.c',
  'contacts-page.c',
  'number-row.c',
  'paint-page.c',
  'place-page.c',
  'preset-row.c',
  'settings-page.c',
  'shelf.c',
  'slider-scale.c',
  'tool-page.c',
)
