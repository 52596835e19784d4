engine_sources += files(
  'control.c',
  'error.c',
  'grid.c',
  'number.c',
  'parallel.c',
  'ranking.c',
)
