test(
  'flows',
  executable(
    'test-flows',
    files('editing.c', 'files.c', 'flows.c', 'keeping.c', 'main.c', 'plate.c', 'settings.c'),
    dependencies: window_harness,
    build_by_default: false,
  ),
  suite: 'window',
  priority: 50, # long, so it starts early
  kwargs: test_options + {'env': window_environment},
)

# Too long for CI: `./dev soak` runs it.
run_target(
  'soak',
  command: executable('test-soak', 'soak.c', dependencies: window_harness, build_by_default: false),
  env: window_environment,
)
