engine_sources += files('design.c', 'effects.c', 'gap.c', 'relay.c', 'sweep.c', 'tuning.c')
