engine_sources += files(
  'strength.c',
  'verify/beams.c',
  'verify/columns.c',
  'verify/coverage.c',
  'verify/verdict.c',
  'verify/verify.c',
)
