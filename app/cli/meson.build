cli_sources = files(
  'console.c',
  'info.c',
  'main.c',
  'options.c',
  'orient.c',
  'outputs.c',
  'render.c',
  'runner.c',
  'settings.c',
  'slice.c',
  'support.c',
  'tune.c',
)
