displayctl_sources += files('addressing.c', 'doctor.c', 'doctor_machine.c', 'doctor_output.c',
  'doctor_pi.c', 'doctor_report.c', 'findings.c', 'pattern.c', 'plot.c', 'redact.c',
  'test_card.c', 'timeline.c', 'trace.c')
displayctl_dependencies += panels
displayctl_commands += ['pattern', 'doctor', 'trace']
