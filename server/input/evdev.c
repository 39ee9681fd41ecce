/* Opens an evdev device with libevdev, finds out what it is, and feeds its decoder. */
#include "server/input/device.h"

#ifndef HAVE_LIBEVDEV

int evdev_open(const char *path, const struct input_config *config, struct input_device **device,
	       struct error *error)
{
	return error_set(error, -ENOTSUP,
			 "cannot read %s: this displayd was built without libevdev. Install "
			 "libevdev-dev and build it again.",
			 path);
}

#else

#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "common/clock.h"

/* A device that never falls silent must not keep the loop from its other work. */
#define MAX_EVENTS_PER_TURN 512

struct evdev_device {
	struct input_device base;
	struct libevdev *evdev;
	struct decoder decoder;
	/* libevdev is handing out the changes that it found after SYN_DROPPED. */
	bool is_syncing;
};

static int64_t evdev_read(struct input_device *base, const struct input_sink *sink, int64_t now)
{
	struct evdev_device *device = CONTAINER_OF(base, struct evdev_device, base);
	struct decoder *decoder = &device->decoder;

	decoder->sink = sink;
	decoder->sink_data = base;
	for (int i = 0; i < MAX_EVENTS_PER_TURN; i++) {
		struct input_event event;
		int result = libevdev_next_event(device->evdev,
						 device->is_syncing ? LIBEVDEV_READ_FLAG_SYNC
								    : LIBEVDEV_READ_FLAG_NORMAL,
						 &event);

		if (result >= 0) {
			device->is_syncing = result == LIBEVDEV_READ_STATUS_SYNC;
			decoder->is_resyncing = device->is_syncing;
			decoder_feed(decoder, event.type, event.code, event.value,
				     (int64_t)event.input_event_sec * NS_PER_S +
					     (int64_t)event.input_event_usec * NS_PER_US);
		} else if (result != -EAGAIN && result != -EINTR) {
			return -1;
		} else if (device->is_syncing) {
			device->is_syncing = false;
		} else {
			decoder_expire(decoder, now);
			return decoder_deadline(decoder);
		}
	}
	return now;
}

static void evdev_destroy(struct input_device *base)
{
	struct evdev_device *device = CONTAINER_OF(base, struct evdev_device, base);

	libevdev_free(device->evdev);
	close(base->fds[0]);
	free(device);
}

static struct axis_range range_of(const struct libevdev *evdev, unsigned int axis)
{
	return (struct axis_range){ libevdev_get_abs_minimum(evdev, axis),
				    libevdev_get_abs_maximum(evdev, axis) };
}

static enum touch_kind find_touch_kind(const struct libevdev *evdev)
{
	if (libevdev_get_num_slots(evdev) > 0 &&
	    libevdev_has_event_code(evdev, EV_ABS, ABS_MT_POSITION_X) &&
	    libevdev_has_event_code(evdev, EV_ABS, ABS_MT_POSITION_Y))
		return TOUCH_KIND_MULTI;
	if (!libevdev_has_event_code(evdev, EV_ABS, ABS_X) ||
	    !libevdev_has_event_code(evdev, EV_ABS, ABS_Y))
		return TOUCH_KIND_NONE;
	if (libevdev_has_event_code(evdev, EV_KEY, BTN_TOUCH))
		return TOUCH_KIND_SINGLE;
	if (libevdev_has_event_code(evdev, EV_KEY, BTN_LEFT))
		return TOUCH_KIND_POINTER;
	return libevdev_has_event_code(evdev, EV_ABS, ABS_PRESSURE) ? TOUCH_KIND_SINGLE
								    : TOUCH_KIND_NONE;
}

static void set_up_multitouch(struct decoder *decoder, const struct libevdev *evdev)
{
	decoder->x_range = range_of(evdev, ABS_MT_POSITION_X);
	decoder->y_range = range_of(evdev, ABS_MT_POSITION_Y);
	decoder->slot = libevdev_get_current_slot(evdev);
	for (int i = 0; i < MIN(libevdev_get_num_slots(evdev), DECODER_MAX_FINGERS); i++) {
		struct finger *finger = &decoder->fingers[i];

		finger->x = libevdev_get_slot_value(evdev, i, ABS_MT_POSITION_X);
		finger->y = libevdev_get_slot_value(evdev, i, ABS_MT_POSITION_Y);
		finger->tracking_id = libevdev_get_slot_value(evdev, i, ABS_MT_TRACKING_ID);
		finger->is_touching = finger->is_ignored = finger->tracking_id >= 0;
	}
}

static void set_up_single_touch(struct decoder *decoder, const struct libevdev *evdev,
				const struct settings *settings)
{
	bool is_pointer = decoder->touch_kind == TOUCH_KIND_POINTER;
	struct finger *finger = &decoder->fingers[0];

	decoder->x_range = range_of(evdev, ABS_X);
	decoder->y_range = range_of(evdev, ABS_Y);
	decoder->has_touch_button = is_pointer || libevdev_has_event_code(evdev, EV_KEY, BTN_TOUCH);
	decoder->min_pressure = (int32_t)settings_integer(settings, "min-pressure");
	decoder->pressure = is_pointer ? 0 : libevdev_get_event_value(evdev, EV_ABS, ABS_PRESSURE);
	decoder->uses_filter = settings_bool(settings, "filter");
	/* Resistive controllers measure pressure, and their older drivers declare no property. */
	if (settings_is(settings, "filter", "auto") && !is_pointer)
		decoder->uses_filter = libevdev_has_event_code(evdev, EV_ABS, ABS_PRESSURE) ||
				       !libevdev_has_property(evdev, INPUT_PROP_DIRECT);
	finger->x = libevdev_get_event_value(evdev, EV_ABS, ABS_X);
	finger->y = libevdev_get_event_value(evdev, EV_ABS, ABS_Y);
	finger->is_touching = finger->is_ignored =
		decoder->has_touch_button
			? libevdev_get_event_value(evdev, EV_KEY, is_pointer ? BTN_LEFT : BTN_TOUCH)
			: decoder->pressure > 0;
}

