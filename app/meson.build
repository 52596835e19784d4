subdir('chart')
cli_dependencies = [chart]
if has_render
  subdir('render')
  cli_dependencies += render
endif
subdir('cli')
cli = executable('espalier-cli', cli_sources, dependencies: cli_dependencies, install: true)

if has_window
  subdir('gui')
  espalier = executable('espalier', 'gui/main.c', dependencies: gui, install: true)
endif
