subdir('commands')
subdir('playground')

server_sources = command_sources + files(
  'http/access.c',
  'http/address.c',
  'http/clients.c',
  'http/dispatch.c',
  'http/exchange.c',
  'http/loop.c',
  'http/metrics.c',
  'http/reply.c',
  'http/routes.c',
  'http/transport.c',
  'models/beneath.c',
  'models/companions.c',
  'models/library.c',
  'models/snapshot.c',
  'models/sources.c',
  'models/store.c',
  'request/multipart.c',
  'request/query.c',
  'request/signing.c',
  'request/submission.c',
  'support/config.c',
  'support/disk.c',
  'support/hex.c',
  'support/log.c',
  'support/machine.c',
  'work/backend.c',
  'work/cost.c',
  'work/queue.c',
  'work/work_item.c',
  'work/worker_pool.c',
)
server_needs = [base, api, jansson, dependency('libmicrohttpd', version: '>= 0.9.75')]
server = declare_dependency(dependencies: server_needs,
  link_with: static_library('server', server_sources, dependencies: [server_needs, playground]))
