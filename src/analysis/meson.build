engine_sources += files(
  'strength.c',
  'verify/beams.c',
  'verify/columns.c',
  'verify/coverage.c',
  'verify/shells.c',
  'verify/verify.c',
)
