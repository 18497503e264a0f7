#!/bin/sh
# Usage: make_venv.sh FOLDER LOCK. Installs the locked versions, and vbcore as editable.
set -eu
venv=$1 lock=$2

find_python() {
    for python in ${PYTHON:-python3 python3.11 python3.12 python3.13 python3.14 python}; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            return
        fi
    done
    echo "Python 3.11 or later was not found. Name it: make PYTHON=/path/to/python ..." >&2
    exit 1
}

if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    find_python
    "$python" -m venv --clear "$venv"
fi
echo "Installing $lock into $venv"
export PIP_DISABLE_PIP_VERSION_CHECK=1
"$venv/bin/python" -m pip install --quiet --no-deps --requirement "$lock"
"$venv/bin/python" -m pip install --quiet --no-deps --editable .
touch "$venv/installed"
