engine_tests = {
  'builds': [],
  'contacts': [],
  'damage': [],
  'edits': [],
  'evolve': [],
  'geometry': [],
  'graphs': [],
  'holding': [],
  'operators': [],
  'pipeline': ['threads'],
  'pitfalls': [],
  'promise': [],
  'refining': [],
  'removal': [],
  'rerun': [],
  'self-support': [],
  'shapes': [],
}
foreach name, more_suites : engine_tests
  program = executable('test-' + name, name + '.c', dependencies: test_support, build_by_default: false)
  test(name, program, suite: ['engine'] + more_suites, kwargs: test_options)
endforeach

test(
  'memory',
  executable(
    'test-memory',
    'memory.c',
    link_args: '-Wl,--wrap=headroom_measure',
    dependencies: test_support,
    build_by_default: false,
  ),
  suite: 'engine',
  kwargs: test_options,
)
