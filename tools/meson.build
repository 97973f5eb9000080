embed = executable('embed', 'embed.c', native: true)
