#!/bin/sh
# Runs a command beside a single-node Slurm of its own, which is installed if need be.
# Usage: with-slurm.sh COMMAND...
#
# The daemons check nobody's identity, so they get a network of their own that has only a loopback interface.
set -eu

if [ -z "${BIGSTEP_OWN_NETWORK:-}" ]; then
    "$(dirname "$0")/../../scripts/install-packages" slurmctld slurmd slurm-client iproute2 >&2
    user=""
    [ "$(id -u)" = 0 ] || user="--map-current-user --keep-caps"
    # shellcheck disable=SC2086
    BIGSTEP_OWN_NETWORK=1 exec unshare $user --net --uts "$0" "$@"
fi

PATH=$PATH:/usr/sbin:/sbin
ip link set lo up
# Slurm looks up names only for the kinds of address that the machine has besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

home=$(mktemp -d)
mkdir "$home/state" "$home/spool"
export SLURM_CONF="$home/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
# A requeued job waits until its credential has expired.
AuthInfo=cred_expire=5
ReturnToService=2
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES State=UP
END

slurmctld -D >"$home/slurmctld.log" 2>&1 &
daemons=$!
slurmd -D >"$home/slurmd.log" 2>&1 &
daemons="$daemons $!"
# shellcheck disable=SC2086
trap 'scancel --me || true; kill $daemons; wait; rm -rf "$home"' EXIT

tries=0
until [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; do
    tries=$((tries + 1))
    if [ $tries = 300 ]; then
        cat "$home"/*.log >&2
        exit 99
    fi
    sleep 0.2
done
"$@"
