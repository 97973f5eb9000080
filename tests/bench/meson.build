# What ./dev bench compares Inkpot with, besides the programs in peers/.
executable('bare_draw', 'bare_draw.c', dependencies: [renderer, jansson], build_by_default: false)
executable('assimp_read', 'assimp_read.c', dependencies: [base, assimp],
  build_by_default: false)
