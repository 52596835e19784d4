engine_sources += files('control.c', 'error.c', 'parallel.c', 'stage.c', 'triangle.c')
