subdir('cli')
if import('fs').exists('../src/pipeline/pipeline.c')
  cli = executable('espalier-cli', cli_sources, dependencies: engine, install: true)
endif

subdir('render')
subdir('gui')
espalier = executable('espalier', 'gui/main.c', dependencies: gui, install: true)
