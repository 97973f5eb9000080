# The test that preloads it builds it, free of sanitizers. This lists it for the linters.
static_library('gl_faults', 'gl_faults.c', build_by_default: false)
