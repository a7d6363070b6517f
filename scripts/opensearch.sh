#!/usr/bin/env bash
# A real OpenSearch or Elasticsearch on loopback, for tests and benchmarks.
#
#   opensearch.sh start [1|2]   start that many nodes, or those of them that are down, and print the URL
#   opensearch.sh kill NODE     end node 1 or 2 at once, as a crash would
#   opensearch.sh stop          stop every node; the data stays
#
# OPENSEARCH_SERVER names the engine and its version on Maven Central, such as elasticsearch-8.15.3.
# OpenSearch 3 and Elasticsearch 9 need Java 21 or later: name it in JAVA_HOME.
# OPENSEARCH_DIR holds the server, its data and its logs. Node 1 listens on OPENSEARCH_PORT and node 2 on
# the next port; they talk to each other 100 ports higher. OPENSEARCH_HEAP is each node's heap, and
# OPENSEARCH_JAVA_OPTS holds further options for Java.
set -euo pipefail

NAME="${OPENSEARCH_SERVER:-opensearch-2.19.6}"
ENGINE="${NAME%%-*}"
VERSION="${NAME#*-}"
ARTIFACT="org.$ENGINE.distribution.integ-test-zip:$ENGINE:$VERSION:zip"
DIR="${OPENSEARCH_DIR:-/var/tmp/sandhi-opensearch-$(id -u)}"
PORT="${OPENSEARCH_PORT:-9250}"
HEAP="${OPENSEARCH_HEAP:-512m}"
URL="http://127.0.0.1:$PORT"
PATIENCE=300

fail() { echo "error: $*" >&2; exit 1; }
is_root() { [ "$(id -u)" = 0 ]; }

