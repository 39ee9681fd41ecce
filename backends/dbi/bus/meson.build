backend_sources += files('backends.c', 'device.c', 'gpio.c', 'gpio_spi.c', 'i2c_dev.c',
  'i2c_framing.c', 'link.c', 'pins.c', 'spi_framing.c', 'spidev.c', 'trace.c')
