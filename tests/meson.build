subdir('unit')
subdir('service')
subdir('fuzz')
subdir('bench')
