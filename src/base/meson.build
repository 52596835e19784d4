engine_sources += files(
  'area_grid.c',
  'control.c',
  'error.c',
  'grid.c',
  'headroom.c',
  'headroom_measure.c',
  'number.c',
  'parallel.c',
  'ranking.c',
)
