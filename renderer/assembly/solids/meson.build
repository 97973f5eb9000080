renderer_sources += files('box_tree.c', 'overlap.c', 'probes.c', 'solid.c')
