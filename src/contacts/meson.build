engine_sources += files('contacts.c', 'cover.c', 'demand.c', 'hold.c', 'patch.c', 'pattern.c', 'pose.c', 'regions.c', 'relax.c', 'sites.c', 'thin.c')
