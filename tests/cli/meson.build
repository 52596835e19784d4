foreach name : ['usage', 'support', 'tune']
  program = executable(
    'test-cli-' + name,
    [name + '.c', 'run.c'],
    c_args: '-DCLI_PATH="@0@"'.format(cli.full_path()),
    dependencies: test_support,
    build_by_default: false,
  )
  test(name, program, suite: 'cli', depends: cli, kwargs: test_options)
endforeach
