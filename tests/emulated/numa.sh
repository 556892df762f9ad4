#!/usr/bin/env bash
# Boots Debian's kernel in an emulated computer with two sockets, two NUMA nodes and SMT, and runs
# in_numa_guest.py there. The guest sees this computer's files, and can write only to FOLDER.
#   numa.sh PYTHON FOLDER [COMMAND]
# It needs Debian's qemu-system-x86, busybox-static and cpio, and a C compiler. TOPOLOGY replaces QEMU's options.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd) python=$(realpath --no-symlinks "$1")
mkdir -p "$2" && cd "$2"
command=${3:-"$python $here/in_numa_guest.py"}
topology=${TOPOLOGY:-"-smp 8,sockets=2,cores=2,threads=2 -m 4G
    -object memory-backend-ram,id=m0,size=2G -numa node,memdev=m0,cpus=0-3
    -object memory-backend-ram,id=m1,size=2G -numa node,memdev=m1,cpus=4-7"}

if [ ! -d kernel ]; then
    apt-get download "$(apt-cache depends linux-image-amd64 | sed -n 's/.*Depends: //p')"
    dpkg-deb --fsys-tarfile linux-image-*.deb |
        tar -x --one-top-level=kernel --wildcards '*/vmlinuz-*' '*/kernel/fs/*' '*/net/9p/*' '*/drivers/virtio/*'
fi

# Compiling is slow under emulation, so it is done here, for a processor that both have.
variables="NUMBA_CPU_NAME=generic NUMBA_CPU_FEATURES= NUMBA_CACHE_DIR=$PWD/compiled PYTHONPYCACHEPREFIX=$PWD/bytecode"
if [ $# = 2 ]; then
    cc -fopenmp -o gap "$here/gap_stand_in.c"
    env -u PYTHONDONTWRITEBYTECODE $variables "$python" "$here/in_numa_guest.py" --compile
fi

rm -rf start status && mkdir -p start/{bin,host,lib/modules}
modules=$(dirname "$(find kernel -path '*/modules/*' -name kernel)")
mkdir "start/lib/modules/${modules##*/}"
find "$modules" -regextype egrep -regex '.*/(9p|netfs|fscache|virtio)/.*\.ko.*' \
    -exec cp --target-directory="start/lib/modules/${modules##*/}" {} +
cp "$(command -v busybox)" start/bin
echo "cd $PWD && export HOME=/tmp $variables && { $command; }; echo \$? > status" > command
cat > start/init <<END
#!/bin/busybox sh
/bin/busybox --install -s /bin
depmod && modprobe -a virtio_pci 9pnet_virtio 9p
options=trans=virtio,version=9p2000.L,msize=512000,cache=loose
mount -t 9p -o \$options,ro host /host
mount -t proc proc /host/proc && mount -t sysfs sys /host/sys && mount -t devtmpfs dev /host/dev
mkdir /host/dev/shm && mount -t tmpfs shm /host/dev/shm && ln -s /proc/self/fd /host/dev/fd
mount -t 9p -o \$options work /host$PWD
ip link set lo up
TMPDIR=/dev/shm chroot /host /bin/sh $PWD/command
sync; poweroff -f
END
chmod +x start/init
(cd start && find . | cpio --quiet -o -H newc) > start.cpio

timeout --foreground 3600 qemu-system-x86_64 -accel tcg -cpu Nehalem $topology -nic none -no-reboot \
    -display none -serial stdio -kernel kernel/boot/vmlinuz-* -initrd start.cpio \
    -append "console=ttyS0 quiet panic=-1" \
    -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
    -virtfs "local,path=$PWD,mount_tag=work,security_model=none" < /dev/null
exit "$(cat status)"
