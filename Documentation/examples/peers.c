// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * One table of peers, as an hlist and as a chtable. Loading the module puts the same peers
 * through both, and warns of any difference.
 */
#include <linux/chtable.h>
#include <linux/hashtable.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/srcu.h>
#include <net/netlink.h>

#define PEERS		1000
#define PEER_ATTR_INDEX	1

/* [before] */
struct old_peer {
	u32 index;
	struct hlist_node node;
	struct rcu_head rcu;
};

struct old_hub {
	DECLARE_HASHTABLE(peers, 10);
	spinlock_t lock;	/* for writers */
};

static void old_add(struct old_hub *hub, struct old_peer *peer)
{
	spin_lock(&hub->lock);
	hash_add_rcu(hub->peers, &peer->node, peer->index);
	spin_unlock(&hub->lock);
}

static struct old_peer *old_lookup(struct old_hub *hub, u32 index)
{
	struct old_peer *peer;

	hash_for_each_possible_rcu(hub->peers, peer, node, index)
		if (peer->index == index)
			return peer;
	return NULL;
}

static void old_drop(struct old_hub *hub, struct old_peer *peer)
{
	spin_lock(&hub->lock);
	if (!hlist_unhashed(&peer->node)) {
		hash_del_rcu(&peer->node);
		kfree_rcu(peer, rcu);
	}
	spin_unlock(&hub->lock);
}

/* [end] */

/* [after] */
struct peer {
	u32 index;
	struct rcu_head rcu;
};

CHTABLE_TYPE(peers, struct peer, index, 0);

struct hub {
	struct peers peers;
};

static int peer_add(struct hub *hub, struct peer *peer)
{
	return peers_insert(&hub->peers, peer, GFP_KERNEL);
}

static struct peer *peer_lookup(struct hub *hub, u32 index)
{
	return peers_lookup(&hub->peers, &index);
}

static void peer_drop(struct hub *hub, struct peer *peer)
{
	if (!peers_remove(&hub->peers, peer))
		kfree_rcu(peer, rcu);
}

/* [end] */

static void peer_free(struct peer *peer, void *arg)
{
	kfree(peer);
}

/* [create] */
static struct hub *hub_create(void)
{
	struct hub *hub = kmalloc(sizeof(*hub), GFP_KERNEL);

	if (hub)
		peers_init(&hub->peers);
	return hub;
}

/* For every error path after hub_create(), too. */
static void hub_free(struct hub *hub)
{
	peers_free_and_destroy(&hub->peers, peer_free, NULL);
	kfree(hub);
}

/* [end] */

/* [dump] */
static int hub_dump(struct hub *hub, struct sk_buff *skb, struct netlink_callback *cb)
{
	struct chtable_cursor *saved = (void *)cb->ctx, cursor = *saved;
	struct peer *peer;
	int err = 0;

	rcu_read_lock();
	chtable_typed_for_each_continue(peers, &hub->peers, &cursor, peer) {
		err = nla_put_u32(skb, PEER_ATTR_INDEX, peer->index);
		if (err)
			break;
		*saved = cursor;
	}
	rcu_read_unlock();
	return skb->len ?: err;
}

/* [end] */

/* [cached] */
struct label {
	u32 hash;
	char text[28];	/* padded with zeroes */
};

static u64 label_hash(const void *key, const siphash_key_t *seed)
{
	const struct label *label = key;

	return label->hash;
}

static const struct chtable_params label_params = {
	.key_len = sizeof(struct label),
	.hash = label_hash,
};

CHTABLE_TYPE_PARAMS(labels, struct label, struct label, &label_params);

/* [end] */

/* [hsiphash] */
static u64 index_hash(const void *key, const siphash_key_t *seed)
{
	hsiphash_key_t half = { { seed->key[0], seed->key[1] } };

	return hsiphash(key, sizeof(u32), &half);
}

/* [end] */

static const struct chtable_params guest_params = {
	.key_offset = offsetof(struct peer, index),
	.key_len = sizeof(u32),
	.hash = index_hash,
};

CHTABLE_TYPE_PARAMS(guests, struct peer, u32, &guest_params);
DEFINE_STATIC_SRCU(guest_srcu);

/* [srcu] */
static bool guest_visit(struct guests *guests, u32 index)
{
	int cookie = srcu_read_lock(&guest_srcu);
	struct peer *peer = guests_find(guests, &index);

	if (peer)
		might_sleep();	/* and go on to use the peer */
	srcu_read_unlock(&guest_srcu, cookie);
	return peer;
}

