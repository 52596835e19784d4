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

# The programs look for the helper beside themselves, so its target is in this folder.
subdir('step')
if has_step
  step_helper = executable('espalier-step', step_sources, install: true, install_dir: helper_folder, kwargs: step_options)
endif
