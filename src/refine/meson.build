engine_sources += files('anneal.c', 'grove.c', 'joint.c', 'refine.c', 'trial.c')
