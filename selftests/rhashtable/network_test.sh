# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2016
#
# In a kernel whose rhashtables all run on chtable: drive them with real programs, and
# see in our statistics that the entries went through chtable.

. ./tools.sh

# total MAKER COLUMN: the sum over the tables that this function made.
total()
{
	awk -v maker="$1" -v name="$2" 'NR == 1 { for (i = 2; i <= NF; i++) if ($i == name) at = i }
		$1 == maker { sum += at ? $at : 1 } END { print sum + 0 }' \
		/sys/kernel/debug/chtable-rhashtable
}

# holds MAKER LEAST [MOST]: now and then two keys share a hash, so LEAST is a little low.
holds()
{
	local hashes

	hashes=$(total "$1" hashes)
	echo "# the tables of $1() have $hashes hashes"
	[ "$hashes" -ge "$2" ] && [ "$hashes" -le "${3:-$hashes}" ]
}

# has_tables MAKER NUMBER
has_tables()
{
	[ "$(total "$1" tables)" = "$2" ]
}

# eventually COMMAND...: for what the kernel ends in the background.
eventually()
{
	local tries=300

	until "$@" >said; do
		[ $((tries -= 1)) -gt 0 ] || return
		sleep 0.2
	done
	cat said
}

in_peer()
{
	tool ip netns exec peer "$@"
}

reaches()
{
	in_peer ping -q -c 1 -W "${2:-60}" -I "$1" 10.0.0.1 >/dev/null
}

is_dropped()
{
	! reaches "$1" 2
}

check 'a table was made before any initcall' has_tables init_hw_breakpoint 1
check 'another has had inserts since then' holds pidfs_init 10

# A bridge, and a namespace behind one of its ports.
mkdir -p /var/run /etc/netns
tool ip -batch - <<EOF || exit
netns add peer
link add br0 type bridge
link add port type veth peer name eth0 netns peer
link set port master br0 up
link set br0 up
address add 10.0.0.1/8 dev br0
EOF
tool ip -n peer -batch - <<EOF || exit
link set eth0 up
address add 10.0.0.2/8 dev eth0
address add 10.1.2.3/8 dev eth0
EOF
check 'a packet crosses the bridge' reaches 10.0.0.2
check 'the bridge learns its sender' lines 1 'dev port master br0 *$' tool bridge fdb show

each 3000 'fdb add 02:00:00:00:%02x:%02x dev port master static' | tool bridge -batch -
check 'the bridge lists 3,000 static addresses' lines 3000 '^02:00:00:00.* static' tool bridge fdb show
check 'they are in chtable' holds br_fdb_hash_init 2998
each 2900 'fdb del 02:00:00:00:%02x:%02x dev port master' | tool bridge -batch -
check 'the last 100 are left' lines 100 '^02:00:00:00.* static' tool bridge fdb show
check 'chtable has lost the others' holds br_fdb_hash_init 100 110

# The lookup of this driver is an inline function of a private header.
tool ip link add vx0 type vxlan id 1 dstport 4789
each 500 'fdb add 02:00:00:01:%02x:%02x dev vx0 dst 10.0.0.2' | tool bridge -batch -
check 'vxlan lists 500 addresses' lines 500 '^02:00:00:01' tool bridge fdb show dev vx0
check 'they are in chtable' holds vxlan_init 499

# A set with a timeout flag and no size is an rhashtable.
{
	echo 'add table ip t'
	echo 'add set ip t banned { type ipv4_addr; flags timeout; }'
	echo 'add set ip t seen { type ipv4_addr; flags dynamic, timeout; }'
	echo 'add chain ip t in { type filter hook input priority 0; }'
	echo 'add rule ip t in add @seen { ip saddr }'
	echo 'add rule ip t in ip saddr @banned drop'
	echo "add element ip t banned { $(each 5000 '10.1.%d.%d,' | tr -d '\n') }"
	each 300 'add chain ip t c%d_%d'
} >rules
check 'nft loads two sets and 301 chains' tool nft -f rules
check 'the elements are in chtable' holds nft_rhash_init 4998
check 'the chains are in chtable' holds nf_tables_newtable 300 301
check 'nft lists each chain once' lines 301 'chain ' tool nft list chains
check 'nft lists each element once' lines 5000 . \
	sh -c "tool nft list set ip t banned | grep -o '10\.1\.[0-9.]*'"
check 'a banned sender is dropped' is_dropped 10.1.2.3
check 'another sender passes' reaches 10.0.0.2
check 'the packets have added their senders to a set' lines 2 . \
	sh -c "tool nft list set ip t seen | grep -o '10\.[0-9.]*'"

# Within a transaction the set holds the old and the new element of one key.
check 'a transaction removes an element and adds it again' tool nft \
	'delete element ip t banned { 10.1.2.3 }; add element ip t banned { 10.1.2.3 }'
check 'that sender is still dropped' is_dropped 10.1.2.3
run tool nft 'delete element ip t banned { 10.1.2.3 }; delete chain ip t missing'
check 'a failed transaction changes nothing' is_dropped 10.1.2.3
tool nft 'delete element ip t banned { 10.1.2.3 }'
check 'a sender passes once it is removed' reaches 10.1.2.3
tool nft 'rename chain ip t c0_1 other'
check 'a chain is found by its new name' lines 1 'chain other' tool nft list chain ip t other
tool nft 'flush set ip t banned'
check 'a flushed set is empty' eventually holds nft_rhash_init 2 2

check 'a datagram of 20,000 bytes is put together, both ways' \
	in_peer ping -q -c 3 -i 0.1 -W 60 -s 20000 10.0.0.1
tool nft 'add rule ip t in counter; add chain ip t pre { type filter hook prerouting priority -500; }
	add rule ip t pre ip frag-off & 0x1fff == 0 drop'
in_peer ping -q -c 20 -i 0.01 -W 1 -s 3000 10.0.0.1 >/dev/null
check 'datagrams that lack a fragment wait in chtable' holds fqdir_init 1
tool nft flush ruleset
check 'the sets go away with their rules' eventually has_tables nft_rhash_init 0

before=$(total netlink_proto_init hashes)
for _ in $(seq 20); do
	tool ip monitor link >/dev/null &
done
check '20 netlink sockets are in chtable' eventually holds netlink_proto_init $((before + 20))
check '/proc lists each of them once' lines 20 . awk '$2 == 0 && $4 == "00000001"' /proc/net/netlink
# The kernel reports a listener twice: from the table, and from the list of its group.
check 'ss finds each of them in the table' lines 20 '^ *2 .*groups=0x00000001' \
	sh -c 'tool ss -f netlink -ane | sort | uniq -c'
# shellcheck disable=SC2046
kill $(jobs -p)
wait

before=$(total fqdir_init tables)
each 20 'netns add n%d_%d' | tool ip -batch -
check 'each new network namespace has a table' has_tables fqdir_init $((before + 20))
each 20 'netns delete n%d_%d' | tool ip -batch -
check 'and loses it at its end' eventually has_tables fqdir_init "$before"

check 'System V IPC has its three tables in chtable' has_tables ipc_init_ids 3
sed 's/^/# /' /sys/kernel/debug/chtable-rhashtable | awk '!seen[$2]++'
check 'no insert was refused' awk 'NR > 1 && $7 { exit 1 }' /sys/kernel/debug/chtable-rhashtable
check 'lockdep is still on' grep -q 'debug_locks: *1' /proc/lockdep_stats
tap_end
