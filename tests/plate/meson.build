plate_sources = files('commands.c', 'layout.c', 'main.c', 'parts.c', 'saving.c', 'shapes.c', '../cli/run.c')
plate_arguments = ['-DCLI_PATH="@0@"'.format(cli.full_path())]
test(
  'plate',
  executable('test-plate', plate_sources, c_args: plate_arguments, dependencies: reading_support, build_by_default: false),
  suite: 'plate',
  depends: cli,
  kwargs: test_options,
)

if has_step
  specimens = executable('step-specimens', step_specimen_sources, build_by_default: false, kwargs: step_options)
  step_arguments = [
    '-DHELPER_PATH="@0@"'.format(step_helper.full_path()),
    '-DSPECIMENS_PATH="@0@"'.format(specimens.full_path()),
  ]
  test(
    'step',
    executable(
      'test-step',
      files('step.c', 'shapes.c', '../cli/run.c'),
      c_args: plate_arguments + step_arguments,
      dependencies: test_support,
      build_by_default: false,
    ),
    suite: 'plate',
    depends: [cli, step_helper, specimens],
    kwargs: test_options,
  )
endif
