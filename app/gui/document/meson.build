gui_sources += files(
  'document.c',
  'files.c',
  'pace.c',
  'recovery.c',
  'run.c',
  'timeline.c',
  'wording.c',
)
