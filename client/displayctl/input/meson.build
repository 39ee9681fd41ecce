displayctl_sources += files('calibrate.c', 'calibration_file.c', 'doctor_input.c', 'input.c',
  'sections.c', 'targets.c', 'watch.c')
displayctl_commands += ['input', 'calibrate']
