unit_tests += {
  'backlight': {'sources': files('test_backlight.c', 'fixture.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': ['-Wl,--wrap=write,--wrap=clock_sleep_until']},
  'fbdev': {'sources': files('test_fbdev.c', 'fake_fb.c', 'fixture.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': [wrap_ioctl, '-Wl,--wrap=uevent_open']},
  'scanout': {'sources': files('test_scanout.c', 'fixture.c'),
    'dependencies': [backends, virtual_runtime], 'link_args': ['-Wl,--wrap=uevent_open']},
}
if libdrm.found()
  unit_tests += {'kms': {'sources': files('test_kms.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': ['-Wl,--wrap=drmIoctl,--wrap=drmModeCreatePropertyBlob,--wrap=imports_get']}}
endif
