test(
  'orient',
  executable(
    'test-orient',
    'search.c',
    '../cli/run.c',
    c_args: '-DCLI_PATH="@0@"'.format(cli.full_path()),
    dependencies: test_support,
    build_by_default: false,
  ),
  depends: cli,
  suite: 'orient',
  kwargs: test_options,
)

if has_window
  test(
    'orient-panel',
    executable('test-orient-panel', 'panel.c', dependencies: window_harness, build_by_default: false),
    suite: 'orient',
    kwargs: test_options + {'env': window_environment},
  )
endif