/* The one axis of @type that the device has, or NO_AXIS if it has none or several. */
static int only_axis(const struct libevdev *evdev, unsigned int type)
{
	int found = NO_AXIS;

	for (int code = 0; code <= libevdev_event_type_get_max(type); code++) {
		if (!libevdev_has_event_code(evdev, type, code))
			continue;
		if (found != NO_AXIS)
			return NO_AXIS;
		found = code;
	}
	return found;
}

static void set_up_encoder(struct decoder *decoder, const struct libevdev *evdev)
{
	int absolute = only_axis(evdev, EV_ABS);

	if (libevdev_has_event_code(evdev, EV_REL, REL_DIAL))
		decoder->relative_axis = REL_DIAL;
	else if (libevdev_has_event_code(evdev, EV_REL, REL_WHEEL))
		decoder->relative_axis = REL_WHEEL;
	else
		decoder->relative_axis = only_axis(evdev, EV_REL);
	/* Keyboards use ABS_MISC for vendor data. */
	if (absolute == ABS_MISC && libevdev_has_event_type(evdev, EV_KEY))
		absolute = NO_AXIS;
	decoder->absolute_axis = absolute;
	if (absolute != NO_AXIS) {
		decoder->encoder_range = range_of(evdev, absolute);
		decoder->encoder_position = libevdev_get_event_value(evdev, EV_ABS, absolute);
	}
}

static int identify(struct evdev_device *device, const struct settings *settings,
		    struct error *error)
{
	static const unsigned int kinds[] = { [TOUCH_KIND_SINGLE] = DEVICE_TOUCH,
					      [TOUCH_KIND_MULTI] = DEVICE_MULTITOUCH,
					      [TOUCH_KIND_POINTER] = DEVICE_POINTER };
	struct decoder *decoder = &device->decoder;
	struct input_device *base = &device->base;

	snprintf(base->name, sizeof(base->name), "%s", libevdev_get_name(device->evdev));
	decoder->touch_kind = find_touch_kind(device->evdev);
	if (decoder->touch_kind == TOUCH_KIND_MULTI)
		set_up_multitouch(decoder, device->evdev);
	else if (decoder->touch_kind != TOUCH_KIND_NONE)
		set_up_single_touch(decoder, device->evdev, settings);
	set_up_encoder(decoder, device->evdev);
	base->x_range = decoder->x_range;
	base->y_range = decoder->y_range;
	base->kinds = kinds[decoder->touch_kind];
	if (base->kinds &&
	    (base->x_range.max <= base->x_range.min || base->y_range.max <= base->y_range.min))
		return error_set(error, -EINVAL,
				 "%s declares no range for its axes. Set touchscreen-size-x and "
				 "touchscreen-size-y in its device tree overlay.",
				 base->path);
	if (!base->kinds && libevdev_has_event_type(device->evdev, EV_KEY))
		base->kinds = DEVICE_KEYS;
	if (decoder->relative_axis != NO_AXIS || decoder->absolute_axis != NO_AXIS)
		base->kinds |= DEVICE_ENCODER;
	if (base->kinds)
		return 0;
	return error_set(
		error, -EINVAL,
		"%s is not a touch panel, pointer, keyboard or encoder. Match another device.",
		base->path);
}

static int set_up(struct evdev_device *device, const struct settings *settings, struct error *error)
{
	const char *path = device->base.path;
	int result = libevdev_new_from_fd(device->base.fds[0], &device->evdev);

	if (result == 0)
		result = libevdev_set_clock_id(device->evdev, CLOCK_MONOTONIC);
	if (result < 0)
		return error_set(
			error, result,
			"cannot use %s as an input device: %s. Name one of /dev/input/event*.",
			path, strerror(-result));
	result = identify(device, settings, error);
	if (result < 0 || !settings_bool(settings, "grab"))
		return result;
	if (libevdev_grab(device->evdev, LIBEVDEV_GRAB) < 0)
		return error_set(error, -EBUSY,
				 "another program has grabbed %s. Stop it, and reload displayd.",
				 path);
	return 0;
}

int evdev_open(const char *path, const struct input_config *config, struct input_device **opened,
	       struct error *error)
{
	static const struct input_device_ops ops = { evdev_read, evdev_destroy };
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY), result = -errno;
	struct evdev_device *device;

	if (fd < 0 && (result == -EACCES || result == -EPERM))
		return error_set(
			error, result,
			"user %u may not open %s. Install displayd's udev rules, or add the "
			"user to the group 'input'.",
			(unsigned int)geteuid(), path);
	if (fd < 0)
		return error_set(error, result, "cannot open %s: %s.", path, strerror(-result));
	device = calloc(1, sizeof(*device));
	if (!device) {
		close(fd);
		return error_no_memory(error);
	}
	device->base = (struct input_device){ .ops = &ops, .fds = { fd }, .n_fds = 1 };
	snprintf(device->base.path, sizeof(device->base.path), "%s", path);
	result = set_up(device, config->settings, error);
	if (result < 0)
		evdev_destroy(&device->base);
	else
		*opened = &device->base;
	return result;
}

#endif
