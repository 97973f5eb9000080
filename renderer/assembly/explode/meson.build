renderer_sources += files('explosion.c', 'frames.c', 'occlusion.c', 'pose.c')
