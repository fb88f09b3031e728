#!/bin/sh
# Installs what is missing of the named sections of system-packages.txt, and says so first.
set -eu

if ! command -v dpkg-query >/dev/null; then
    [ "$(uname)" != Linux ] || echo "This is not Debian or Ubuntu: see packaging/system-packages.txt for what to install."
    exit 0
fi

wanted=$(awk -v sections=" $* " '
    /^\[/ { chosen = index(sections, " " substr($1, 2, length($1) - 2) " "); next }
    chosen && !/^#/' "$(dirname "$0")/system-packages.txt")
python=${PYTHON:-python3}
"$python" -c "import ensurepip" 2>/dev/null ||
    wanted="$wanted $("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"

missing=""
for entry in $wanted; do
    # shellcheck disable=SC2046
    dpkg-query -W -f '${Status}\n' $(echo "$entry" | tr '|' ' ') 2>/dev/null | grep -q "ok installed" ||
        missing="$missing ${entry%%|*}"
done
[ -n "$missing" ] || exit 0

echo "Installing these system packages:$missing"
[ "$(id -u)" = 0 ] && as_root="" || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
