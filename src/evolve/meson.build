engine_sources += files('ascent.c', 'cluster.c', 'evolve.c', 'operators.c', 'population.c', 'routing.c')
