backend_sources += files('arbiter.c', 'gpio_lines.c', 'gpio_spi.c', 'i2c_dev.c', 'i2c_framing.c',
  'spi_framing.c', 'spidev.c', 'trace.c', 'transport.c')

subdir('ioctl')
