cli_sources = files(
  'calibrate.c',
  'console.c',
  'info.c',
  'main.c',
  'options.c',
  'orient.c',
  'outputs.c',
  'runner.c',
  'settings.c',
  'slice.c',
  'summary.c',
  'support.c',
  'tune.c',
  'warnings.c',
)
cli_sources += files(has_render ? 'render.c' : 'no-render.c')
