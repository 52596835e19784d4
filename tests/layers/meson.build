test(
  'layers',
  executable(
    'test-layers',
    files('dirty.c', 'main.c', 'models.c', 'plane.c', 'probes.c', 'sections.c', 'toolpaths.c'),
    dependencies: test_support,
    build_by_default: false,
  ),
  suite: 'engine',
  kwargs: test_options,
)

test(
  'slice',
  find_program('python3'),
  depends: cli,
  suite: 'cli',
  kwargs: test_options + {'args': ['-B', files('layer_files.py'), cli.full_path()]},
)

if has_window
  test(
    'layer-view',
    executable('test-layer-view', 'window.c', dependencies: window_harness, build_by_default: false),
    suite: 'window',
    kwargs: test_options + {'env': window_environment},
  )
endif

# For the benchmark. Built by default, so that a change to the engine cannot break it unnoticed.
executable('layer-times', 'layer_times.c', dependencies: test_support)
