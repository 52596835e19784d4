engine_sources += files('control.c', 'error.c', 'number.c', 'grid.c', 'parallel.c', 'polygon.c', 'ranking.c', 'stage.c', 'triangle.c')
