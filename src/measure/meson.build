engine_sources += files('comb.c', 'crossings.c', 'probe.c', 'volumes.c')
