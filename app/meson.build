subdir('chart')
subdir('cli')
cli = executable('espalier-cli', cli_sources, dependencies: chart, install: true)

subdir('render')
subdir('gui')
espalier = executable('espalier', 'gui/main.c', dependencies: gui, install: true)
