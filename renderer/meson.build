subdir('base')
subdir('geometry')
subdir('image')
subdir('import')
