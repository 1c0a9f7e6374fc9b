#!/bin/sh
# Starts Valkey on the data in the current folder, for Kubernetes and for Compose.
set -eu
: "${REDISCLI_AUTH:?Valkey needs a password}"

# A backup that was put here as restore.rdb takes the place of the data, which is set aside.
# Valkey reads a snapshot under this name as the start of its log.
if [ -f restore.rdb ]; then
  [ ! -d appendonlydir ] || mv appendonlydir "replaced-$(date +%s)"
  mv restore.rdb appendonly.aof
fi

# Without its delay for further replicas, a backup begins at once.
# The settings go through standard input, as anyone on the node can read a command line.
exec valkey-server - <<SETTINGS
bind 0.0.0.0
port 6379
requirepass "$REDISCLI_AUTH"
appendonly yes
appendfsync always
save ""
maxmemory ${VALKEY_MAXMEMORY:-2gb}
maxmemory-policy noeviction
repl-diskless-sync-delay 0
SETTINGS
