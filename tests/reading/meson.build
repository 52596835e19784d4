reading_support = declare_dependency(
  link_with: static_library(
    'reading-support',
    files('outcome.c', 'package.c'),
    dependencies: test_support,
    build_by_default: false,
  ),
  dependencies: test_support,
)
foreach name : ['3mf', 'limits', 'obj-ply', 'public-files', 'repair', 'solids', 'units']
  program = executable('test-' + name, name + '.c', dependencies: reading_support, build_by_default: false)
  test('read-' + name, program, suite: 'reading', kwargs: test_options)
endforeach

subdir('fuzz')
