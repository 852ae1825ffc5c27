# What the stages for other platforms share. They need a checkout that has been built.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
scratch=$(mktemp -d)

# A stage may replace this, to stop what it has started.
stop() { :; }
trap 'wait; stop; rm -rf "$scratch"' EXIT

# Unpacks one of the npm packages that hold a Node binary, into $scratch/package.
fetch_node() (
  cd "$scratch"
  tar xzf "$(npm pack --loglevel error "$1")" package/bin
)

# Installs the packed package in $scratch/app. The arguments go to `npm install`.
install_package() (
  packed=$(npm pack --loglevel error --ignore-scripts --pack-destination "$scratch" | tail -n 1)
  mkdir "$scratch/app"
  cd "$scratch/app"
  echo '{ "type": "module" }' >package.json
  npm install --prefer-offline --ignore-scripts --no-audit --no-fund "$@" "$scratch/$packed"
  cp "$root"/test/platform/*.js .
)

# Fails unless the platform's pictures are those that the checkout makes on this machine's Node.
compare_pictures() {
  node test/platform/samples.js dist/skyloom.cjs "$scratch/expected"
  diff -r --exclude .skyloom-cache "$scratch/expected" "$scratch/app/samples"
  echo "All $(find "$scratch/expected" -type f -not -path '*/.skyloom-cache/*' | wc -l) sample files have the same bytes."
}
