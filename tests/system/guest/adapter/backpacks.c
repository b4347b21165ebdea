// SPDX-License-Identifier: MIT
/*
 * /dev/i2c-1, with a PCF8574 at each of `addresses`. Their LCDs have R/W grounded, so a read
 * gives the last byte written. The kernel's own i2c-stub speaks only SMBus.
 */
#include <linux/i2c.h>
#include <linux/module.h>

/* The most that %*phN prints. It is also where the kernel's i2c_write event stops. */
#define CHUNK 64

static unsigned short addresses[8] = { 0x27 };
static unsigned int fitted = 1;
module_param_array(addresses, ushort, &fitted, 0644);

static u8 ports[128];

static bool answers(u16 address)
{
	for (unsigned int i = 0; i < fitted; i++)
		if (addresses[i] == address)
			return address < ARRAY_SIZE(ports);
	return false;
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (!answers(message->addr))
			return -EREMOTEIO;
		if (message->flags & I2C_M_RD) {
			memset(message->buf, ports[message->addr], message->len);
			continue;
		}
		for (int at = 0; at < message->len; at += CHUNK)
			trace_printk("backpack %02x %d %*phN\n", message->addr, at,
				     min(CHUNK, message->len - at), message->buf + at);
		if (message->len)
			ports[message->addr] = message->buf[message->len - 1];
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.xfer = transfer,
	.functionality = functionality,
};

static struct i2c_adapter adapter = {
	.owner = THIS_MODULE,
	.algo = &algorithm,
	.name = "backpacks",
	.nr = 1,
};

static int __init backpacks_init(void)
{
	memset(ports, 0xff, sizeof(ports));
	return i2c_add_numbered_adapter(&adapter);
}
module_init(backpacks_init);

MODULE_DESCRIPTION("An I2C adapter that traces what is written to it");
MODULE_LICENSE("Dual MIT/GPL");
