gui_sources += files(
  'additions.c',
  'document.c',
  'drafting.c',
  'files.c',
  'history.c',
  'pace.c',
  'recovery.c',
  'run.c',
  'timeline.c',
  'wording.c',
)
