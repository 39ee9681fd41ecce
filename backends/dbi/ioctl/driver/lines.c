// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Outputs that panels share. gpiolib hands a line out twice if asked, but counts no users. */
#include <linux/slab.h>

#include "driver.h"

static DEFINE_MUTEX(dbi_lines_lock);
static LIST_HEAD(dbi_lines);

static void dbi_put_line(void *data)
{
	struct dbi_line *line = data;

	mutex_lock(&dbi_lines_lock);
	if (--line->users == 0) {
		list_del(&line->link);
		gpiod_put(line->desc);
		mutex_destroy(&line->lock);
		kfree(line);
	}
	mutex_unlock(&dbi_lines_lock);
}

static struct dbi_line *dbi_share_line(struct device *dev, const char *name)
{
	struct gpio_desc *desc = gpiod_get(dev, name, GPIOD_ASIS | GPIOD_FLAGS_BIT_NONEXCLUSIVE);
	struct dbi_line *line;

	list_for_each_entry(line, &dbi_lines, link) {
		if (line->desc == desc && !strcmp(line->name, name)) {
			line->users++;
			return line;
		}
	}
	/* It belongs to another driver, or has another job. */
	return ERR_PTR(-EBUSY);
}

static struct dbi_line *dbi_drive_line(struct gpio_desc *desc, const char *name)
{
	bool is_active = gpiod_get_direction(desc) == 0 && gpiod_get_value_cansleep(desc) > 0;
	int ret = gpiod_direction_output(desc, is_active);
	struct dbi_line *line = ret ? NULL : kzalloc(sizeof(*line), GFP_KERNEL);

	if (!line) {
		gpiod_put(desc);
		return ERR_PTR(ret ?: -ENOMEM);
	}
	line->desc = desc;
	mutex_init(&line->lock);
	line->name = name;
	line->users = 1;
	list_add(&line->link, &dbi_lines);
	return line;
}

static struct dbi_line *dbi_get_line(struct device *dev, const char *name)
{
	struct gpio_desc *desc = gpiod_get_optional(dev, name, GPIOD_ASIS);

	if (PTR_ERR(desc) == -EBUSY)
		return dbi_share_line(dev, name);
	return IS_ERR_OR_NULL(desc) ? ERR_CAST(desc) : dbi_drive_line(desc, name);
}

struct dbi_line *devm_dbi_get_shared_line(struct device *dev, const char *name)
{
	struct dbi_line *line;
	int ret;

	mutex_lock(&dbi_lines_lock);
	line = dbi_get_line(dev, name);
	mutex_unlock(&dbi_lines_lock);
	if (!line)
		return NULL;
	if (IS_ERR(line))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(line), "cannot get %s-gpios\n", name));
	ret = devm_add_action_or_reset(dev, dbi_put_line, line);
	return ret ? ERR_PTR(ret) : line;
}
