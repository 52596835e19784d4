view_tests = executable(
  'test-view',
  files('main.c', 'inspecting.c', 'looking.c', 'machines.c', 'moving.c'),
  dependencies: window_harness,
  build_by_default: false,
)

no_gl = window_libraries[0].version().version_compare('>= 4.16') ? {'GDK_DISABLE': 'gl'} : {'GDK_DEBUG': 'gl-disable'}

# GTK and Mesa read these variables once, so each case needs its own process. -p skips nested paths.
foreach name, case : {
  'view': ['/view', {}],
  'view-hidpi': ['/hidpi', {'GDK_SCALE': '2'}],
  'view-no-gl': ['/no-gl', no_gl],
  'view-old-gl': ['/no-gl', {'MESA_GL_VERSION_OVERRIDE': '2.1', 'MESA_GLES_VERSION_OVERRIDE': '2.0'}],
}
  test(
    name,
    view_tests,
    suite: 'window',
    kwargs: test_options + {'args': ['--tap', '-p', case[0]], 'env': window_environment + case[1]},
  )
endforeach

test(
  'picture-data',
  executable('test-picture-data', 'picture-data.c', dependencies: [render, test_support], build_by_default: false),
  suite: 'window',
  kwargs: test_options,
)

test(
  'render',
  executable(
    'test-cli-render',
    ['render.c', '../../cli/run.c', '../specimens.c'],
    c_args: '-DCLI_PATH="@0@"'.format(cli.full_path()),
    dependencies: [dependency('libpng'), test_support],
    build_by_default: false,
  ),
  suite: 'cli',
  depends: cli,
  # Mesa keeps caches until exit.
  kwargs: test_options + {'env': {'ASAN_OPTIONS': 'detect_leaks=0'}},
)
