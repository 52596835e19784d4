gui_sources += files(
  'additions.c',
  'document.c',
  'files.c',
  'pace.c',
  'recovery.c',
  'run.c',
  'timeline.c',
  'wording.c',
)
