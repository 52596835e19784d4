# The manual pages and the completion are made from what espalier-cli says of itself.
if meson.can_run_host_binaries()
  custom_target(
    'manuals',
    output: ['espalier.1', 'espalier-cli.1', 'espalier-cli.bash'],
    command: [find_program('python3'), '-B', files('manuals.py'), cli, '@OUTPUT@'],
    depend_files: files('completion.bash', 'espalier.1.in', 'usage.py'),
    install: true,
    install_dir: [
      has_window ? get_option('mandir') / 'man1' : false,
      get_option('mandir') / 'man1',
      get_option('datadir') / 'bash-completion/completions',
    ],
  )
endif

if has_window
  meson.add_install_script('refresh-caches.sh', get_option('prefix') / get_option('datadir'))
endif
