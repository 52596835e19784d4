engine_sources += files('anneal.c', 'grove.c', 'groves.c', 'guard.c', 'joint.c', 'pick.c', 'refine.c', 'trial.c')