static void guest_drop(struct guests *guests, struct peer *peer)
{
	if (guests_remove(guests, peer))
		return;
	synchronize_srcu(&guest_srcu);
	kfree_rcu(peer, rcu);
}

/* [end] */

static int add_to_both(struct old_hub *old, struct hub *hub, u32 index)
{
	struct old_peer *before = kzalloc(sizeof(*before), GFP_KERNEL);
	struct peer *after = kzalloc(sizeof(*after), GFP_KERNEL);
	int err = -ENOMEM;

	if (before && after) {
		before->index = index;
		after->index = index;
		err = peer_add(hub, after);
	}
	if (err) {
		kfree(before);
		kfree(after);
		return err;
	}
	old_add(old, before);
	return 0;
}

static void drop_from_both(struct old_hub *old, struct hub *hub, u32 index)
{
	struct old_peer *before;
	struct peer *after;

	rcu_read_lock();
	before = old_lookup(old, index);
	after = peer_lookup(hub, index);
	WARN_ON(!before != !after);
	/* The second drop must do nothing. */
	for (int i = 0; before && after && i < 2; i++) {
		old_drop(old, before);
		peer_drop(hub, after);
	}
	rcu_read_unlock();
}

/* Call the dump as netlink does, with a buffer for a few peers. Drop those that it has shown. */
static int dump_and_drop(struct old_hub *old, struct hub *hub)
{
	struct sk_buff *skb = alloc_skb(64, GFP_KERNEL);
	struct netlink_callback cb = { };
	int len, rest, shown = 0, buffers = 0;
	struct nlattr *attr;

	if (!skb)
		return -ENOMEM;
	while ((len = hub_dump(hub, skb, &cb)) > 0) {
		nla_for_each_attr(attr, (struct nlattr *)skb->data, len, rest) {
			/* Some stay, so that a dump that repeated itself would show. */
			if (nla_get_u32(attr) % 2)
				drop_from_both(old, hub, nla_get_u32(attr));
			shown++;
		}
		skb_trim(skb, 0);
		buffers++;
	}
	kfree_skb(skb);
	pr_info("peers: %d shown in %d buffers, %lu left\n", shown, buffers,
		peers_count(&hub->peers));
	return len;
}

static int compare(void)
{
	static struct old_hub old = { .lock = __SPIN_LOCK_UNLOCKED(old.lock) };
	struct hub *hub = hub_create();
	struct chtable_stats stats;
	int err = 0;
	u32 index;

	if (!hub)
		return -ENOMEM;
	for (index = 0; !err && index < PEERS; index++) {
		err = add_to_both(&old, hub, index);
		if (index >= 4)
			continue;
		chtable_get_stats(&hub->peers.table, &stats);
		pr_info("peers: %lu in %zu bytes\n", stats.entries, sizeof(*hub) + stats.bytes);
	}
	if (!err) {
		WARN_ON(add_to_both(&old, hub, 0) != -EEXIST);
		err = dump_and_drop(&old, hub);
	}
	for (index = 0; index < PEERS; index++)
		drop_from_both(&old, hub, index);
	WARN_ON(!hash_empty(old.peers) || peers_count(&hub->peers));
	hub_free(hub);
	return err;
}

static int try_labels(void)
{
	static struct label red __aligned(sizeof(long)) = { 1, "red" };
	struct label same = red, other = { 1, "green" };
	static DEFINE_CHTABLE_TYPED(labels, labels);
	int err = labels_insert(&labels, &red, GFP_KERNEL);

	WARN_ON(!err && (labels_find(&labels, &same) != &red || labels_find(&labels, &other)));
	labels_destroy(&labels);
	return err;
}

static int try_guests(void)
{
	struct peer *peer = kzalloc(sizeof(*peer), GFP_KERNEL);
	static DEFINE_CHTABLE_TYPED(guests, guests);
	int err = peer ? guests_insert(&guests, peer, GFP_KERNEL) : -ENOMEM;

	if (err) {
		kfree(peer);
	} else {
		WARN_ON(!guest_visit(&guests, 0));
		guest_drop(&guests, peer);
		WARN_ON(guest_visit(&guests, 0));
	}
	guests_destroy(&guests);
	return err;
}

static int __init example_init(void)
{
	return compare() ?: try_labels() ?: try_guests();
}
module_init(example_init);

static void __exit example_exit(void)
{
}
module_exit(example_exit);

MODULE_DESCRIPTION("An hlist, converted to chtable");
MODULE_LICENSE("GPL");
