embed = executable('embed', 'embed.c', native: true)
write_enums = executable('write_enums', 'write_enums.c', include_directories: root, native: true)
