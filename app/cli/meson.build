cli_sources = files('console.c', 'info.c', 'main.c', 'options.c', 'settings.c', 'support.c', 'tables.c', 'tune.c')
