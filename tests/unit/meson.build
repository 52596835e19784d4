unit_tests = {
  'chart': [],
  'contacts_csv': [],
  'export': [],
  'locale': [],
  'number': [],
  'output': [],
  'part': [],
  'preset': [],
  'settings': [],
  'stl': [],
  'tuning': ['threads'],
  'volumes': ['threads'],
}
foreach name, more_suites : unit_tests
  program = executable('test-' + name, name + '.c', dependencies: [test_support, chart], build_by_default: false)
  test(name, program, suite: ['unit'] + more_suites, kwargs: test_options)
endforeach
