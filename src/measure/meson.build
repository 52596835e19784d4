engine_sources += files('crossings.c', 'grid.c', 'probe.c', 'volumes.c')
