# shellcheck shell=bash disable=SC2034
# Shared by the scripts: finds Java, builds what is out of date, and sets the class path.
# QRP_SPARK picks a Spark line (3.5 or 4.3; default 4.0), and QRP_HEAP the heap, such as 8g.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

fail() {
  echo "error: $*" >&2
  exit 1
}

command -v "$java" > /dev/null || fail "qrp needs Java 17. Install it, or set JAVA_HOME."

case ${QRP_SPARK:-4.0} in
  4.0) target=target profile=() ;;
  3.5 | 4.3) target=target/spark-$QRP_SPARK profile=("-Pspark-$QRP_SPARK") ;;
  *) fail "QRP_SPARK must be 3.5, 4.0 or 4.3." ;;
esac

# A checkout builds into the module; an unpacked archive comes built.
built=$root/lib
[[ -f $root/pom.xml ]] && built=$root/spark-app-module/$target
jar=$built/qrp-app.jar

export SPARK_HOME=$built/spark-home SPARK_SCALA_VERSION=2.13
[[ ${QRP_SPARK:-} == 3.5 ]] && SPARK_SCALA_VERSION=2.12
export SPARK_LOCAL_IP=${SPARK_LOCAL_IP:-127.0.0.1}
export SPARK_LOCAL_HOSTNAME=${SPARK_LOCAL_HOSTNAME:-$SPARK_LOCAL_IP}
# Spark already runs a task on every core.
export OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1}
# In the C locale, Java would garble accents in arguments and paths.
[[ $(locale charmap 2> /dev/null) == UTF-8 ]] || export LC_ALL=C.UTF-8

classpath="$jar:$SPARK_HOME/jars/*"
heap=-XX:MaxRAMPercentage=60
[[ -n ${QRP_HEAP:-} ]] && heap=-Xmx$QRP_HEAP
jvm=("$java" "$heap" "@$root/conf/jvm.options" "-Dlog4j2.configurationFile=$root/conf/log4j2.properties" -Dspark.ui.enabled=false)

# Runs Maven's package phase with the given flags, unless the stamp is newer than the given sources.
build_unless_fresh() {
  local stamp=$built/$1 sources=$2
  shift 2
  [[ -f $root/pom.xml ]] || return 0
  mkdir -p "$built"
  (
    # Two first runs at once must not build over each other.
    if command -v flock > /dev/null; then flock 9; fi
    if [[ -f $stamp && -f $jar && -z $(find "$root/pom.xml" "$root"/spark-*/pom.xml "$root"/spark-*/"$sources" -newer "$stamp" -print -quit) ]]; then
      exit 0
    fi
    command -v mvn > /dev/null || fail "building qrp needs Maven."
    echo "building qrp, which takes a few minutes the first time" >&2
    (cd "$root" && mvn --batch-mode --quiet ${profile[@]+"${profile[@]}"} "$@" package) > "$built/build.log" 2>&1 ||
      fail "the build failed. See $built/build.log."
    touch "$stamp"
  ) 9> "$built/build.lock"
}

build() {
  build_unless_fresh built.stamp src/main -Dmaven.test.skip=true
}

# A class-data archive shortens the start. Java ignores one that is missing or does not match.
archive=$built/classes.jsa

needs_archive() {
  [[ -w $built && ! $archive.tried -nt $jar ]]
}

# Any arguments go before the java command.
make_archive() (
  if command -v flock > /dev/null; then flock 9; fi
  needs_archive || exit 0
  scratch=$(mktemp -d)
  "$@" "${jvm[@]}" "-XX:ArchiveClassesAtExit=$scratch/classes.jsa" -cp "$classpath" dev.qrp.app.cli.WarmUp "$scratch" > /dev/null 2>&1 &&
    mv -f "$scratch/classes.jsa" "$archive.$$" && mv -f "$archive.$$" "$archive"
  touch "$archive.tried"
  rm -rf "$scratch"
) 9> "$archive.lock"

# Studies and benchmarks are compiled with the tests.
build_tools() {
  build_unless_fresh tools.stamp src -DskipTests
}

run_tool() {
  local name=$1
  shift
  build_tools
  "${jvm[@]}" "-Dqrp.root=$root" -cp "$built/test-classes:$classpath" "dev.qrp.app.study.$name" "$@"
}
