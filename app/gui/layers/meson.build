gui_sources += files('canvas.c', 'layer-plan.c', 'layer-view.c')
