engine_sources += files('neighbours.c', 'queries.c', 'seams.c', 'sheets.c', 'solid.c', 'tracer.c')
