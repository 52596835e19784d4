gui_sources += files('chart-view.c', 'history-panel.c', 'laboratory.c', 'outcomes.c', 'runs-page.c')
