engine_sources += files('control.c', 'error.c', 'number.c', 'parallel.c', 'stage.c', 'triangle.c')
