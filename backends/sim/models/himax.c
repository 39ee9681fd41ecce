/* Models of the HX8357B and HX8357D. GRAM sizes are LovyanGFX's, IDs MCUFRIEND_kbv's. */
#include "backends/sim/models/dcs.h"

/* LovyanGFX Panel_ILI948x.hpp at rotation 0. */
static const struct sim_glass hx8357b_glasses[] = {
	{ "hx8357b", { 0, 0, 320, 480 }, .bgr = true },
	{ 0 },
};

/* Adafruit's sequence for the PiTFT Plus 3.5 inch, at rotation 0. */
static const struct sim_glass hx8357d_glasses[] = {
	{ "hx8357d", { 0, 0, 320, 480 } },
	{ 0 },
};

const struct sim_model himax_models[] = {
	{
		.name = "hx8357b",
		.gram_width = 320,
		.gram_height = 480,
		DCS_FACTS,
		/* LovyanGFX sends it only 18-bit pixels on SPI. */
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666),
		.serial_formats = SIM_FORMATS(WIRE_RGB666),
		.ids = { { 0xbf, 5, { 0x01, 0x62, 0x83, 0x57, 0xff } } },
		.glasses = hx8357b_glasses,
	},
	{
		.name = "hx8357d",
		.gram_width = 320,
		.gram_height = 480,
		DCS_FACTS,
		/* Linux tiny/hx8357d.c, and LovyanGFX. */
		.formats = SIM_FORMATS(WIRE_RGB565, WIRE_RGB666),
		.ids = { { 0x04, 3, { 0x00, 0x80, 0x00 } } },
		.glasses = hx8357d_glasses,
	},
	{ 0 },
};
