test(
  'process',
  executable(
    'test-process',
    files('cones.c', 'damage.c', 'estimates.c', 'footings.c', 'holding.c', 'main.c', 'models.c', 'sturdy.c'),
    dependencies: test_support,
    build_by_default: false,
  ),
  suite: 'engine',
  kwargs: test_options,
)
