# Each entry is [NAME, dependencies] for a cmocka program in test_NAME.c.
unit_tests = []
unit_tests += [['job', [api]]]
unit_tests += [['job_models', [api]]]
unit_tests += [['cache', [base]]]
unit_tests += [['text', [base]]]
unit_tests += [['task', [base]]]
unit_tests += [['parallel', [base]]]
unit_tests += [['hash_table', [importer]]]
unit_tests += [['affine', [base]]]
unit_tests += [['readers', [importer]]]
unit_tests += [['reader_copies', [importer, dependency('zlib')]]]
unit_tests += [['confinement', [importer]]]
unit_tests += [['machine', [server]]]
unit_tests += [['queue', [server]]]
unit_tests += [['submission', [server]]]
unit_tests += [['png', [encode]]]
unit_tests += [['page', [encode]]]
unit_tests += [['placement', [encode]]]
unit_tests += [['polygon', [polygon]]]
unit_tests += [['patches', [builtins]]]
unit_tests += [['builtins', [builtins]]]
unit_tests += [['prepare', [renderer]]]
unit_tests += [['instances', [renderer]]]
unit_tests += [['memo', [renderer]]]
unit_tests += [['decimate', [renderer]]]
unit_tests += [['raster', [renderer]]]
unit_tests += [['lines', [renderer]]]
unit_tests += [['parts', [renderer]]]
unit_tests += [['items', [renderer]]]
unit_tests += [['section', [renderer]]]
unit_tests += [['explode', [renderer]]]

cmocka = dependency('cmocka', required: false, disabler: true)
foreach entry : unit_tests
  test(entry[0], executable('test_' + entry[0], 'test_@0@.c'.format(entry[0]),
    dependencies: [cmocka, entry[1]]),
    suite: 'unit', timeout: 120)
endforeach
