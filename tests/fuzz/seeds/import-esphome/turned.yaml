substitutions:
  vcom: "0x2B"
display:
  - platform: mipi_spi
    id: front
    model: CUSTOM
    dimensions: 320x240
    transform: {swap_xy: true, mirror_x: false, mirror_y: false}
    color_order: BGR  # as the module needs
    dc_pin: !secret dc
    init_sequence:
      - [0x11]
      - delay 120ms
      - [0xC5, "${vcom}", 48]
