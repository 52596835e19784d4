engine_sources += files(
  'strength.c',
  'verify/beams.c',
  'verify/columns.c',
  'verify/coverage.c',
  'verify/low_points.c',
  'verify/tips.c',
  'verify/verdict.c',
  'verify/verify.c',
)
