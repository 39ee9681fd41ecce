/* Between GStreamer's description of a frame and displayd's. */
#pragma once

#include <display-client.h>
#include <gst/video/video.h>

#define FORMATS_CAPS \
	"video/x-raw, format = (string) { I420, NV12, NV21, YV12, YUY2, UYVY, BGRx, RGBx, BGRA, " \
	"RGBA, BGR, RGB, RGB16, GRAY8 }, width = (int) [ 1, 8192 ], height = (int) [ 1, 8192 ]; " \
	"image/jpeg, width = (int) [ 1, 8192 ], height = (int) [ 1, 8192 ]"

/* As gst_video_info_from_caps(), and gives JPEG a size: the room for a frame. */
bool formats_read_caps(GstVideoInfo *info, const GstCaps *caps);

/* The plane of @info that displayd knows as @plane. */
unsigned int formats_plane(const GstVideoInfo *info, unsigned int plane);
struct display_buffer_info formats_describe(const GstVideoInfo *info);