install_tools() {
    local missing=() pair
    for pair in java:default-jre-headless mvn:maven unzip:unzip curl:curl ps:procps; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    [ ${#missing[@]} = 0 ] && return
    { is_root && command -v apt-get >/dev/null; } || fail "install these first: ${missing[*]}"
    apt-get update -q >&2
    DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${missing[@]}" >&2
}

fetch() {
    [ -d "$SERVER" ] && return
    rm -rf "$DIR/download"
    (cd "$DIR" && mvn -B -q dependency:copy -Dartifact="$ARTIFACT" -DoutputDirectory="$DIR/download" >&2)
    unzip -q "$DIR/download/$NAME.zip" -d "$DIR/download"
    chmod -R a+rX "$DIR/download"
    mv "$DIR/download/$NAME" "$SERVER"
    rm -rf "$DIR/download"
}

# The pid of a running node. A pid file can outlive its process, and the number be given to another.
pid_of() {
    local pid
    pid=$(cat "$DIR/node$1.pid" 2>/dev/null) || return 1
    [[ $(ps -ww -o args= -p "$pid") == *"$DIR/node$1/"* ]] && echo "$pid"
}

# Only Elasticsearch's test build has security. Without a login one may do anything, except in the indexes
# guarded-*. Those are for the logins reader, builder and owner, whose password is "password".
configure_security() {
    cat >> "$1/elasticsearch.yml" <<EOF
xpack.security.enabled: true
xpack.security.authc.anonymous.roles: tester
EOF
    cat > "$1/roles.yml" <<EOF
tester:
  cluster: [all]
  indices: [{names: ["/@&~(guarded-.*)/"], privileges: [all]}]
reader:
  indices: [{names: ["guarded-*"], privileges: [read, view_index_metadata]}]
builder:
  indices: [{names: ["guarded-*"], privileges: [read, view_index_metadata, write, create_index, maintenance]}]
owner:
  indices: [{names: ["guarded-*"], privileges: [read, write, manage]}]
EOF
    local login hash='$2a$04$abcdefghijklmnopqrstuughE8Ev8uGFaUgY2cNEySvxngrb/Jzdm'
    for login in reader builder owner; do
        echo "$login:$hash" >> "$1/users"
        echo "$login:$login" >> "$1/users_roles"
    done
}

configure() {
    local node=$1 home="$DIR/node$1" roles="data" manager="cluster_manager"
    [ "$ENGINE" = elasticsearch ] && manager="master"
    # Two voters would need each other. With one, the cluster survives the loss of node 2.
    [ "$node" = 1 ] && roles="$manager, data"
    rm -rf "$home/config"
    mkdir -p "$home"/{config,"data-$NAME",logs,tmp}
    cp "$SERVER/config/log4j2.properties" "$home/config/"
    cat > "$home/config/$ENGINE.yml" <<EOF
cluster.name: sandhi-test-$PORT
cluster.initial_${manager}_nodes: [node1]
cluster.routing.allocation.disk.threshold_enabled: false
discovery.seed_hosts: ["127.0.0.1:$((PORT + 100))"]
node.name: node$node
node.roles: [$roles]
indices.breaker.total.use_real_memory: false
network.host: 127.0.0.1
http.port: $((PORT + node - 1))
transport.port: $((PORT + node + 99))
path.data: $home/data-$NAME
path.logs: $home/logs
EOF
    [ "$ENGINE" = elasticsearch ] && configure_security "$home/config"
    {
        grep -Ev '^-Xm[sx]|Xlog|HeapDump|G1|InitiatingHeap' "$SERVER/config/jvm.options"
        # shellcheck disable=SC2086
        printf '%s\n' "-Xms$HEAP" "-Xmx$HEAP" -XX:+UseSerialGC -XX:-UsePerfData ${OPENSEARCH_JAVA_OPTS:-}
    } > "$home/config/jvm.options"
    if is_root; then chown -R nobody "$home"; fi
}

launch() {
    local home="$DIR/node$1" as_user=() java_home="${JAVA_HOME:-}" prefix=OPENSEARCH
    [ "$ENGINE" = elasticsearch ] && prefix=ES
    # Neither engine runs as root.
    is_root && as_user=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
    : "${java_home:=$(java -XshowSettings:properties -version 2>&1 | sed -n 's/^ *java\.home = //p')}"
    set -m # a process group of its own, as Elasticsearch's server is a child of its launcher
    nohup ${as_user[@]+"${as_user[@]}"} env -i PATH="$PATH" LANG=C.UTF-8 "${prefix}_JAVA_HOME=$java_home" \
        "${prefix}_PATH_CONF=$home/config" "${prefix}_TMPDIR=$home/tmp" \
        "$SERVER/bin/$ENGINE" -Epath.logs="$home/logs" </dev/null >"$DIR/node$1.log" 2>&1 &
    echo $! > "$DIR/node$1.pid"
    set +m
    disown
}

await() {
    local health="$URL/_cluster/health?wait_for_nodes=ge($1)&wait_for_status=yellow&timeout=1s" node
    local deadline=$((SECONDS + PATIENCE))
    until [[ $(curl -sf --noproxy '*' --max-time 5 "$health") == *"\"sandhi-test-$PORT\""* ]]; do
        sleep 1
        for node in $(seq "$1"); do
            if ! pid_of "$node" >/dev/null || [ $SECONDS -gt $deadline ]; then
                tail -n 20 "$DIR/node$node.log" >&2
                stop
                fail "node $node did not start. Its log is $DIR/node$node.log."
            fi
        done
    done
}

start() {
    local node pid
    install_tools
    fetch
    for node in $(seq "$1"); do
        if ! pid=$(pid_of "$node"); then
            configure "$node"
            launch "$node"
        elif [[ $(ps -ww -o args= -p "$pid") != *"$SERVER"* ]]; then
            fail "node $node runs another server than $NAME. Stop it first."
        fi
    done
    await "$1"
    echo "$URL"
}

end() {
    local pid waited=0
    pid=$(pid_of "$1") || return 0
    kill "-$2" -- "-$pid"
    while pid_of "$1" >/dev/null; do
        sleep 0.2
        [ $((waited += 1)) = 150 ] && kill -KILL -- "-$pid"
    done
    rm -f "$DIR/node$1.pid"
}

stop() { end 2 TERM; end 1 TERM; }

[[ $NAME =~ ^(opensearch|elasticsearch)-[0-9.]+$ ]] ||
    fail "OPENSEARCH_SERVER must be like opensearch-3.3.0 or elasticsearch-8.15.3."
umask 022
mkdir -p "$DIR"
DIR=$(cd "$DIR" && pwd -P)
SERVER="$DIR/$NAME"
[ -O "$DIR" ] || fail "$DIR belongs to another user. Name a folder of your own in OPENSEARCH_DIR."

case "${1:-} ${2:-}" in
    "start " | "start 1" | "start 2") start "${2:-1}" ;;
    "kill 1" | "kill 2") pid_of "$2" >/dev/null || fail "node $2 is not running."; end "$2" KILL ;;
    "stop ") stop ;;
    *) fail "usage: opensearch.sh start [1|2] | kill 1|2 | stop" ;;
esac
