#!/usr/bin/env bash
# Runs on_arm.py with Debian's Python for aarch64 and the wheels for it, under QEMU's user-mode emulation.
#   arm.sh PYTHON FOLDER
# It needs Debian's qemu-user-static. PYTHON is the project's own, whose mpiexec starts the emulated ranks.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd) python=$(realpath --no-symlinks "$1")
project=$(realpath "$here/../..")
mkdir -p "$2" && cd "$2"

if [ ! -d root ]; then
    mkdir -p apt/lists/partial apt/archives/partial && touch apt/status
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64 -o "Dir::State=$PWD/apt"
        -o "Dir::State::status=$PWD/apt/status" -o "Dir::Cache=$PWD/apt")
    "${apt[@]}" update || true  # a source may have nothing for ARM
    "${apt[@]}" install --download-only --yes --no-install-recommends python3 libstdc++6 libgomp1
    for package in apt/archives/*.deb; do dpkg-deb -x "$package" unpacked; done
    [ -e unpacked/lib ] || ln -s usr/lib unpacked/lib
    mv unpacked root
fi
version=$(readlink root/usr/bin/python3)
pip=("$python" -m pip --quiet) pinned=(--constraint "$project/constraints.txt")
if [ ! -d wheels ]; then
    for_arm=(--python-version "${version#python}" --only-binary=:all: --platform=manylinux_2_{17,24,26,27,28}_aarch64)
    "${pip[@]}" wheel "${pinned[@]}" --wheel-dir downloads hydra-core  # one of its dependencies has no wheel
    # pip would leave this one's libraries out of a target folder.
    "${pip[@]}" download "${pinned[@]}" "${for_arm[@]}" --dest downloads mpich
    "$python" -m zipfile --extract downloads/mpich-*.whl mpich
    needed=$(sed -n -E '/^dependencies/,/^]/s/^ +"([a-z0-9-]+).*/\1/p' "$project/pyproject.toml")
    "${pip[@]}" install --no-compile "${pinned[@]}" "${for_arm[@]}" --platform=manylinux2014_aarch64 \
        --find-links downloads --target wheels $needed
fi
rm -rf project && "${pip[@]}" install --no-compile --target project --no-deps "$project"

# Python takes this script for its own executable, so the processes that it starts are emulated too.
cat > root/usr/bin/python <<END
#!/bin/sh
export PYTHONPATH=\${PYTHONPATH:-$PWD/project:$PWD/wheels} PYTHONHOME=$PWD/root/usr
exec qemu-aarch64-static -cpu neoverse-n1 -L $PWD/root -0 $PWD/root/usr/bin/python $PWD/root/usr/bin/$version "\$@"
END
chmod +x root/usr/bin/python
unset PYTHONDONTWRITEBYTECODE PYTHONPATH
export NUMBA_CACHE_DIR=$PWD/compiled NUMBA_CPU_NAME=neoverse-n1 NUMBA_CPU_FEATURES=
export BFS_HARNESS_MPIEXEC=$(dirname "$python")/mpiexec MPI4PY_LIBMPI=$(echo "$PWD"/mpich/*/data/lib/libmpi.so.*)
timeout --foreground 7200 root/usr/bin/python "$here/on_arm.py" > arm.json
env -u NUMBA_CPU_NAME -u NUMBA_CPU_FEATURES -u NUMBA_CACHE_DIR -u MPI4PY_LIBMPI "$python" "$here/on_arm.py" arm.json
